package io.headgate.solvers.blend;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.SolveReport;
import io.headgate.solvers.Status;
import io.headgate.solvers.StopReason;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.concurrent.CancellationException;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Best-first subdivision, with branch and bound on the cost. A region is dropped only on proof: by propagation, or by
 * multipliers that are checked here. Open choices are settled before any range is split, each alternative adding its
 * constraint, so that a region proved empty sends the search back to another alternative.
 */
public final class Gces {
    /** The largest breach of a scaled row that a solution may have. */
    static final double FEASIBLE = 1e-8;

    /** How many bounds the open regions may hold, which is about 400 MB. */
    static final long MAX_NUMBERS = 50_000_000;

    /** The gap is a share of at least this scaled cost, so that it can close on a cost of zero. */
    private static final double LEAST_COST_SCALE = 1e-3;

    /** Once a solution is known, the bound gets this many times the work of the local searches. Until then they share alike. */
    private static final int LOCAL_SEARCH_SLOWDOWN = 4;

    /** A node with probing costs tens of others, and most blends are settled within these. */
    private static final int NODES_BEFORE_PROBING = 30;

    /**
     * How to search.
     *
     * @param gradientEnvelope the paper's enveloping LP, in place of McCormick's
     * @param gap the share of the cost within which it counts as optimal; infinite to stop at the first solution
     * @param maxNodes for each independent part of the system
     * @param countsWork whether {@code seconds} is a count of work, of which one core does about a unit a second. The
     *     answer then depends on no clock. Otherwise it is real time.
     */
    public record Settings(
            Strategy strategy,
            boolean gradientEnvelope,
            int pieces,
            double gap,
            int maxNodes,
            double seconds,
            boolean countsWork) {
        public static final Settings DEFAULT = new Settings(Strategy.P, false, 5, 5e-5, 1_000_000, 30, true);

        /**
         * Checks the settings on their own.
         *
         * @throws InvalidModelException if there are fewer than two pieces, or the gap or a budget is negative
         */
        public Settings {
            if (pieces < 2 || !(gap >= 0) || maxNodes < 0 || !(seconds >= 0)) {
                throw new InvalidModelException(
                        "solver",
                        "the search has " + pieces + " pieces, gap " + gap + ", " + maxNodes + " nodes and " + seconds
                                + " s.",
                        "Use 2 pieces or more, and nothing below 0.");
            }
        }

        /** With a budget of real time. */
        public Settings(
                Strategy strategy, boolean gradientEnvelope, int pieces, double gap, int maxNodes, double seconds) {
            this(strategy, gradientEnvelope, pieces, gap, maxNodes, seconds, false);
        }

        /** These settings with a budget of real time in place of their own. */
        public Settings withSeconds(double within) {
            return new Settings(strategy, gradientEnvelope, pieces, gap, maxNodes, within, false);
        }

        /** These settings with a budget of counted work in place of their own. */
        public Settings withWork(double work) {
            return new Settings(strategy, gradientEnvelope, pieces, gap, maxNodes, work, true);
        }

        Settings withMaxNodes(int most) {
            return new Settings(strategy, gradientEnvelope, pieces, gap, most, seconds, countsWork);
        }

        Settings withGap(double share) {
            return new Settings(strategy, gradientEnvelope, pieces, share, maxNodes, seconds, countsWork);
        }

        Settings forAnySolution() {
            return withGap(Double.POSITIVE_INFINITY);
        }
    }

    /** The point is empty unless the status is optimal or feasible. No solution costs less than the bound. */
    public record Result(Status status, double[] point, double objective, double bound, int nodes) {}

    private record Region(Box box, double[] trial, double bound, double breach) {}

    private final QuadraticSystem system;
    private final Settings settings;
    private final Budget budget;
    private final SuccessiveLp local;
    private final Neighbourhoods neighbourhoods;
    private final Box whole;
    private final boolean costless;
    private final PriorityQueue<Region> open =
            new PriorityQueue<>(Comparator.comparingDouble(Region::bound).thenComparingDouble(Region::breach));
    private double[] best = {};
    private double bestCost = Double.POSITIVE_INFINITY;

    /** The least bound among regions that were dropped without being proved empty. */
    private double dropped = Double.POSITIVE_INFINITY;

    private int nodes;
    private boolean probing;

    /** The count of work at which the next local search is due. */
    private double nextLocalSearch;

    private Gces(QuadraticSystem system, Settings settings, Budget budget) {
        this.system = system;
        this.settings = settings;
        this.budget = budget;
        local = new SuccessiveLp(system, budget);
        neighbourhoods = new Neighbourhoods(system, budget);
        whole = Box.of(system);
        costless = system.variables.stream().allMatch(variable -> variable.cost() == 0);
    }

    /** Loads the linear solver's native library, which otherwise the first solve does. */
    public static void load() {
        Objects.requireNonNull(LinearSolvers.BEST);
    }

