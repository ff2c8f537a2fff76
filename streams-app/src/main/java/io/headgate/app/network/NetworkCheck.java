package io.headgate.app.network;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.measure.Storage;
import io.headgate.app.stored.NetworkExpectation;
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

    /** Bounds the linear program, which runs on a stream thread. */
    private static final int MAX_SIMPLEX_ITERATIONS = 100_000;

    private final Network network;
    private final Map<String, Pumps.Held> held;
    private final NetworkExpectation expected;
    private final Map<String, List<Double>> flows = new LinkedHashMap<>();

    NetworkCheck(Network network, Map<String, Pumps.Held> held, SiteContext context) {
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

    private Optional<String> imbalance(int step) {
        Map<String, Double> inflow = inflow(step);
        for (int j = 0; j < network.junctions().size(); j++) {
            String junction = network.junctions().get(j);
            double draw = expected.getDraw().get(step).get(network.tanks().size() + j);
            double surplus = inflow.getOrDefault(junction, 0.0) - draw;
            if (!(Math.abs(surplus) <= IMBALANCE + expected.getSlack().get(step).get(j))) {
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

    static double breach(Network.Tank tank, double volume) {
        return Storage.breach(tank.minVolume(), tank.maxVolume(), volume);
    }

    /** The first step may leave a tank outside its limits only if no flows could have done better. */
    private Optional<String> needlessBreach() {
        double[] after = volumes()[0];
        double total = IntStream.range(0, after.length)
                .mapToDouble(t -> breach(network.tanks().get(t), after[t]))
                .sum();
        if (total == 0 || total <= leastBreach()) {
            return Optional.empty();
        }
        int worst = IntStream.range(0, after.length)
                .boxed()
                .max(Comparator.comparingDouble(t -> breach(network.tanks().get(t), after[t])))
                .orElseThrow();
        Network.Tank tank = network.tanks().get(worst);
        return Optional.of("it takes tank " + quote(tank.id()) + " to " + number(after[worst]) + " m3, outside "
                + number(tank.minVolume()) + " to " + number(tank.maxVolume())
                + ", when other flows would do better. If this repeats, raise the bounds weight");
    }

    /** The least total distance outside the limits after one step, by a linear program. */
    private double leastBreach() {
        ExpressionsBasedModel model = new ExpressionsBasedModel();
        model.options.iterations_abort = MAX_SIMPLEX_ITERATIONS;
        Map<String, Expression> inflow = new HashMap<>();
        List<Double> draw = expected.getDraw().get(0);
        for (int t = 0; t < network.tanks().size(); t++) {
            Network.Tank tank = network.tanks().get(t);
            double idle = expected.getVolumes().get(t) - network.stepHours() * draw.get(t);
            inflow.put(
                    tank.id(),
                    model.addExpression()
                            .set(model.addVariable().lower(0).weight(network.stepHours()), 1)
                            .set(model.addVariable().lower(0).weight(network.stepHours()), -1)
                            .lower((tank.minVolume() - idle) / network.stepHours())
                            .upper((tank.maxVolume() - idle) / network.stepHours()));
        }
        for (int j = 0; j < network.junctions().size(); j++) {
            inflow.put(
                    network.junctions().get(j),
                    model.addExpression().level(draw.get(network.tanks().size() + j)));
        }
        for (Network.Link link : network.links()) {
            Variable flow = model.addVariable().lower(link.minFlow()).upper(link.maxFlow());
            Optional.ofNullable(held.get(link.id())).ifPresent(hold -> flow.level(hold.flow()));
            Optional.ofNullable(inflow.get(link.to())).ifPresent(sum -> sum.set(flow, 1));
            Optional.ofNullable(inflow.get(link.from())).ifPresent(sum -> sum.set(flow, -1));
        }
        Optimisation.Result least = model.minimise();
        return least.getState().isOptimal() ? least.getValue() : 0;
    }
}
