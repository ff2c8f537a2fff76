package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.stored.Move;
import io.headgate.app.stored.NetworkEstimate;
import io.headgate.app.stored.TwinState;
import io.headgate.solvers.network.Network;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/** Copies of a network that has no hydraulic model. They have the pumps' figures as learnt, and their baseline is the level rule. */
final class FlowTwins implements Twins {
    /** The site waits for the rule's linear program in each step, and the sums by node must fit one stored part. */
    static final int MOST_ASSETS = 500;

    private final NetworkFile file;
    private final SiteContext context;
    private final NetworkEstimate before;
    private final NetworkEstimate now;
    private final Network network;
    private final FlowSteps steps;
    private final StepDemand demand;
    private final Instant start;

    FlowTwins(NetworkFile file, SiteContext context, NetworkEstimate before, NetworkEstimate now) {
        this.file = file;
        this.context = context;
        this.before = before;
        this.now = now;
        network = new Pumps(file, context).network();
        steps = new FlowSteps(file, network);
        demand = new StepDemand(file, context);
        start = context.time().minus(file.settings().cycle());
    }

    @Override
    public Operation real() {
        return real(Map.of());
    }

    private Operation real(Map<String, Double> taken) {
        Map<String, Double> kilowatts = steps.kilowatts(this::flow);
        return new Operation(
                start,
                context.time(),
                kilowatts,
                Operation.steady(start, context.time(), kilowatts),
                Operation.waterCost(file, link -> flow(link.link())),
                taken,
                0,
                List.of());
    }

    private double flow(Network.Link link) {
        return now.getFlows().getOrDefault(link.id(), Double.NaN);
    }

    /** A set-point stands for a flow only while the plant takes it. */
    @Override
    public Operation realBeside(Operation simulated) {
        Map<String, Double> surplus = MassBalance.surplus(
                network,
                link -> file.asset(link).isShut()
                        ? 0
                        : context.isInControl()
                                ? flow(link)
                                : context.meanReading(file.asset(link).sensor().tag()),
                one -> demand.of(file.asset(one)));
        return real(steps.taken(surplus, tank -> volume(before, tank.id()) - volume(now, tank.id())));
    }

    private double volume(NetworkEstimate estimate, String tank) {
        return Twins.knownVolume(context, estimate, tank);
    }

    @Override
    public Optional<String> obstacle() {
        int assets = network.links().size()
                + network.tanks().size()
                + network.junctions().size();
        return assets > MOST_ASSETS
                ? Optional.of("it has " + assets
                        + " links, tanks and junctions, and a baseline is run live for at most " + MOST_ASSETS)
                : Optional.empty();
    }

    @Override
    public Optional<TwinState> copy() {
        return Optional.of(state(tank -> FlowSteps.confined(tank, volume(now, tank.id())), List.of()))
                .filter(state -> state.getVolumes().values().stream().allMatch(Double::isFinite));
    }

    private TwinState state(ToDoubleFunction<Network.Tank> volume, List<String> calling) {
        Map<String, Double> volumes = new TreeMap<>();
        network.tanks().forEach(tank -> volumes.put(tank.id(), volume.applyAsDouble(tank)));
        Map<String, Double> demands = new TreeMap<>();
        file.demands().forEach((id, one) -> demands.put(id, demand.of(one)));
        demands.values().removeIf(flow -> flow.isNaN());
        return new TwinState("", volumes, Map.of(), calling, demands);
    }

    @Override
    public boolean fits(TwinState state) {
        return state.getModel().isEmpty()
                && state.getVolumes().keySet().equals(file.tanks().keySet());
    }

    @Override
    public Optional<Step> baseline(TwinState state) {
        LevelRule rule = new LevelRule(file, network, state.getCalling());
        Map<String, List<Move>> moves = new TreeMap<>();
        rule.decide(tank -> volumeOf(state, tank), one -> state.getDemands().getOrDefault(one.id(), 0.0))
                .forEach((link, flow) -> moves.put(link, List.of(new Move(start, flow))));
        return run(state, moves, rule.calling());
    }

    /** A pump that is told to run gives what it has been seen to give. */
    @Override
    public Optional<Step> following(TwinState state, Map<String, List<Move>> told) {
        Map<String, List<Move>> moves = new TreeMap<>(told);
        network.links().stream()
                .filter(file::isOnOff)
                .forEach(pump -> moves.computeIfPresent(
                        pump.id(),
                        (id, switches) -> switches.stream()
                                .map(move -> new Move(move.getTime(), move.getValue() > 0 ? pump.maxFlow() : 0))
                                .toList()));
        return run(state, moves, List.of());
    }

    private Optional<Step> run(TwinState state, Map<String, List<Move>> moves, List<String> calling) {
        if (Arrays.stream(demand.demand(start)).anyMatch(Double::isNaN)) {
            return Optional.empty();
        }
        NetworkPlant plant = new NetworkPlant(file, network, demand);
        network.tanks().forEach(tank -> plant.setVolume(tank.id(), volumeOf(state, tank)));
        plant.outages.replace(new Restrictions(file, context).outages());
        plant.runUntil(start);
        moves.forEach((link, timed) -> timed.forEach(move -> plant.set(link, move.getTime(), move.getValue())));
        Operation operation = steps.simulate(plant, context.time());
        return Optional.of(new Step(operation, state(tank -> plant.volume(tank.id()), calling)));
    }

    /** The tank may have been made smaller since. */
    private static double volumeOf(TwinState state, Network.Tank tank) {
        return FlowSteps.confined(tank, requireNonNull(state.getVolumes().get(tank.id())));
    }
}
