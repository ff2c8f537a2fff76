package io.headgate.solvers.channel;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.Status;
import io.headgate.solvers.StopReason;
import io.headgate.solvers.numerics.IntegerProgram;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The paper's first stage, the extended hybrid SIP algorithm: the best schedule on a grid of shifts that is feasible over
 * continuous time. Limits are enforced at sample times, which start empty (its configuration 5) and grow by each
 * candidate's worst breaches. The parameters are those of its section V-B2, with lengths as shares of a band.
 */
final class GridStage {
    private static final double FIRST_RESTRICTION = 5e-3;
    private static final double RESTRICTION_DIVISOR = 1.5;
    private static final double REFINEMENT_GAP = 5e-4;
    private static final int MAX_RESTRICTION_CUTS = 10;
    private static final int MAX_REFINEMENT_RETRIES = 10;
    private static final int RECENTRED_STEPS = 12;

    /** The budget of each integer program. It is a backstop, and counts nodes so that answers repeat. */
    private static final int NODES = 2_000_000;

    /** A fine grid has so many near-equal schedules that proving one best takes hours, so recentring only looks for a better one. */
    private static final int RECENTRED_NODES = 1_000;

    private static final int RECENTRED_PROGRAMS = 16;

    /** The most shifts on a grid. Every sampled limit is a dense row over them, so this bounds the memory. */
    private static final int MAX_BINARIES = 50_000;

    private final SchedulingProblem problem;
    private final TwoStageSettings settings;
    private final GridPrograms programs;

    private double restriction = FIRST_RESTRICTION;
    private int budget;
    private double lower;
    private double upper = Double.POSITIVE_INFINITY;
    private Optional<double[]> best = Optional.empty();
    private Optional<StopReason> limit = Optional.empty();

    GridStage(
            SchedulingProblem problem,
            StepResponses responses,
            TwoStageSettings settings,
            IntegerProgram.Solver solver) {
        this.problem = problem;
        this.settings = settings;
        programs = new GridPrograms(problem, responses, solver);
    }

    /** Empty if the budget ended before a feasible schedule was found. */
    Optional<double[]> solve(Map<String, Double> figures) {
        if (problem.loads().stream().mapToDouble(Load::width).sum() / settings.grid() > MAX_BINARIES) {
            throw new InvalidModelException(
                    "gridMinutes", "the grid would have over " + MAX_BINARIES + " shifts.", "Use a coarser one.");
        }
        double[][] grid = problem.loads().stream()
                .map(load -> DoubleStream.iterate(
                                load.minShift(),
                                shift -> shift < load.maxShift() + 1e-9,
                                shift -> shift + settings.grid())
                        .map(load::clamp)
                        .toArray())
                .toArray(double[][]::new);
        int halvings = 0;
        for (;
                !close(grid, NODES, settings.maxPrograms())
                        && Arrays.stream(grid).mapToInt(shifts -> shifts.length).sum() < MAX_BINARIES / 2;
                halvings++) {
            grid = halved(grid);
        }
        if (upper - lower > settings.tolerance()) {
            // Otherwise one program ran out of nodes, or no finer grid is allowed.
            limit = Optional.of(programs.solved() >= budget ? StopReason.ITERATION_LIMIT : StopReason.NODE_LIMIT);
        }
        figures.put("gridHalvings", (double) halvings);
        best.ifPresent(shifts -> figures.put("gridObjective", upper));
        if (settings.recentre() && best.isPresent()) {
            close(
                    around(best.get(), Math.scalb(settings.grid(), -halvings)),
                    RECENTRED_NODES,
                    Math.min(settings.maxPrograms(), programs.solved() + RECENTRED_PROGRAMS));
            figures.put("recentredObjective", upper);
        }
        figures.put("integerPrograms", (double) programs.solved());
        figures.put("sampledLimits", (double) programs.samples());
        return best;
    }

