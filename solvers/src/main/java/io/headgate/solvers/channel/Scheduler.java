package io.headgate.solvers.channel;

import io.headgate.solvers.Status;
import io.headgate.solvers.numerics.IntegerProgram;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * The ways to schedule. Each answer depends on its arguments alone, and any schedule returned as found has a
 * {@link Certificate} that holds. Interrupting the thread ends a solve with a
 * {@link java.util.concurrent.CancellationException}.
 */
public final class Scheduler {
    /** The gap, as a share of the cost, within which a schedule is called optimal. */
    private static final double OPTIMAL_GAP = 1e-3;

    private static final int CELLS_FOR_A_BOUND = 1_000;
    private static final int CELLS_FOR_A_PROOF = 30_000;

    private Scheduler() {}

    /** The search's usual budget. */
    public static int usualRounds(SchedulingProblem problem) {
        return Math.min(4_000, 15 * problem.movable().length);
    }

    /** The default: a certified schedule early, then improvements until the rounds run out or it is proved optimal. */
    public static Scheduling search(SchedulingProblem problem, int rounds) {
        StepResponses responses = new StepResponses(problem);
        Levels levels = new Levels(problem, responses);
        double[] cheapest = problem.loads().stream()
                .mapToDouble(load -> load.byCost(responses.spacing)[0])
                .toArray();
        AnytimeSearch search = new AnytimeSearch(problem, levels, cheapest);
        CellBound cells = new CellBound(problem, responses, levels);
        int early = rounds / 10;
        search.improve(early, cells.bound() * (1 + OPTIMAL_GAP));
        // Fewer cells for many loads: each costs more, and they no longer close anything.
        double share = 20.0 / Math.max(1, problem.movable().length);
        if (search.best().met()) {
            cells.tighten(
                    (int) (CELLS_FOR_A_BOUND * share * share), search.best().merit() * (1 - OPTIMAL_GAP));
        } else {
            cells.tighten((int) (CELLS_FOR_A_PROOF * Math.min(1, share)), Double.POSITIVE_INFINITY);
        }
        if (cells.found().length > 0
                && !(search.best().met() && search.best().merit() <= problem.cost(cells.found()))) {
            search = new AnytimeSearch(problem, levels, cells.found());
        }
        if (cells.bound() < Double.POSITIVE_INFINITY) {
            search.improve(rounds - early, cells.bound() / (1 - OPTIMAL_GAP));
        }
        Map<String, Double> figures = new LinkedHashMap<>();
        figures.put("rounds", (double) search.rounds());
        if (search.best().met()) {
            figures.put("firstCertifiedInRound", (double) search.firstFoundIn());
        }
        return outcome(problem, search.best().shifts(), search.best().met(), cells.bound(), figures);
    }

    /** The paper's method: integer programs over a grid of shifts, then feasible SQP. */
    public static Scheduling twoStage(SchedulingProblem problem, TwoStageSettings settings) {
        return twoStage(problem, settings, IntegerProgram.Solver.best());
    }

    static Scheduling twoStage(SchedulingProblem problem, TwoStageSettings settings, IntegerProgram.Solver solver) {
        StepResponses responses = new StepResponses(problem);
        Levels levels = new Levels(problem, responses);
        CellBound cells = new CellBound(problem, responses, levels);
        Map<String, Double> figures = new LinkedHashMap<>();
        // The paper assumes that a schedule exists, and would otherwise halve its grid for ever.
        cells.tighten(CELLS_FOR_A_BOUND, Double.POSITIVE_INFINITY);
        Optional<double[]> onGrid = cells.bound() < Double.POSITIVE_INFINITY
                ? new GridStage(problem, responses, settings, solver).solve(figures)
                : Optional.empty();
        double[] shifts = onGrid.map(start -> new FeasibleSqp(problem, levels).improve(start))
                .orElseGet(() -> problem.loads().stream()
                        .mapToDouble(load -> load.clamp(0))
                        .toArray());
        return outcome(problem, shifts, onGrid.isPresent(), cells.bound(), figures);
    }

    private static Scheduling outcome(
            SchedulingProblem problem, double[] shifts, boolean certified, double bound, Map<String, Double> figures) {
        double cost = problem.cost(shifts);
        if (certified) {
            Status status = bound >= cost * (1 - OPTIMAL_GAP) ? Status.OPTIMAL : Status.FEASIBLE;
            return new Scheduling(status, shifts, cost, Math.min(bound, cost), Optional.empty(), figures);
        }
        Status status = bound < Double.POSITIVE_INFINITY ? Status.UNKNOWN : Status.INFEASIBLE;
        return new Scheduling(
                status,
                shifts,
                cost,
                bound,
                Optional.of(Certificate.of(problem, shifts).worst()),
                figures);
    }
}
