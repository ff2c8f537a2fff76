package io.headgate.solvers.channel;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Branch and bound over cells of shifts, for what a local search cannot give: a true lower bound, a schedule that it has
 * missed, or a proof that none exists. It closes small problems. For large ones, {@link MixtureBound} gives more.
 *
 * <p>The breaches of a cell's cheapest schedule say where to look. Each gives {@link Cuts}, under which the cheapest
 * schedule is found again. The problem must be one whose loads {@linkplain SchedulingProblem#startingInTime start in time}.
 */
final class CellBound {
    /** The gap within which a schedule is optimal, as a share of what it costs above each load's own cheapest shift. */
    static final double GAP = 1e-3;

    /** A cheaper schedule that comes within this share of a band of its limit is one that the search would not take. */
    private static final double TOO_NEAR = 3 * Levels.CLEARANCE;

    /** How many of the worst breaches become witnesses in one round. */
    private static final int WITNESSES = 3;

    /** How often a cell's cheapest schedule is checked and cut off, before the cell is halved. */
    private static final int ROUNDS = 2;

    /** A descent costs as much as tens of cells, so at least this many lie between two. */
    private static final int CELLS_BETWEEN_DESCENTS = 100;

    /** A descent starts only from a schedule that breaks no limit by more than this share of its band. */
    private static final double NEAR_MISS = 0.02;

    /** Its ends are by load that can move, and its bound leaves out the cost of the others. */
    private record Cell(double[] from, double[] to, List<Cuts.Witness> witnesses, double bound, long age) {}

    private final SchedulingProblem problem;
    private final Levels levels;
    private final Cuts cuts;
    private final Descent descent;
    private final int[] movable;
    private final List<Load> loads;
    private final double fixedCost;
    private final double leastCost;
    private final PriorityQueue<Cell> open =
            new PriorityQueue<>(Comparator.comparingDouble(Cell::bound).thenComparingLong(Cell::age));

    /** The least bound among cells that were closed without being proved empty. */
    private double closed = Double.POSITIVE_INFINITY;

    /** That bound for schedules that do not come too near a limit, by which optimality is judged. */
    private double closedInside = Double.POSITIVE_INFINITY;

    /** The least bound among cells that were too narrow to halve, and so stay in doubt. */
    private double stuck = Double.POSITIVE_INFINITY;

    /** A bound that was found by other means. */
    private double floor = Double.NEGATIVE_INFINITY;

    private double[] best = {};
    private double bestCost = Double.POSITIVE_INFINITY;
    private long created;
    private long examined;
    private long nextDescent;

    CellBound(SchedulingProblem problem, StepResponses responses, Levels levels) {
        this.problem = problem;
        this.levels = levels;
        cuts = new Cuts(problem, responses);
        descent = new Descent(problem, levels);
        movable = problem.movable();
        loads = Arrays.stream(movable).mapToObj(problem.loads()::get).toList();
        fixedCost = problem.loads().stream()
                .filter(load -> load.width() == 0)
                .mapToDouble(load -> load.cost().at(load.minShift()))
                .sum();
        leastCost = loads.stream()
                .mapToDouble(load -> load.cost().least(load.minShift(), load.maxShift()))
                .sum();
        open.add(new Cell(
                loads.stream().mapToDouble(Load::minShift).toArray(),
                loads.stream().mapToDouble(Load::maxShift).toArray(),
                List.of(),
                leastCost,
                created++));
    }

    /** No schedule costs less. Infinite once every cell has been shown to be empty. */
    double bound() {
        return fixedCost + Math.max(floor, Math.min(closed, inDoubt()));
    }

    /** Takes in a lower bound on the cost of the loads that can move. */
    void raiseTo(double bound) {
        floor = bound > floor ? bound : floor;
    }

    private double inDoubt() {
        return Math.min(
                stuck,
                open.isEmpty() ? Double.POSITIVE_INFINITY : open.element().bound());
    }

    /** The cheapest certified schedule that it knows, or an empty array. */
    double[] best() {
        return best;
    }

    /** The cost at or below which a schedule is known to be optimal. */
    double enough() {
        return fixedCost + leastCost + (Math.min(inDoubt(), closedInside) - leastCost) / (1 - GAP);
    }

    boolean provesOptimal(double[] shifts) {
        return target(shifts) <= Math.max(floor, Math.min(inDoubt(), closedInside));
    }

    /** The bound on the cost of the loads that can move that would prove these shifts optimal. */
    double target(double[] shifts) {
        return target(movingCost(shifts));
    }

    /** The bound at which a cell is closed. */
    private double target() {
        return bestCost < Double.POSITIVE_INFINITY ? target(bestCost) : Double.POSITIVE_INFINITY;
    }

    private double target(double cost) {
        return cost - GAP * (cost - leastCost);
    }

    /** Whether the best schedule is proved optimal, or it is proved that there is none. */
    boolean isSettled() {
        return isSettled(inDoubt());
    }

    private boolean isSettled(double bound) {
        return bound >= target();
    }

    /** Takes in a certified schedule. */
    void offer(double[] shifts) {
        if (movingCost(shifts) < bestCost) {
            best = shifts;
            bestCost = movingCost(shifts);
        }
    }

    private double movingCost(double[] shifts) {
        return Arrays.stream(movable)
                .mapToDouble(load -> problem.loads().get(load).cost().at(shifts[load]))
                .sum();
    }

    /** Examines up to this many cells, and stops once the question is settled. */
    void tighten(long most) {
        for (long count = 0;
                count < most && !open.isEmpty() && !isSettled(open.element().bound());
                count++) {
            examine(open.remove());
        }
    }

    /** Examines up to this many cells, and stops at the first schedule. */
    void findAny(int most) {
        for (int count = 0; count < most && !open.isEmpty() && best.length == 0; count++) {
            examine(open.remove());
        }
    }

    private void examine(Cell cell) {
        examined++;
        CellRelaxation relaxation = new CellRelaxation(loads, cell.from(), cell.to());
        cell.witnesses().forEach(witness -> relaxation.add(witness, cuts.at(witness, cell.from(), cell.to())));
        relaxation.solve();
        for (int round = 0; round < ROUNDS && !isSettled(relaxation.boundInside(TOO_NEAR)); round++) {
            double[] shifts = withFixed(relaxation.point());
            List<Levels.Peak> peaks = levels.set(shifts).peaks(0).stream()
                    .sorted(Comparator.comparingDouble(peak -> -peak.excess()))
                    .limit(WITNESSES)
                    .toList();
            seekNear(shifts, peaks);
            for (Levels.Peak peak : peaks) {
                Cuts.Witness witness = Cuts.Witness.of(peak, shifts);
                relaxation.add(witness, cuts.at(witness, cell.from(), cell.to()));
            }
            relaxation.solve();
        }
        double bound = Math.max(cell.bound(), relaxation.bound());
        int load = relaxation.weakest();
        double inside = Math.max(bound, relaxation.boundInside(TOO_NEAR));
        if (isSettled(inside)) {
            closedInside = Math.min(closedInside, inside);
            closed = Math.min(closed, bound);
        } else if (load < 0) {
            stuck = Math.min(stuck, bound);
        } else {
            double[] to = cell.to().clone();
            double[] from = cell.from().clone();
            to[load] = relaxation.middle(load);
            from[load] = relaxation.middle(load);
            open.add(new Cell(cell.from(), to, relaxation.binding(), bound, created++));
            open.add(new Cell(from, cell.to(), relaxation.binding(), bound, created++));
        }
    }

    /** A relaxation's schedules come at the limits from outside, so it takes a descent to reach one that holds. */
    private void seekNear(double[] shifts, List<Levels.Peak> worstFirst) {
        if (Levels.areMet(worstFirst)) {
            certify(shifts);
        } else if (movable.length > 0
                && examined >= nextDescent
                && worstFirst.get(0).excess() < NEAR_MISS) {
            nextDescent = examined + Math.min(examined, CELLS_BETWEEN_DESCENTS);
            Descent.Result result = descent.from(shifts, movable, Descent.HARDEST_STAGE, Double.POSITIVE_INFINITY);
            if (result.met()) {
                certify(result.shifts());
            }
        }
    }

    private void certify(double[] shifts) {
        if (movingCost(shifts) < bestCost && levels.certify(shifts)) {
            offer(shifts);
        }
    }

    private double[] withFixed(double[] moving) {
        double[] shifts = problem.loads().stream().mapToDouble(Load::minShift).toArray();
        for (int i = 0; i < movable.length; i++) {
            shifts[movable[i]] = moving[i];
        }
        return shifts;
    }
}