    /**
     * Searches for the global minimum, until it is proved within the gap or a budget of the settings ends.
     *
     * @return the best point found, and a bound that holds whatever ended the search
     * @throws CancellationException if the calling thread is interrupted
     */
    public static Result solve(QuadraticSystem system, Settings settings) {
        return solve(system, settings, LinearSolvers.BEST);
    }

    static Result solve(QuadraticSystem system, Settings settings, LinearProgram.Solver solver) {
        return solve(system, settings, Budget.of(solver, settings, Double.POSITIVE_INFINITY));
    }

    static Result solve(QuadraticSystem system, Settings settings, Budget budget) {
        return new Parts(system).search(settings, budget, new double[0]).solution();
    }

    /**
     * Searches a system as one. Given the cost of a known solution, the status speaks of that one, and the point is
     * empty, unless a cheaper is found.
     *
     * @param share of the budget, after which a search that has a solution stops
     */
    static SolveReport<Result> improve(
            QuadraticSystem system, Settings settings, Budget budget, double share, double known, long maxNumbers) {
        Box box = Box.of(system);
        if (!Propagation.narrow(system, box)) {
            return new SolveReport<>(
                    new Result(Status.INFEASIBLE, new double[0], Double.NaN, Double.POSITIVE_INFINITY, 0),
                    StopReason.PROVED_INFEASIBLE);
        }
        Scaling scaling = new Scaling(system, box);
        Gces search = new Gces(scaling.scaled, settings, budget);
        search.bestCost = known / scaling.costUnit;
        Optional<StopReason> limit = search.run(budget.share(share), maxNumbers);
        double bound = search.bound();
        Status status = !search.hasSolution()
                ? bound == Double.POSITIVE_INFINITY ? Status.INFEASIBLE : Status.UNKNOWN
                : search.isSettled(bound) && (search.costless || Double.isFinite(settings.gap()))
                        ? Status.OPTIMAL
                        : Status.FEASIBLE;
        StopReason reason = switch (status) {
            case OPTIMAL -> StopReason.CONVERGED;
            case INFEASIBLE -> StopReason.PROVED_INFEASIBLE;
            // Short of a limit, a gap stays open only where a region became too narrow to split.
            case FEASIBLE, UNKNOWN ->
                limit.orElse(search.isSettled(bound) ? StopReason.COMPLETED : StopReason.NUMERICAL_TROUBLE);
        };
        return new SolveReport<>(
                new Result(
                        status,
                        scaling.restore(search.best),
                        search.bestCost * scaling.costUnit,
                        bound * scaling.costUnit,
                        search.nodes),
                reason);
    }

    /** Returns the limit that cut the search short, if one did. */
    private Optional<StopReason> run(Budget share, long maxNumbers) {
        open.add(new Region(whole.within(List.of()), whole.lower(), linearBound(), 0));
        while (!open.isEmpty() && !isSettled(open.element().bound())) {
            if (nodes >= settings.maxNodes()) {
                return Optional.of(StopReason.NODE_LIMIT);
            }
            Optional<StopReason> spent = (hasSolution() ? share : budget).limit();
            if (spent.isPresent()) {
                return spent;
            }
            if (2L * open.size() * whole.lower().length >= maxNumbers) {
                return Optional.of(StopReason.MEMORY_LIMIT);
            }
            if (nodes == NODES_BEFORE_PROBING && isDefaultMethod() && !probing) {
                startProbing();
            }
            if (best.length > 0 && isDefaultMethod() && neighbourhoods.isDue()) {
                neighbourhoods.improve(best).ifPresent(this::offerAndDescend);
            } else {
                nodes++;
                explore(open.remove());
            }
        }
        return Optional.empty();
    }

    private boolean isDefaultMethod() {
        return settings.strategy() == Strategy.P && !settings.gradientEnvelope();
    }

    private void offerAndDescend(double[] point) {
        offer(point);
        offer(Dive.settle(system, local, budget, whole, point));
    }

    /** Starts again from the whole box, since what probing learns there would otherwise be learnt in every region. */
    private void startProbing() {
        double bound = open.element().bound();
        open.clear();
        open.add(new Region(whole.within(List.of()), whole.lower(), bound, 0));
        probing = true;
    }

    private double bound() {
        return Math.min(
                Math.min(dropped, bestCost),
                open.isEmpty() ? Double.POSITIVE_INFINITY : open.element().bound());
    }

    private boolean hasSolution() {
        return bestCost < Double.POSITIVE_INFINITY;
    }

    /** A bound from the linear rows alone, which is quick where the envelope is not. */
    private double linearBound() {
        LinearProgram program = new LinearProgram();
        program.columns.addAll(system.variables);
        system.rows.stream()
                .filter(row -> row.linear)
                .forEach(row -> SuccessiveLp.linearise(program, row, whole.lower(), row.lower, row.upper));
        double[] multipliers = (hasSolution() ? budget.solve(program) : Optional.<LinearProgram.Solution>empty())
                .map(LinearProgram.Solution::multipliers)
                .orElse(new double[program.rows.size()]);
        return program.bound(multipliers, 1, new double[program.columns.size()]);
    }

