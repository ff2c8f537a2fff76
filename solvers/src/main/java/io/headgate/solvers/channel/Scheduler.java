package io.headgate.solvers.channel;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.SolveReport;
import io.headgate.solvers.Status;
import io.headgate.solvers.StopReason;
import io.headgate.solvers.internal.OrTools;
import io.headgate.solvers.numerics.IntegerProgram;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;

/**
 * The ways to schedule. Each answer depends on its arguments alone, and any schedule returned as found has a
 * {@link Certificate} that holds. Interrupting the thread ends a solve with a
 * {@link java.util.concurrent.CancellationException}.
 */
public final class Scheduler {
    /** The gap, as a share of the cost, within which a schedule is called optimal. */
    private static final double OPTIMAL_GAP = 1e-3;

    /** The cells examined to bound a schedule that exists. The bound changes no decision, so it gets little. */
    private static final int CELLS_FOR_A_BOUND = 1_000;

    /** The cells examined when no schedule is known, where a proof tells the user to stop looking. */
    private static final int CELLS_FOR_A_PROOF = 30_000;

    /** The usual rounds for each load that can move, so that each is the centre of several. */
    private static final int ROUNDS_FOR_A_LOAD = 15;

    /** The cap on the usual rounds, which bounds the time of a large problem. */
    private static final int MOST_USUAL_ROUNDS = 4_000;

    /** One round in this many runs before the bound, which needs a schedule to aim at. */
    private static final int EARLY_ROUNDS_DIVISOR = 10;

    /** Beyond this many loads the bound gets fewer cells: each costs more, and they no longer close anything. */
    private static final double LOADS_FOR_FULL_BOUND = 20.0;

    private Scheduler() {}

    /** The search's usual budget of rounds, which grows with the loads that can move, up to a cap. */
    public static int usualRounds(SchedulingProblem problem) {
        return Math.min(MOST_USUAL_ROUNDS, ROUNDS_FOR_A_LOAD * problem.movable().length);
    }

    /**
     * The default method: a certified schedule early, then improvements until the rounds run out or it is proved optimal.
     *
     * @param rounds the budget, such as {@link #usualRounds}
     * @return a certified schedule; or the nearest miss, which is {@code INFEASIBLE} only with a proof
     * @throws CancellationException if the calling thread is interrupted
     */
    public static Scheduling search(SchedulingProblem problem, int rounds) {
        return searchAndReport(problem, rounds).solution();
    }

    /** Searches as {@link #search} does, and also says why it stopped. */
    public static SolveReport<Scheduling> searchAndReport(SchedulingProblem problem, int rounds) {
        StepResponses responses = new StepResponses(problem);
        Levels levels = new Levels(problem, responses);
        double[] cheapest = problem.loads().stream()
                .mapToDouble(load -> load.byCost(responses.spacing)[0])
                .toArray();
        AnytimeSearch search = new AnytimeSearch(problem, levels, cheapest);
        CellBound cells = new CellBound(problem, responses, levels);
        int early = rounds / EARLY_ROUNDS_DIVISOR;
        search.improve(early, cells.bound() * (1 + OPTIMAL_GAP));

        double share = LOADS_FOR_FULL_BOUND / Math.max(1, problem.movable().length);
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
        Scheduling scheduling =
                outcome(problem, search.best().shifts(), search.best().met(), cells.bound(), figures);
        // With nothing to move, the question stays open only if a level lies within rounding of its limit.
        StopReason unproved = problem.movable().length > 0 ? StopReason.ITERATION_LIMIT : StopReason.NUMERICAL_TROUBLE;
        return new SolveReport<>(scheduling, stopReason(scheduling, unproved));
    }

    /**
     * The paper's method: integer programs over a grid of shifts, then feasible SQP.
     *
     * @return a certified schedule; or, without one, the unshifted loads, which are {@code INFEASIBLE} only with a proof
     * @throws InvalidModelException if the grid is too fine for the loads' windows
     * @throws CancellationException if the calling thread is interrupted
     */
    public static Scheduling twoStage(SchedulingProblem problem, TwoStageSettings settings) {
        return twoStageAndReport(problem, settings).solution();
    }

    /** Solves as {@link #twoStage} does, and also says why it stopped and which library solved its integer programs. */
    public static SolveReport<Scheduling> twoStageAndReport(SchedulingProblem problem, TwoStageSettings settings) {
        SolveReport<Scheduling> report = twoStage(problem, settings, IntegerProgram.Solver.best());
        return new SolveReport<>(report.solution(), report.stopReason(), Optional.of(OrTools.libraryInUse()));
    }

    static SolveReport<Scheduling> twoStage(
            SchedulingProblem problem, TwoStageSettings settings, IntegerProgram.Solver solver) {
        StepResponses responses = new StepResponses(problem);
        Levels levels = new Levels(problem, responses);
        CellBound cells = new CellBound(problem, responses, levels);
        Map<String, Double> figures = new LinkedHashMap<>();
        // The paper assumes that a schedule exists, and would otherwise halve its grid for ever.
        cells.tighten(CELLS_FOR_A_BOUND, Double.POSITIVE_INFINITY);
        GridStage grid = new GridStage(problem, responses, settings, solver);
        Optional<double[]> onGrid = cells.bound() < Double.POSITIVE_INFINITY ? grid.solve(figures) : Optional.empty();
        Optional<SolveReport<double[]>> improved = onGrid.map(start -> new FeasibleSqp(problem, levels).improve(start));
        double[] shifts = improved.map(SolveReport::solution)
                .orElseGet(() -> problem.loads().stream()
                        .mapToDouble(load -> load.clamp(0))
                        .toArray());
        Scheduling scheduling = outcome(problem, shifts, onGrid.isPresent(), cells.bound(), figures);
        StopReason unproved =
                grid.limit().or(() -> improved.map(SolveReport::stopReason)).orElse(StopReason.NUMERICAL_TROUBLE);
        return new SolveReport<>(scheduling, stopReason(scheduling, unproved));
    }

    private static StopReason stopReason(Scheduling scheduling, StopReason unproved) {
        return switch (scheduling.status()) {
            case OPTIMAL -> StopReason.CONVERGED;
            case INFEASIBLE -> StopReason.PROVED_INFEASIBLE;
            case FEASIBLE, UNKNOWN -> unproved;
        };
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
