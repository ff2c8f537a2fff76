package io.headgate.solvers.internal.pumping;

import io.headgate.solvers.internal.hydraulics.Curve;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.Position;
import io.headgate.solvers.internal.hydraulics.PreparedModel;
import io.headgate.solvers.internal.hydraulics.Prices;
import io.headgate.solvers.internal.hydraulics.PumpCurve;
import io.headgate.solvers.internal.hydraulics.Simulation;
import java.util.BitSet;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;

/** Two unlike pumps that fill a tank past a customer, drawn from a seed, with a judge that shares no code with the search. */
final class SmallStation {
    static final int PUMPS = 2;

    private static final int MAX_STARTS = 2;
    private static final int CUSTOMER = 0;
    private static final double START_LEVEL = 3;
    private static final double FLOOR = 1.5;
    private static final double TOP = 5;
    private static final double NO_LIMIT = Double.NEGATIVE_INFINITY;

    final PumpingProblem problem;

    private final int hours;
    private final double leastPressure;
    private final double[] prices;

    SmallStation(int seed, int hours) {
        this(seed, hours, Obligations.NONE);
    }

    SmallStation(int seed, int hours, Obligations obligations) {
        SplittableRandom random = new SplittableRandom(seed);
        this.hours = hours;
        prices = random.doubles(hours, 0.05, 0.3).toArray();
        leastPressure = random.nextDouble(48.5, 51.5);
        HydraulicModel model = new HydraulicModel(
                List.of(
                        new HydraulicNode.Junction("homes", 0, List.of(new HydraulicNode.Demand(0.03, 1)), 0),
                        new HydraulicNode.Tank(
                                "tank", 50, START_LEVEL, 0, 6, Curve.line(0, 0, 1, random.nextDouble(100, 200)), false),
                        new HydraulicNode.Reservoir("well", 0, HydraulicModel.CONSTANT)),
                List.of(
                        pump("large", random.nextDouble(0.035, 0.05), random.nextDouble(0.6, 0.8)),
                        pump("small", random.nextDouble(0.015, 0.03), random.nextDouble(0.6, 0.8)),
                        new HydraulicLink.Pipe("main", CUSTOMER, 1, Position.OPEN, 800, 0.25, 120, 0, false)),
                List.of(),
                List.of(),
                List.of(new double[] {1}, random.doubles(hours, 0.5, 1.5).toArray()),
                HydraulicModel.Timing.HOURLY,
                HydraulicModel.Options.of(HydraulicModel.HeadLoss.HAZEN_WILLIAMS, 1e-6));
        PreparedModel prepared = new PreparedModel(model);
        SwitchRules rules = new SwitchRules(MAX_STARTS, hours, 0, 0, Optional.empty());
        problem = new PumpingProblem(
                prepared,
                () -> new Simulation(prepared),
                new TimeGrid(HydraulicModel.HOUR, 1, hours),
                IntStream.range(0, PUMPS)
                        .mapToObj(pump -> new Lever(pump, 1, List.of(), rules, 0))
                        .toList(),
                List.of(new PumpingProblem.Scenario(
                        Collections.nCopies(hours, new double[] {1, 1, 1}).toArray(double[][]::new),
                        new double[] {FLOOR},
                        new double[] {TOP},
                        new double[] {leastPressure, NO_LIMIT, NO_LIMIT})),
                List.of(new PumpingProblem.Ending(START_LEVEL, Double.POSITIVE_INFINITY)),
                Double.POSITIVE_INFINITY,
                false,
                obligations);
    }

    private HydraulicLink pump(String id, double flow, double efficiency) {
        return new HydraulicLink.Pump(
                id,
                2,
                CUSTOMER,
                Position.OPEN,
                PumpCurve.through(new Curve(new double[] {0, flow, 2 * flow}, new double[] {80, 60, 0})),
                HydraulicModel.CONSTANT,
                Curve.constant(efficiency),
                new Prices(prices, HydraulicModel.HOUR, 0));
    }

    /** The bits are by pump, and then by hour. */
    Schedule schedule(long bits) {
        Schedule schedule = new Schedule(PUMPS, hours);
        for (int bit = 0; bit < PUMPS * hours; bit++) {
            schedule.of(bit / hours).set(bit % hours, (bits >> bit & 1) == 1);
        }
        return schedule;
    }

    /** The cost of the energy, which is infinite if a limit is broken. */
    double cost(Schedule schedule) {
        return cost(schedule, (simulation, hour) -> {});
    }

    /** The {@code watcher} sees each hour once it is solved. */
    double cost(Schedule schedule, ObjIntConsumer<Simulation> watcher) {
        Simulation simulation = new Simulation(problem.model());
        double cost = 0;
        boolean holds = true;
        int[] starts = new int[PUMPS];
        for (int hour = 0; hour < hours; hour++) {
            for (int pump = 0; pump < PUMPS; pump++) {
                BitSet on = schedule.of(pump);
                simulation.order(pump, on.get(hour), 1);
                starts[pump] += on.get(hour) && !on.get((hour + hours - 1) % hours) ? 1 : 0;
                holds &= starts[pump] <= MAX_STARTS;
            }
            for (int end = (hour + 1) * HydraulicModel.HOUR; holds && simulation.time() < end; ) {
                holds = simulation.solve() && simulation.heads()[CUSTOMER] >= leastPressure;
                watcher.accept(simulation, hour);
                double kilowatts = simulation.kilowatts(0) + simulation.kilowatts(1);
                cost += kilowatts * prices[hour] * simulation.advance(end) / HydraulicModel.HOUR;
                holds &= simulation.level(0) >= FLOOR && simulation.level(0) <= TOP;
            }
        }
        return holds && simulation.level(0) >= START_LEVEL ? cost : Double.POSITIVE_INFINITY;
    }
}
