package io.headgate.app.network;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.flows.OnOffPump;
import io.headgate.app.flows.PlanAudit;
import io.headgate.app.flows.Run;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.measure.Storage;
import io.headgate.app.site.solve.ById;
import io.headgate.app.stored.NetworkExpectation;
import io.headgate.app.terms.Span;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.network.Network;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.Variable;

/** Checks a worker's plan against the mass balances and the tank limits. It shares no arithmetic with the solver. */
final class NetworkCheck {
    static final String PART = "expectation";

    /** The imbalance allowed at a junction, in m³/h: far above the solver's rounding, and below what a meter can see. */
    private static final double IMBALANCE = 0.01;

    /** In m³: what rounding may add to a planned volume. */
    private static final double ROUNDING = 1e-6;

    /** Bounds the linear program, which runs on a stream thread. */
    private static final int MAX_SIMPLEX_ITERATIONS = 100_000;

    private final Network network;
    private final Map<String, Pumps.Held> held;
    private final NetworkExpectation expected;
    private final OpenTerms open;
    private final Map<String, List<Double>> flows = new LinkedHashMap<>();

    NetworkCheck(Network network, Map<String, Pumps.Held> held, OpenTerms open, SiteContext context) {
        this.open = open;
        this.network = network;
        this.held = held;
        expected = context.load(PART, NetworkExpectation.class).orElseThrow();
    }

    /** Takes the forecast as {@code [demand][step]} and its errors as {@code [demand][sample][step]}. */
    static NetworkExpectation expectation(
            Network network, List<Double> volumes, double[][] forecast, double[][][] errors, int steps) {
        int tanks = network.tanks().size();
        List<String> nodes = Stream.concat(network.tanks().stream().map(Network.Tank::id), network.junctions().stream())
                .toList();
        double[][] draw = new double[steps][nodes.size()];
        double[][] slack = new double[steps][network.junctions().size()];
        for (int d = 0; d < forecast.length; d++) {
            int node = nodes.indexOf(network.demands().get(d).node());
            for (int k = 0; k < steps; k++) {
                int step = k;
                draw[k][node] += forecast[d][k];
                if (k > 0 && node >= tanks) {
                    slack[k][node - tanks] += Arrays.stream(errors[d])
                            .mapToDouble(path -> Math.abs(path[step]))
                            .max()
                            .orElse(0);
                }
            }
        }
        return new NetworkExpectation(
                volumes,
                Arrays.stream(draw).map(NetworkAnswer::boxed).toList(),
                Arrays.stream(slack).map(NetworkAnswer::boxed).toList());
    }

    /** The expected flows by link, once {@link #faultOf} has found none. */
    Map<String, List<Double>> flows() {
        return flows;
    }

    Optional<String> faultOf(SolveResult result) {
        int steps = expected.getDraw().size();
        Map<String, List<Double>> given = NetworkAnswer.flows(result.getSeries(), PlanSeries::getMean);
        for (Network.Link link : network.links()) {
            List<Double> values = given.getOrDefault(link.id(), List.of());
            if (values.size() != steps) {
                return Optional.of("it has " + values.size() + " flows for " + quote(link.id()) + " where " + steps
                        + " are needed");
            }
            flows.put(link.id(), values);
        }
        return IntStream.range(0, steps)
                .mapToObj(this::imbalance)
                .flatMap(Optional::stream)
                .findFirst()
                .or(this::needlessBreach);
    }

    private Span span(int step) {
        int minutes = (int) network.stepMinutes();
        return new Span(step * minutes, (step + 1) * minutes);
    }

    /** A junction may go short by what the links that are stopped could have carried. */
    private Optional<String> imbalance(int step) {
        double stopped = network.links().stream()
                .filter(link -> open.stops(link.id(), span(step)))
                .mapToDouble(link -> link.maxFlow() - link.minFlow())
                .sum();
        Map<String, Double> inflow = inflow(step);
        for (int j = 0; j < network.junctions().size(); j++) {
            String junction = network.junctions().get(j);
            double draw = expected.getDraw().get(step).get(network.tanks().size() + j);
            double surplus = inflow.getOrDefault(junction, 0.0) - draw;
            double allowed = IMBALANCE + expected.getSlack().get(step).get(j);
            if (!(surplus <= allowed && -surplus <= allowed + stopped)) {
                return Optional.of("junction " + quote(junction) + " is out of balance by " + number(surplus)
                        + " m3/h at step " + step);
            }
        }
        return Optional.empty();
    }

    private Map<String, Double> inflow(int step) {
        Map<String, Double> inflow = new HashMap<>();
        for (Network.Link link : network.links()) {
            double flow = requireNonNull(flows.get(link.id())).get(step);
            inflow.merge(link.to(), flow, Double::sum);
            inflow.merge(link.from(), -flow, Double::sum);
        }
        return inflow;
    }

    /** Volumes at the end of each step under the forecast, as {@code [step][tank]}. */
    double[][] volumes() {
        double[][] volumes =
                new double[expected.getDraw().size()][network.tanks().size()];
        for (int step = 0; step < volumes.length; step++) {
            Map<String, Double> inflow = inflow(step);
            for (int t = 0; t < network.tanks().size(); t++) {
                double net = inflow.getOrDefault(network.tanks().get(t).id(), 0.0)
                        - expected.getDraw().get(step).get(t);
                volumes[step][t] =
                        (step == 0 ? expected.getVolumes().get(t) : volumes[step - 1][t]) + network.stepHours() * net;
            }
        }
        return volumes;
    }

