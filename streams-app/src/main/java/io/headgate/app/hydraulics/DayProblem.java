package io.headgate.app.hydraulics;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.epanet.EpanetModel;
import io.headgate.app.epanet.EpanetSite;
import io.headgate.app.input.BadInputException;
import io.headgate.solvers.Wording;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.PreparedModel;
import io.headgate.solvers.internal.hydraulics.Prices;
import io.headgate.solvers.internal.hydraulics.Simulation;
import io.headgate.solvers.internal.pumping.Lever;
import io.headgate.solvers.internal.pumping.Obligations;
import io.headgate.solvers.internal.pumping.OwnControls;
import io.headgate.solvers.internal.pumping.PumpingProblem;
import io.headgate.solvers.internal.pumping.ServicePressure;
import io.headgate.solvers.internal.pumping.SwitchRules;
import io.headgate.solvers.internal.pumping.Switchgear;
import io.headgate.solvers.internal.pumping.TimeGrid;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** Turns a model and a request into the problem of one day from the model's start. */
final class DayProblem {
    /** In metres. It is kept from each tank's limits, so that another engine's rounding does not cross them. */
    private static final double CLEARANCE = 0.0005;
    /** In metres. A tank that starts full, and may not be full, can end this much lower. */
    private static final double BELOW_FULL = 0.01;

    private static final int DAY_MINUTES = 24 * 60;

    /** With its own controls, and the prices that are used. */
    final HydraulicModel model;

    final boolean pricesAssumed;
    final OwnControls own;
    final PumpingProblem problem;

    private final EpanetModel source;
    private final ScheduleRequest request;

    DayProblem(EpanetModel source, ScheduleRequest request) {
        this.source = source;
        this.request = request;
        HydraulicModel given = source.hydraulics();
        pricesAssumed = given.links().stream()
                .anyMatch(link -> link instanceof HydraulicLink.Pump pump
                        && !pump.prices().varies());
        Prices assumed = new Prices(
                EpanetSite.DAY_AND_NIGHT.stream().mapToDouble(price -> price).toArray(),
                HydraulicModel.HOUR,
                given.timing().clockStart());
        model = given.withLinks(given.links().stream()
                .map(link -> link instanceof HydraulicLink.Pump pump
                                && !pump.prices().varies()
                        ? pump.withPrices(assumed)
                        : link)
                .toList());
        request.mayFill()
                .forEach(id -> placeOf(
                        "--may-fill",
                        "tank",
                        id,
                        model.tanks().stream().map(HydraulicNode::id).toList()));
        int slotsPerPeriod = Math.max(1, 60 / request.stepMinutes());
        TimeGrid grid = new TimeGrid(
                60 * request.stepMinutes(), slotsPerPeriod, DAY_MINUTES / request.stepMinutes() / slotsPerPeriod);
        SwitchRules rules = new SwitchRules(
                request.maxStarts(),
                grid.slots(),
                slots(request.minRunMinutes()),
                slots(request.minRestMinutes()),
                Optional.empty());
        List<Lever> levers =
                switchgear().stream().map(gear -> gear.lever(rules, 0)).toList();
        if (levers.isEmpty()) {
            throw new BadInputException(
                    source.name(),
                    "the model has no pump, so there is nothing to schedule.",
                    "To schedule a valve or a pipe, name it with --switch.");
        }
        Set<Integer> taken = levers.stream().flatMapToInt(Lever::links).boxed().collect(Collectors.toSet());
        own = OwnControls.run(model, new Simulation(source.prepare(model, taken)), grid, levers);
        PreparedModel prepared = source.prepare(model.withoutControlOf(taken), taken);
        problem = new PumpingProblem(
                prepared,
                () -> simulation(prepared),
                grid,
                levers,
                List.of(scenario(grid)),
                model.tanks().stream().map(this::ending).toList(),
                Double.POSITIVE_INFINITY,
                request.allowFull(),
                Obligations.NONE);
    }

    private int slots(int minutes) {
        return (minutes + request.stepMinutes() - 1) / request.stepMinutes();
    }

    /** A valve keeps its own controls, unless it is named or follows a pump. */
    private List<Switchgear> switchgear() {
        List<String> ids = model.links().stream().map(HydraulicLink::id).toList();
        Set<Integer> named = request.switched().stream()
                .map(id -> placeOf("--switch", "link", id, ids))
                .collect(Collectors.toSet());
        for (int link : named) {
            if (model.links().get(link) instanceof HydraulicLink.Pipe pipe && pipe.checkValve()) {
                throw new BadInputException(
                        "--switch", "pipe " + quote(pipe.id()) + " is a check valve.", "Switch a pipe beside it.");
            }
        }
        Set<Integer> switched = Switchgear.switchedByModel(model);
        return Switchgear.of(model, link -> named.contains(link) || switched.contains(link)).stream()
                .filter(gear ->
                        named.contains(gear.link()) || !(model.links().get(gear.link()) instanceof HydraulicLink.Valve))
                .toList();
    }

    private int placeOf(String option, String sort, String id, List<String> ids) {
        if (!ids.contains(id)) {
            throw new BadInputException(
                    option, source.name() + " has no " + sort + " " + quote(id) + ".", Wording.suggest(id, ids));
        }
        return ids.indexOf(id);
    }

    private boolean mayFill(HydraulicNode.Tank tank) {
        return request.allowFull() || request.mayFill().contains(tank.id());
    }

    private Simulation simulation(PreparedModel prepared) {
        Simulation simulation = new Simulation(prepared);
        for (int tank = 0; tank < model.tanks().size(); tank++) {
            simulation.stopTank(tank, request.allowFull(), mayFill(model.tanks().get(tank)));
        }
        return simulation;
    }

    private PumpingProblem.Scenario scenario(TimeGrid grid) {
        double[] pressures = ServicePressure.of(model, own.summary());
        request.minPressure()
                .ifPresent(least -> Arrays.stream(model.customers()).forEach(node -> pressures[node] = least));
        List<String> ids = model.nodes().stream().map(HydraulicNode::id).toList();
        request.minPressures().forEach((id, least) -> pressures[placeOf("--min-pressure", "node", id, ids)] = least);
        double[] unscaled = DoubleStream.generate(() -> 1).limit(ids.size()).toArray();

        return new PumpingProblem.Scenario(
                Collections.nCopies(grid.periods(), unscaled).toArray(double[][]::new),
                model.tanks().stream()
                        .mapToDouble(
                                tank -> request.allowFull() ? Double.NEGATIVE_INFINITY : tank.minLevel() + CLEARANCE)
                        .toArray(),
                model.tanks().stream()
                        .mapToDouble(tank -> mayFill(tank) ? Double.POSITIVE_INFINITY : tank.maxLevel() - CLEARANCE)
                        .toArray(),
                pressures);
    }

    private PumpingProblem.Ending ending(HydraulicNode.Tank tank) {
        double highest = tank.maxLevel() - (mayFill(tank) ? 1e-9 : BELOW_FULL);
        return new PumpingProblem.Ending(Math.min(highest, tank.startLevel() + CLEARANCE), Double.POSITIVE_INFINITY);
    }
}
