package io.headgate.solvers.channel;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.SolveReport;
import io.headgate.solvers.Status;
import io.headgate.solvers.StopReason;
import io.headgate.solvers.internal.OrTools;
import io.headgate.solvers.numerics.IntegerProgram;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The ways to schedule. Each answer depends on its arguments alone, and any schedule returned as found has a
 * {@link Certificate} that holds. Interrupting the thread ends a solve with a
 * {@link java.util.concurrent.CancellationException}.
 */
public final class Scheduler {
    /** Up to this many loads that can move, a proof is likely, and it gets most of the work. */
    private static final int FEW_LOADS = 8;

    /** The cells examined for each round of the budget, where the loads are few. */
    private static final int CELLS_FOR_A_ROUND = 1_000;

    /** The cap on those cells, of which each may stay in memory. */
    private static final long MOST_CELLS = 1_000_000;

    /** The cells examined beside a schedule of many loads. They seldom settle anything there, so they get little. */
    private static final int CELLS_FOR_A_BOUND = 300;

    /** The cells examined when no schedule of many loads is known, where a proof tells the user to stop looking. */
    private static final int CELLS_FOR_A_PROOF = 10_000;

    /** The usual rounds for each load that can move, so that each is the centre of several. */
    private static final int ROUNDS_FOR_A_LOAD = 15;

    /** The cap on the usual rounds, which bounds the time of a large problem. */
    private static final int MOST_USUAL_ROUNDS = 4_000;

    /** One round in this many runs before the bound, which needs a schedule to aim at. */
    private static final int EARLY_ROUNDS_DIVISOR = 10;

    /** Beyond this many loads the bound gets fewer cells: each costs more, and they no longer close anything. */
    private static final double LOADS_FOR_FULL_BOUND = 20.0;

    /** The multiplications that the bound of many loads gets for each round of the budget. */
    private static final long BOUND_WORK_FOR_A_ROUND = 5_000_000;

    /** The cap on that work, about a second's, since the bound rises ever more slowly. */
    private static final long MOST_BOUND_WORK = 1_500_000_000;