    /** The checked flows with these runs, to be measured against the rules. */
    PlanAudit audit(Map<String, List<Run>> runs) {
        List<String> tanks = network.tanks().stream().map(Network.Tank::id).toList();
        return new PlanAudit(
                network,
                ById.of(tanks, expected.getVolumes()::get),
                ById.of(
                        Stream.concat(tanks.stream(), network.junctions().stream())
                                .toList(),
                        node -> expected.getDraw().stream()
                                .map(step -> step.get(node))
                                .toList()),
                flows,
                runs);
    }

    static double breach(Network.Tank tank, double volume) {
        return Storage.breach(tank.minVolume(), tank.maxVolume(), volume);
    }

    /**
     * The first step may leave a tank outside its limits only if no flows could have done better for it without doing
     * worse for another. Each tank is judged on its own, so a large tank's trouble does not excuse a small one's.
     */
    private Optional<String> needlessBreach() {
        double[] after = volumes()[0];
        List<Network.Tank> tanks = network.tanks();
        if (IntStream.range(0, after.length).allMatch(t -> breach(tanks.get(t), after[t]) == 0)) {
            return Optional.empty();
        }
        double[] least = leastBreaches(after);
        return IntStream.range(0, after.length)
                .filter(t -> breach(tanks.get(t), after[t]) > least[t] + shortestRuns(tanks.get(t)))
                .boxed()
                .max(Comparator.comparingDouble(t -> breach(tanks.get(t), after[t]) - least[t]))
                .map(t -> "it takes tank " + quote(tanks.get(t).id()) + " to " + number(after[t]) + " m3, outside "
                        + number(tanks.get(t).minVolume()) + " to "
                        + number(tanks.get(t).maxVolume())
                        + ", when other flows would do better. If this repeats, raise the bounds weight");
    }

    /** Flows that come from real runs move a tank's water in lots of this size. */
    private double shortestRuns(Network.Tank tank) {
        double volume = 0;
        for (Network.Link link : network.links()) {
            OnOffPump pump = open.pumps().get(link.id());
            if (pump != null && (link.from().equals(tank.id()) || link.to().equals(tank.id()))) {
                volume += link.maxFlow() * Math.min(network.stepMinutes(), pump.minRunMinutes()) / 60;
            }
        }
        return volume;
    }

    /** Whether a rule or the lack of a start may keep a link from what the tanks would have it do in the first step. */
    private boolean isHindered(Network.Link link) {
        OnOffPump pump = open.pumps().get(link.id());
        return open.stops(link.id(), span(0))
                || open.isolates(link.from(), span(0))
                || open.isolates(link.to(), span(0))
                || (pump != null && pump.starts().size() >= pump.maxStartsPerDay());
    }

    /** Each tank's least distance outside its limits after one step, with none further out than planned, by a linear program. */
    private double[] leastBreaches(double[] planned) {
        ExpressionsBasedModel model = new ExpressionsBasedModel();
        model.options.iterations_abort = MAX_SIMPLEX_ITERATIONS;
        Map<String, Expression> inflow = new HashMap<>();
        double hours = network.stepHours();
        double largest = network.tanks().stream()
                .mapToDouble(tank -> tank.maxVolume() - tank.minVolume())
                .max()
                .orElseThrow();
        for (int t = 0; t < planned.length; t++) {
            Network.Tank tank = network.tanks().get(t);
            double idle = expected.getVolumes().get(t)
                    - hours * expected.getDraw().get(0).get(t);
            double outside = Math.max(0, Math.max(tank.minVolume() - planned[t], planned[t] - tank.maxVolume()));
            // Small tanks come first, because the same water takes them further beyond their allowance.
            Variable distance = model.addVariable()
                    .lower(0)
                    .upper(outside + ROUNDING)
                    .weight(largest / (tank.maxVolume() - tank.minVolume()));
            inflow.put(
                    tank.id(),
                    model.addExpression()
                            .set(distance, (planned[t] < tank.minVolume() ? 1 : -1) / hours)
                            .lower((tank.minVolume() - idle) / hours)
                            .upper((tank.maxVolume() - idle) / hours));
        }
        // The plan's own balances have passed their check, and with them the plan is a solution of this program.
        Map<String, Double> balances = inflow(0);
        for (String junction : network.junctions()) {
            inflow.put(junction, model.addExpression().level(balances.getOrDefault(junction, 0.0)));
        }
        for (Network.Link link : network.links()) {
            Variable flow = model.addVariable().lower(link.minFlow()).upper(link.maxFlow());
            Optional.ofNullable(held.get(link.id())).ifPresent(hold -> flow.level(hold.flow()));
            if (isHindered(link)) {
                flow.level(requireNonNull(flows.get(link.id())).get(0));
            }
            Optional.ofNullable(inflow.get(link.to())).ifPresent(sum -> sum.set(flow, 1));
            Optional.ofNullable(inflow.get(link.from())).ifPresent(sum -> sum.set(flow, -1));
        }
        Optimisation.Result least = model.minimise();
        // The distances are the first variables.
        return IntStream.range(0, planned.length)
                .mapToDouble(t -> least.getState().isOptimal() ? Math.max(0, least.doubleValue(t)) : 0)
                .toArray();
    }
}
