package io.headgate.solvers.reservoirs;

import io.headgate.solvers.Status;
import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;

/**
 * Minimises a smooth objective over a {@link StaircaseProgram}. The optimum is local unless the objective is convex.
 * Interrupting the thread ends a solve with a {@link java.util.concurrent.CancellationException}.
 */
public final class StaircaseSolver {
    /** A warm start that needs more than this is no longer cheaper than an interior one. */
    private static final int WARM_ITERATIONS = 400;

    /** The least total breach of the equalities that counts as proof of infeasibility. */
    private static final double PROOF = 1e-6;

    public enum Start {
        /** By an interior-point method, which suits any horizon. */
        INTERIOR,
        /** From the guess by phase one, as in the paper. The work is quadratic in the horizon. */
        PHASE_ONE,
        /** From a guess that is nearly right, and by the interior start after all if it is not. */
        WARM
    }

    /**
     * The outcome.
     *
     * @param prices by equality: the objective's slope by its right side. If infeasible, that of the least breach.
     * @param shortfalls by equality, if infeasible: the least that must be added to its right side, and as late as possible
     */
    public record Result(
            Status status,
            double[] point,
            double objective,
            double[] prices,
            double[] shortfalls,
            int iterations,
            int interiorIterations) {}

    private StaircaseSolver() {}

    /**
     * Finds a local minimum that meets the equalities and the bounds, or shows that none exists.
     *
     * @param guess a value for each variable, which need not meet either
     * @param maxIterations the budget of each descent; one solve may make several
     * @return {@code OPTIMAL} at a local minimum, {@code FEASIBLE} if the budget ended first, {@code INFEASIBLE} with
     *     the least shortfalls, or else {@code UNKNOWN}
     * @throws CancellationException if the calling thread is interrupted
     */
    public static Result solve(
            StaircaseProgram program, Objective objective, double[] guess, Start start, int maxIterations) {
        double[] inside = IntStream.range(0, guess.length)
                .mapToDouble(j -> Math.max(program.lower.get(j), Math.min(program.upper.get(j), guess[j])))
                .toArray();
        Scaled scaled = new Scaled(objective, inside);
        if (start != Start.INTERIOR) {
            Result result = descend(
                    program,
                    scaled,
                    inside,
                    roomAt(program, inside),
                    start == Start.WARM ? Math.min(WARM_ITERATIONS, maxIterations) : maxIterations,
                    0);
            if (result.status() == Status.OPTIMAL
                    || (start == Start.PHASE_ONE && result.status() != Status.INFEASIBLE)) {
                return result;
            }
        }
        InteriorStart interior = new InteriorStart(program, scaled, inside);
        if (interior.run()) {
            Result result =
                    descend(program, scaled, interior.point, interior.freedom(), maxIterations, interior.iterations());
            if (result.status() != Status.INFEASIBLE) {
                return result;
            }
        }
        Result nearest = leastBreach(program, inside, maxIterations);
        if (nearest.status() != Status.OPTIMAL) {
            return nearest;
        }
        Result result = descend(
                program,
                scaled,
                nearest.point(),
                roomAt(program, nearest.point()),
                maxIterations,
                interior.iterations());
        return result.status() == Status.INFEASIBLE ? withStatus(nearest, Status.UNKNOWN) : result;
    }

    /** Each variable's distance from its bounds, as a multiple of what counts as on them. */
    private static double[] roomAt(StaircaseProgram program, double[] point) {
        return IntStream.range(0, point.length)
                .mapToDouble(j ->
                        Math.min(point[j] - program.lower.get(j), program.upper.get(j) - point[j]) / Partition.ON_BOUND)
                .toArray();
    }