    /** The cap is at least this for each load that can move, so that a very large problem gets as far as its first prices. */
    private static final long BOUND_WORK_FOR_A_LOAD = 5_000_000;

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
     * @throws InvalidModelException if a load cannot {@linkplain SchedulingProblem#startingInTime start in time}
     * @throws CancellationException if the calling thread is interrupted
     */
    public static Scheduling search(SchedulingProblem problem, int rounds) {
        return searchAndReport(problem, rounds).solution();
    }

    /** Searches as {@link #search} does, and also says why it stopped. */
    public static SolveReport<Scheduling> searchAndReport(SchedulingProblem problem, int rounds) {
        return inStandardOrder(problem, sorted -> searchSorted(sorted, rounds));
    }

    /** Solves with the loads in order of their starts, so that the answer does not depend on how they were listed. */
    private static SolveReport<Scheduling> inStandardOrder(
            SchedulingProblem given, Function<SchedulingProblem, SolveReport<Scheduling>> method) {
        List<Load> loads = given.startingInTime().loads();
        Comparator<Load> byStart = Comparator.comparing(Load::times, Arrays::compare)
                .thenComparing(Load::values, Arrays::compare)
                .thenComparing(Load::id);
        List<Integer> order = IntStream.range(0, loads.size())
                .boxed()
                .sorted(Comparator.comparing(loads::get, byStart))
                .toList();
        SolveReport<Scheduling> report =
                method.apply(given.with(order.stream().map(loads::get).toList()));
        Scheduling found = report.solution();
        double[] shifts = new double[loads.size()];
        for (int i = 0; i < shifts.length; i++) {
            shifts[order.get(i)] = found.shifts()[i];
        }
        return new SolveReport<>(
                new Scheduling(
                        found.status(), shifts, found.objective(), found.bound(), found.obstacle(), found.figures()),
                report.stopReason());
    }

    private static SolveReport<Scheduling> searchSorted(SchedulingProblem problem, int rounds) {
        StepResponses responses = new StepResponses(problem);
        Levels levels = new Levels(problem, responses);
        double[] cheapest = problem.loads().stream()
                .mapToDouble(load -> load.byCost(responses.spacing)[0])
                .toArray();
        AnytimeSearch search = new AnytimeSearch(problem, levels, cheapest);
        CellBound cells = new CellBound(problem, responses, levels);
        int early = rounds / EARLY_ROUNDS_DIVISOR;
        search.improve(early, cells.enough());
        if (search.best().met()) {
            cells.offer(search.best().shifts());
        }
        cells.tighten(cellsFor(problem, rounds, search.best().met()));
        if (cells.best().length > 0) {
            search.adopt(cells.best());
        }
        if (!cells.isSettled()) {
            search.improve(rounds - early, cells.enough());
        }
        if (search.best().met()) {
            boundManyLoads(problem, responses, cells, search.best().shifts(), rounds);
        }
        Map<String, Double> figures = new LinkedHashMap<>();
        figures.put("rounds", (double) search.rounds());
        if (search.best().met()) {
            figures.put("firstCertifiedInRound", (double) search.firstFoundIn());
        }
        Scheduling scheduling =
                outcome(problem, search.best().shifts(), search.best().met(), cells, figures);
        // With nothing to move, the question stays open only if a level lies within rounding of its limit.
        StopReason unproved = problem.movable().length > 0 ? StopReason.ITERATION_LIMIT : StopReason.NUMERICAL_TROUBLE;
        return new SolveReport<>(scheduling, stopReason(scheduling, unproved));
    }

    /** Raises the cells' bound towards the cost of a certified schedule, where the loads are too many for cells. */
    private static void boundManyLoads(
            SchedulingProblem problem, StepResponses responses, CellBound cells, double[] shifts, int rounds) {
        int movable = problem.movable().length;
        if (movable > FEW_LOADS && hasBoundedCosts(problem) && !cells.provesOptimal(shifts)) {
            long work = Math.min(
                    BOUND_WORK_FOR_A_ROUND * rounds, Math.max(MOST_BOUND_WORK, BOUND_WORK_FOR_A_LOAD * movable));
            cells.raiseTo(MixtureBound.of(problem, responses, cells.target(shifts), work));
        }
    }

    /** A cost that has no bound of its own leaves nothing to prove of a schedule. */
    private static boolean hasBoundedCosts(SchedulingProblem problem) {
        return problem.loads().stream()
                .allMatch(load -> load.width() == 0
                        || load.cost().least(load.maxShift(), load.maxShift())
                                >= load.cost().at(load.maxShift()) / 2);
    }

    private static long cellsFor(SchedulingProblem problem, int rounds, boolean hasSchedule) {
        int movable = problem.movable().length;
        if (hasSchedule && !hasBoundedCosts(problem)) {
            return CELLS_FOR_A_BOUND;
        }
        if (movable <= FEW_LOADS) {
            // Loads that stay put add to the work of each cell.
            double share = Math.min(
                    1, LOADS_FOR_FULL_BOUND / Math.max(1, problem.loads().size()));
            return Math.min(MOST_CELLS, 1 + (long) (share * CELLS_FOR_A_ROUND * rounds));
        }
        double share = LOADS_FOR_FULL_BOUND / movable;
        // Each cell's quadratic program grows with the cube of the loads.
        double cells = hasSchedule ? CELLS_FOR_A_BOUND * share * share : CELLS_FOR_A_PROOF * Math.pow(share, 3);
        return 1 + (long) Math.min(CELLS_FOR_A_PROOF, cells);
    }

    /**
     * The paper's method: integer programs over a grid of shifts, then feasible SQP.
     *
     * @return a certified schedule; or, without one, the unshifted loads, which are {@code INFEASIBLE} only with a proof
     * @throws InvalidModelException if the grid is too fine for the loads' windows, or a load cannot start in time
     * @throws CancellationException if the calling thread is interrupted
     */
    public static Scheduling twoStage(SchedulingProblem problem, TwoStageSettings settings) {
        return twoStageAndReport(problem, settings).solution();
    }

    /** Solves as {@link #twoStage} does, and also says why it stopped and which library solved its integer programs. */
    public static SolveReport<Scheduling> twoStageAndReport(SchedulingProblem problem, TwoStageSettings settings) {
        SolveReport<Scheduling> report =
                inStandardOrder(problem, sorted -> twoStage(sorted, settings, IntegerProgram.Solver.best()));
        return new SolveReport<>(report.solution(), report.stopReason(), Optional.of(OrTools.libraryInUse()));
    }

    static SolveReport<Scheduling> twoStage(
            SchedulingProblem problem, TwoStageSettings settings, IntegerProgram.Solver solver) {
        StepResponses responses = new StepResponses(problem);
        Levels levels = new Levels(problem, responses);
        CellBound cells = new CellBound(problem, responses, levels);
        Map<String, Double> figures = new LinkedHashMap<>();
        // The paper assumes that a schedule exists, and would otherwise halve its grid for ever.
        cells.tighten(CELLS_FOR_A_BOUND);
        GridStage grid = new GridStage(problem, responses, settings, solver);
        Optional<double[]> onGrid = cells.bound() < Double.POSITIVE_INFINITY ? grid.solve(figures) : Optional.empty();
        Optional<SolveReport<double[]>> improved = onGrid.map(start -> new FeasibleSqp(problem, levels).improve(start));
        double[] shifts = improved.map(SolveReport::solution)
                .orElseGet(() -> problem.loads().stream()
                        .mapToDouble(load -> load.clamp(0))
                        .toArray());
        if (onGrid.isPresent()) {
            boundManyLoads(problem, responses, cells, shifts, usualRounds(problem));
        }
        Scheduling scheduling = outcome(problem, shifts, onGrid.isPresent(), cells, figures);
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
            SchedulingProblem problem,
            double[] shifts,
            boolean certified,
            CellBound cells,
            Map<String, Double> figures) {
        double cost = problem.cost(shifts);
        double bound = cells.bound();
        if (certified) {
            Status status = cells.provesOptimal(shifts) ? Status.OPTIMAL : Status.FEASIBLE;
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