    /** The limit that kept {@link #solve} from closing its gap, if one did. Recentring never tries to close its own. */
    Optional<StopReason> limit() {
        return limit;
    }

    /** Brings the bounds on this grid's optimum together. Returns false if the grid has no feasible schedule. */
    private boolean close(double[][] grid, int nodes, int lastProgram) {
        programs.useGrid(grid, nodes);
        budget = lastProgram;
        lower = 0;
        restriction = FIRST_RESTRICTION;
        while (isOpen()) {
            GridPrograms.Answer relaxed = programs.cheapest(0, settings.tolerance() / 10);
            if (relaxed.shifts().isEmpty()) {
                return relaxed.status() != Status.INFEASIBLE || best.isPresent();
            }
            lower = Math.max(lower, relaxed.bound());
            examine(relaxed.shifts().get());
            findUpperBound();
            refine();
        }
        return true;
    }

    private boolean isOpen() {
        return upper - lower > settings.tolerance() && programs.solved() < budget;
    }

    private void findUpperBound() {
        for (int cuts = 0; cuts < MAX_RESTRICTION_CUTS && isOpen(); ) {
            Optional<double[]> candidate =
                    programs.cheapest(restriction, settings.tolerance() / 10).shifts();
            if (candidate.isEmpty()) {
                restriction /= RESTRICTION_DIVISOR;
                cuts++;
            } else if (examine(candidate.get())) {
                restriction /= RESTRICTION_DIVISOR;
                return;
            }
        }
    }

    /** Bisects on the cost, by Lemmas 2.1 and 2.2. */
    private void refine() {
        for (int retries = 0; retries < MAX_REFINEMENT_RETRIES && isOpen() && best.isPresent(); ) {
            double target = (lower + upper) / 2;
            GridPrograms.Answer safest = programs.safest(target, REFINEMENT_GAP);
            if (safest.bound() > 0) {
                lower = target;
            } else if (safest.shifts().isEmpty() || safest.last() <= 0) {
                return;
            } else if (examine(safest.shifts().get())) {
                restriction = Math.min(restriction, safest.last() / RESTRICTION_DIVISOR);
            } else {
                retries++;
            }
        }
    }

    /** Keeps a candidate that is feasible, and otherwise samples each limit where it is most broken: (10) and (11). */
    private boolean examine(double[] shifts) {
        Certificate certificate = Certificate.of(problem, shifts);
        if (certificate.holds() && problem.cost(shifts) < upper) {
            upper = problem.cost(shifts);
            best = Optional.of(shifts);
        }
        certificate.extremes().stream()
                .filter(extreme -> extreme.excess() > 0)
                .forEach(extreme -> programs.sample(extreme.output(), extreme.side(), extreme.time()));
        return certificate.holds();
    }

    /** Equation (14). */
    private double[][] halved(double[][] grid) {
        double[][] finer = new double[grid.length][];
        for (int index = 0; index < grid.length; index++) {
            Load load = problem.loads().get(index);
            double[] ends = Stream.of(new double[] {load.minShift()}, grid[index], new double[] {load.maxShift()})
                    .flatMapToDouble(Arrays::stream)
                    .toArray();
            DoubleStream middles = IntStream.range(1, ends.length).mapToDouble(i -> (ends[i - 1] + ends[i]) / 2);
            finer[index] = DoubleStream.concat(Arrays.stream(grid[index]), middles)
                    .distinct()
                    .sorted()
                    .toArray();
        }
        return finer;
    }

    private double[][] around(double[] shifts, double reach) {
        double[][] grid = new double[shifts.length][];
        Arrays.setAll(
                grid,
                load -> IntStream.rangeClosed(-RECENTRED_STEPS, RECENTRED_STEPS)
                        .mapToDouble(
                                step -> problem.loads().get(load).clamp(shifts[load] + reach * step / RECENTRED_STEPS))
                        .distinct()
                        .toArray());
        return grid;
    }
}