    private boolean isSettled(double bound) {
        return hasSolution() && bestCost - bound <= settings.gap() * Math.max(Math.abs(bestCost), LEAST_COST_SCALE);
    }

    private void explore(Region region) {
        Box box = region.box();
        if (!Propagation.narrow(system, box)) {
            return;
        }
        double[] trial = box.project(region.trial());
        Envelope envelope = new Envelope(system, box, settings.gradientEnvelope() ? trial : null);
        LinearProgram program = envelope.program;
        Optional<LinearProgram.Solution> solved = budget.solve(program);
        if (solved.isEmpty() && !budget.isSpent() && program.isProvedEmpty(budget)) {
            return;
        }
        double[] reduced = new double[program.columns.size()];
        double proved = solved.map(solution -> program.bound(solution.multipliers(), 1, reduced))
                .orElse(Double.NEGATIVE_INFINITY);
        double bound = costless || !(proved > region.bound()) ? region.bound() : proved;
        double[] solution = solved.map(LinearProgram.Solution::point).orElse(Arrays.copyOf(trial, reduced.length));
        double[] point = box.project(solution);
        offer(point);
        if (!isSettled(bound) && budget.workDone() >= nextLocalSearch) {
            double before = budget.workDone();
            searchLocally(box, point, bound);
            nextLocalSearch =
                    budget.workDone() + (budget.workDone() - before) * (hasSolution() ? LOCAL_SEARCH_SLOWDOWN : 1);
        }
        if (isSettled(bound)) {
            dropped = Math.min(dropped, bound);
            return;
        }
        if (!costless && solved.isPresent()) {
            trim(box, reduced, bestCost - proved);
        }
        List<QuadraticSystem.Range> parts = openChoice(point);
        List<Integer> factors = parts.isEmpty() && probing && solved.isPresent()
                ? envelope.costliestFactors(whole, solved.get())
                : List.of();
        if (!factors.isEmpty()) {
            if (Probing.narrow(box, program, solution, factors, bestCost, budget)) {
                open.add(new Region(box, point, bound, 0));
                return;
            }
            parts = halves(box, box.project(point), factors.get(0));
        } else if (parts.isEmpty()) {
            parts = pieces(box, settings.strategy().choose(system, box, envelope, solution, reduced));
        }
        dropped = parts.isEmpty() ? Math.min(dropped, bound) : dropped;
        for (QuadraticSystem.Range part : parts) {
            Box child = box.within(List.of(part));
            open.add(new Region(child, point, bound, system.worstBreach(child.project(point))));
        }
    }

    /** Cuts off where the reduced costs alone would spend more than is left to gain. */
    private static void trim(Box box, double[] reduced, double allowance) {
        for (int j = 0; j < box.lower().length; j++) {
            double reach = allowance / Math.abs(reduced[j]);
            if (reach < box.width(j) && reduced[j] > 0) {
                box.upper()[j] = box.lower()[j] + reach;
            } else if (reach < box.width(j)) {
                box.lower()[j] = box.upper()[j] - reach;
            }
        }
    }

    /** The alternatives of the choice that a point is furthest from settling, or none. */
    private List<QuadraticSystem.Range> openChoice(double[] point) {
        return system.open(point).stream()
                .max(Comparator.comparingDouble(
                        alternatives -> Dive.nearest(alternatives, point).distance(point)))
                .orElse(List.of());
    }

    /** A cut at the point would cut it off best, and one at the middle would shrink both sides, so it goes between. */
    private static List<QuadraticSystem.Range> halves(Box box, double[] point, int variable) {
        double cut = (point[variable] + box.lower()[variable] + box.width(variable) / 2) / 2;
        return List.of(
                new QuadraticSystem.Range(variable, box.lower()[variable], cut),
                new QuadraticSystem.Range(variable, cut, box.upper()[variable]));
    }

    private List<QuadraticSystem.Range> pieces(Box box, int variable) {
        if (variable < 0) {
            return List.of();
        }
        IntToDoubleFunction cut = k -> k == settings.pieces()
                ? box.upper()[variable]
                : box.lower()[variable] + box.width(variable) * k / settings.pieces();
        return IntStream.range(0, settings.pieces())
                .mapToObj(k -> new QuadraticSystem.Range(variable, cut.applyAsDouble(k), cut.applyAsDouble(k + 1)))
                .toList();
    }

    private void searchLocally(Box box, double[] start, double bound) {
        double[] held = local.holdingFirst(box, start);
        offer(held);
        for (double[] from : List.of(held, start)) {
            if (!isSettled(bound)) {
                offer(Dive.settle(system, local, budget, box, from));
            }
        }
    }

    private void offer(double[] point) {
        if (system.cost(point) < bestCost
                && system.worstBreach(point) <= FEASIBLE
                && system.open(point).isEmpty()) {
            best = point;
            bestCost = system.cost(point);
        }
    }
}