    private static Result descend(
            StaircaseProgram program,
            Scaled objective,
            double[] start,
            double[] freedom,
            int maxIterations,
            int interiorIterations) {
        Partition partition = new Partition(program, start, freedom);
        ReducedGradient method = new ReducedGradient(partition, objective);
        Status status = method.run(maxIterations);
        double[] point = new double[start.length];
        Arrays.setAll(point, j -> {
            double nearest = partition.point[j] - partition.lower[j] < partition.upper[j] - partition.point[j]
                    ? partition.lower[j]
                    : partition.upper[j];
            return Math.abs(partition.point[j] - nearest) <= Partition.ON_BOUND / 10
                    ? nearest
                    : Math.max(partition.lower[j], Math.min(partition.upper[j], partition.point[j]));
        });
        double[] prices = Arrays.stream(method.prices())
                .map(price -> price / objective.factor)
                .toArray();
        return new Result(
                status,
                point,
                objective.evaluate(point, new double[point.length]) / objective.factor,
                prices,
                new double[0],
                method.iterations(),
                interiorIterations);
    }

    /** Each equality gets a surplus and a shortfall, in a stage of their own. Later ones cost a little less. */
    private static Result leastBreach(StaircaseProgram program, double[] guess, int maxIterations) {
        StaircaseProgram elastic = program.copy();
        int rows = program.right.size();
        double[] costs = new double[guess.length + 2 * rows];
        for (int row = 0; row < rows; row++) {
            elastic.beginStage();
            for (int sign = -1; sign <= 1; sign += 2) {
                int variable = elastic.addVariable(0, program.firm.get(row) ? 0 : Double.POSITIVE_INFINITY);
                elastic.addTerm(row, variable, sign);
                costs[variable] = 1 - 0.5 * row / rows;
            }
        }
        Scaled objective = new Scaled(Objective.linear(costs), new double[costs.length]);
        InteriorStart interior = new InteriorStart(elastic, objective, Arrays.copyOf(guess, costs.length));
        interior.run();
        Result least =
                descend(elastic, objective, interior.point, interior.freedom(), maxIterations, interior.iterations());
        double[] shortfalls = IntStream.range(0, rows)
                .mapToDouble(row -> least.point()[guess.length + 2 * row] - least.point()[guess.length + 2 * row + 1])
                .toArray();
        Status status = least.status() != Status.OPTIMAL
                ? Status.UNKNOWN
                : least.objective() > PROOF ? Status.INFEASIBLE : Status.OPTIMAL;
        return new Result(
                status,
                Arrays.copyOf(least.point(), guess.length),
                Double.NaN,
                least.prices(),
                shortfalls,
                least.iterations(),
                least.interiorIterations());
    }

    private static Result withStatus(Result result, Status status) {
        return new Result(
                status,
                result.point(),
                Double.NaN,
                result.prices(),
                result.shortfalls(),
                result.iterations(),
                result.interiorIterations());
    }

    /** The objective in units in which its gradient is about 1, judged near a point as well as at it. */
    private static final class Scaled implements Objective {
        final double factor;

        private final Objective objective;
        private final int variables;

        Scaled(Objective objective, double[] near) {
            this.objective = objective;
            variables = near.length;
            double[] here = new double[variables];
            double[] beside = new double[variables];
            objective.evaluate(near, here);
            objective.evaluate(Arrays.stream(near).map(value -> value + 0.1).toArray(), beside);
            double steepest =
                    Math.max(Dense.largest(here), Double.isFinite(Dense.largest(beside)) ? Dense.largest(beside) : 0);
            factor = steepest > 0 ? 1 / steepest : 1;
        }

        @Override
        public double evaluate(double[] point, double[] gradient) {
            double value = objective.evaluate(point, gradient);
            for (int j = 0; j < variables; j++) {
                gradient[j] *= factor;
            }
            return factor * value;
        }

        @Override
        public void addCurvature(double[] point, int stage, int first, double[][] block) {
            objective.addCurvature(point, stage, first, block);
            for (double[] row : block) {
                Arrays.setAll(row, j -> factor * row[j]);
            }
        }
    }
}
