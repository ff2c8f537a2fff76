package io.headgate.solvers.blend;

import io.headgate.solvers.numerics.IntegerProgram;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The quick half of the hybrid search. An integer program over the tangents at a point settles every choice, and the
 * local search asks whether the true constraints can then be met. On a no, it backs up and chooses again from where
 * that search ended. It proves nothing.
 */
final class Dive {
    /** The steps of one local search. It only has to find a good point, since the global search goes on from there. */
    private static final int STEPS = 25;
    /** The integer program's budget of nodes for each try. The first, which is only heuristics, mostly does. */
    private static final int[] NODES = {1, 10, 100};
    /** The tangents are no better than this share of the cost. */
    private static final double GAP = 0.02;

    /** The work of setting up an integer program, however small. */
    private static final double WORK_TO_START = 0.01;

    /** The work of an integer program's presolve and heuristics, for each unit of its size. */
    private static final double WORK_TO_PRESOLVE = 2e-5;

    /** The work of one simplex iteration in an integer program, for each unit of its size. */
    private static final double ITERATION_WORK = 9e-9;

    private Dive() {}

    static QuadraticSystem.Range nearest(List<QuadraticSystem.Range> choice, double[] point) {
        return Collections.min(choice, Comparator.comparingDouble(range -> range.distance(point)));
    }

    /** The point that it returns may be infeasible. */
    static double[] settle(QuadraticSystem system, SuccessiveLp local, Budget budget, Box box, double[] start) {
        double[] point = start;
        for (int tries = 0; tries < (system.choices.isEmpty() ? 1 : NODES.length) && !budget.isSpent(); tries++) {

            double[] chosen = system.open(point).isEmpty() && tries == 0
                    ? point
                    : choose(system, local.tangents(box, point), point, NODES[tries], budget);

            Box settled = box.within(system.choices.stream()
                    .map(choice -> nearest(choice, chosen))
                    .toList());
            point = Propagation.narrow(system, settled) ? local.search(settled, chosen, STEPS) : box.project(chosen);
            if (system.worstBreach(point) <= Gces.FEASIBLE) {
                break;
            }
        }
        return point;
    }

    private static double[] choose(
            QuadraticSystem system, LinearProgram tangents, double[] at, int nodes, Budget budget) {
        IntegerProgram program = new IntegerProgram(budget.secondsLeft());
        tangents.columns.forEach(column -> program.addContinuous(column.lower(), column.upper(), column.cost()));
        tangents.rows.forEach(row -> program.addRow(row.entries(), row.lower(), row.upper()));
        for (List<QuadraticSystem.Range> choice : system.choices) {
            Map<Integer, Double> any = new TreeMap<>();
            for (QuadraticSystem.Range range : choice) {
                int taken = program.addBinary(0);
                any.put(taken, 1.0);
                QuadraticSystem.Variable free = tangents.columns.get(range.variable());
                if (range.lower() > free.lower()) {
                    program.addRow(
                            new TreeMap<>(Map.of(range.variable(), 1.0, taken, free.lower() - range.lower())),
                            free.lower(),
                            Double.POSITIVE_INFINITY);
                }
                if (range.upper() < free.upper()) {
                    program.addRow(
                            new TreeMap<>(Map.of(range.variable(), 1.0, taken, free.upper() - range.upper())),
                            Double.NEGATIVE_INFINITY,
                            free.upper());
                }
            }
            program.addRow(any, 1, 1);
        }
        IntegerProgram.Outcome outcome =
                IntegerProgram.Solver.best().solve(program, GAP * Math.abs(system.cost(at)), nodes);
        budget.spend(WORK_TO_START + tangents.size() * (WORK_TO_PRESOLVE + ITERATION_WORK * outcome.iterations()));
        double[] values = outcome.values();
        return values.length == 0 ? at : Arrays.copyOf(values, at.length);
    }
}
