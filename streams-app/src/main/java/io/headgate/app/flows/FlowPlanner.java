package io.headgate.app.flows;

import static io.headgate.solvers.numerics.internal.LinearProgram.FREE;

import io.headgate.app.flows.Timeline.Piece;
import io.headgate.solvers.internal.OrTools;
import io.headgate.solvers.network.NetworkProblem;
import io.headgate.solvers.numerics.internal.LinearProgram;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.DoubleStream;

/**
 * Plans flows for the least bill under the rules. One linear program holds the water and the power. What is not linear
 * is then chosen in turn: the times of each turnover, the level of each peak, and the pumps' runs.
 */
public final class FlowPlanner {
    /** The work that each of those choices may spend on trials: a thousand solves of a few links, or fifty of a hundred. */
    private static final long WORK = 1_500_000;

    /** The limit on the pieces of the timeline times the links, tanks and junctions. */
    private static final long MOST_CELLS = 60_000;

    /** Longer horizons are not laid out by the minute. */
    private static final long MOST_MINUTES = 31L * Timeline.DAY_MINUTES;

    /** A layout may lose what this many pieces may, before another is tried. */
    private static final int SECOND_LAYOUT = 4;

    /** In m³/h. */
    private static final double SAME_FLOW = 1e-6;

    private FlowPlanner() {}

    /** Empty if the problem is too large, or if some junction cannot balance although no rule stops a link. */
    public static Optional<FlowPlan> plan(FlowProblem given) {
        FlowProblem problem =
                new FlowProblem(given.parts(), given.pumps(), given.terms().throughLaterDays());

        if ((long) problem.steps() * problem.stepMinutes() > MOST_MINUTES) {
            return Optional.empty();
        }
        Timeline time = new Timeline(problem);
        long assets = problem.parts().stream()
                .map(NetworkProblem::network)
                .mapToLong(part -> (long) part.links().size()
                        + part.tanks().size()
                        + part.junctions().size())
                .sum();
        if (assets * time.all.size() > MOST_CELLS) {
            return Optional.empty();
        }
        Penalties penalties = new Penalties(problem, time);
        try (LinearProgram program = new LinearProgram(penalties.typicalCost(), !OrTools.isAvailable())) {
            WaterProgram water = new WaterProgram(program, problem, time, penalties);
            PowerProgram power = new PowerProgram(water);
            List<Turnovers> turnovers = Turnovers.of(water);
            if (program.solve() == FREE) {
                return Optional.empty();
            }
            long work = program.work() + WORK;
            turnovers.forEach(turnover -> turnover.choose(work));
            program.solve();
            new PeakSearch(water, power, program.work() + WORK).choose();
            if (time.hasLater()) {
                program.solve();
                power.charges.forEach(Charge::settle);
                water.tanks.values().forEach(tank -> tank.price(true));
            }
            return layOut(water, power, turnovers.isEmpty());
        }
    }

    /** Saving starts puts pumping off, which can leave too little time for it. Such a layout is made again without. */
    private static Optional<FlowPlan> layOut(WaterProgram water, PowerProgram power, boolean convex) {
        LinearProgram program = water.program;
        double ideal = program.solve();
        double least = FREE;
        Optional<FlowPlan> best = Optional.empty();
        for (boolean thrifty : List.of(true, false)) {
            Runnable back = program.checkpoint();
            long work = program.work() + WORK;
            RunLayout layout = new RunLayout(water, power, work, thrifty);
            Map<String, List<Run>> runs = layout.lay();
            double cost = program.solve();
            if (cost < least - layout.tolerable()) {
                least = cost;
                best = Optional.of(read(water, power, runs, convex && runs.isEmpty()));
            }
            if (cost <= ideal + SECOND_LAYOUT * layout.tolerable() || program.work() > work) {
                break;
            }
            back.run();
        }
        return best;
    }

    private static FlowPlan read(
            WaterProgram water, PowerProgram power, Map<String, List<Run>> pumpRuns, boolean proven) {
        Map<String, List<Double>> flows = new TreeMap<>();
        Map<String, List<Run>> runs = new TreeMap<>(pumpRuns);
        water.links.forEach((id, link) -> {
            double[] means = new double[water.problem.steps()];
            List<Run> own = new ArrayList<>();
            for (Piece piece : water.time.planned) {
                double flow = link.flow(piece).value();
                means[piece.step()] += flow * ((double) piece.minutes() / water.problem.stepMinutes());
                double before =
                        own.isEmpty() ? Double.NaN : own.get(own.size() - 1).flow();
                boolean same = Math.abs(before - flow) < SAME_FLOW && (before == 0) == (flow == 0);
                own.add(new Run(same ? own.remove(own.size() - 1).from() : piece.from(), piece.to(), flow));
            }
            double least = Math.min(0, link.link.minFlow());
            double most = Math.max(0, link.link.maxFlow());
            flows.put(
                    id,
                    DoubleStream.of(means)
                            .mapToObj(mean -> Math.max(least, Math.min(most, mean)))
                            .toList());
            if (own.stream().anyMatch(run -> run.from() % water.problem.stepMinutes() != 0)) {
                runs.putIfAbsent(id, own.stream().filter(run -> run.flow() != 0).toList());
            }
        });
        Map<String, List<Double>> volumes = new TreeMap<>();
        water.tanks.forEach((id, tank) -> volumes.put(
                id,
                water.time.planned.stream()
                        .filter(piece -> piece.to() % water.problem.stepMinutes() == 0)
                        .map(piece -> tank.after(piece.index()))
                        .toList()));
        return new FlowPlan(
                flows, volumes, runs, water.cost() + power.cost(), power.peakCost(), proven, water.program.solves());
    }
}
