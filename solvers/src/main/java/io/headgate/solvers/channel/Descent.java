package io.headgate.solvers.channel;

import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.ElasticQp;
import java.util.List;
import java.util.Optional;

/**
 * Finds a local optimum from any schedule, feasible or not, by trust-region SQP on the peaks.
 *
 * <p>Limits are soft at first and harden in stages, which lets orders slide past each other. A soft optimum costs no more
 * than the hard one near it, so most starts are abandoned after the first stage.
 */
final class Descent {
    /** The price of a squared excess at each stage, relative to the cost of a typical full shift. */
    private static final double[] HARDNESS = {60, 1_500, 40_000};

    /** A descent that starts at this stage stays near its start. */
    static final int HARDEST_STAGE = HARDNESS.length - 1;

    /** A soft stage only prepares the next, so it need not converge. */
    private static final Patience USUAL = new Patience(15, 2e-4);

    /** For the last descent of a search, which no other follows. */
    private static final Patience UTMOST = new Patience(60, 1e-8);

    /** The last descent uses most of the excess that {@linkplain Levels#areMet counts as met}. */
    private static final double LAST_EXCESS = 0.4 * Levels.CLEARANCE;

    /** The region about halves with each of these steps, so more would move nothing. */
    private static final int FINISHING_STEPS = 12;

    /** Peaks further inside than this share of their band are left out of the step. */
    private static final double ACTIVE_MARGIN = 0.06;

    /** A step below this share of a typical window moves no start by anything that matters. */
    private static final double LEAST_STEP_SHARE = 1e-4;

    /** A descent is given up if this many more steps like its last would not reach the cutoff. */
    private static final int HOPEFUL_STEPS = 10;

    /** A descent whose limits have hardened is back home if no shift differs by this share of a typical window. */
    private static final double HOME_SHARE = 0.01;

    /** A stage ends after this many steps, or when one gains less than this share of the merit. */
    private record Patience(int steps, double leastGainShare) {}

    /** A schedule, with its cost plus the hardest stage's penalty. If it is {@code met}, that is its cost. */
    record Result(double[] shifts, double merit, boolean met) {
        boolean beats(Result other) {
            return met == other.met ? merit < other.merit : met;
        }
    }

    private final SchedulingProblem problem;
    private final Levels levels;
    private final double costScale;
    private final double widest;

    private int[] free = {};
    private double[] shifts = {};
    private List<Levels.Peak> peaks = List.of();

    Descent(SchedulingProblem problem, Levels levels) {
        this.problem = problem;
        this.levels = levels;
        List<Load> movable =
                problem.loads().stream().filter(load -> load.width() > 0).toList();
        double typical = movable.stream()
                .mapToDouble(load ->
                        Math.max(load.cost().at(load.minShift()), load.cost().at(load.maxShift())))
                .average()
                .orElse(0);
        costScale = typical > 0 ? typical : 1;
        widest = movable.stream().mapToDouble(Load::width).average().orElse(1);
    }

    /** Moves only the loads in {@code moving}. Gives up once the cost is sure to end above {@code cutoff}. */
    Result from(double[] start, int[] moving, int firstStage, double cutoff) {
        return from(start, moving, firstStage, cutoff, Optional.empty());
    }

    /** Also gives up if it comes back to {@code home}, a local optimum that is known. Most perturbed schedules do. */
    Result from(double[] start, int[] moving, int firstStage, double cutoff, Optional<double[]> home) {
        begin(start, moving);
        double radius = widest / 20;
        for (int stage = firstStage; stage < HARDNESS.length; stage++) {
            double hardness = HARDNESS[stage] * costScale;
            // The softest stage draws different optima together, so it cannot tell them apart.
            Optional<double[]> known = stage > 0 ? home : Optional.empty();
            relax(hardness, radius, cutoff, known, USUAL);
            if (merit(shifts, peaks, hardness) > cutoff || isAt(known)) {
                return new Result(shifts, Double.POSITIVE_INFINITY, false);
            }
            radius /= 3;
        }
        return finish(widest / 200, 0);
    }

    /** Descends from near an optimum, and goes on for gains that are too small to matter during a search. */
    Result patientlyFrom(double[] start, int[] moving) {
        begin(start, moving);
        for (int stage = 1; stage < HARDNESS.length; stage++) {
            relax(HARDNESS[stage] * costScale, widest / 60, Double.POSITIVE_INFINITY, Optional.empty(), UTMOST);
        }
        return finish(widest / 600, LAST_EXCESS);
    }

    private void begin(double[] start, int[] moving) {
        free = moving;
        levels.expectToMove(moving);
        shifts = start.clone();
        peaks = levels.set(shifts).peaks(ACTIVE_MARGIN);
    }

    private boolean isAt(Optional<double[]> home) {
        return home.isPresent() && endedAt(home.get());
    }

    /** Whether the last descent ended at about these shifts. */
    boolean endedAt(double[] home) {
        return distance(home) < HOME_SHARE * widest;
    }

    private void relax(double hardness, double firstRadius, double cutoff, Optional<double[]> home, Patience patience) {
        double radius = firstRadius;
        double merit = merit(shifts, peaks, hardness);
        for (int step = 0; step < patience.steps() && !isAt(home); step++) {
            double[] trial = step(1 / hardness, radius, 0);
            double length = distance(trial);
            List<Levels.Peak> trialPeaks = levels.set(trial).peaks(ACTIVE_MARGIN);
            double gain = merit - merit(trial, trialPeaks, hardness);
            if (gain > 0) {
                shifts = trial;
                peaks = trialPeaks;
                merit -= gain;
                radius = Math.min(widest / 10, Math.max(radius, 1.5 * length));
            } else {
                levels.set(shifts);
                radius = length / 3;
            }
            boolean hopeless = gain > 0 && merit - HOPEFUL_STEPS * gain > cutoff;
            if (hopeless
                    || length < widest * LEAST_STEP_SHARE
                    || (gain > 0 && gain < patience.leastGainShare() * merit)) {
                return;
            }
        }
    }

    /** Steps on hard limits, in a region that shrinks, so that what the linearisation misses dies away. */
    private Result finish(double firstRadius, double allowedExcess) {
        double hardest = HARDNESS[HARDEST_STAGE] * costScale;
        Result best = result(hardest);
        double radius = firstRadius;
        for (int step = 0; step < FINISHING_STEPS; step++) {
            double[] trial = step(1e-7 / hardest, radius, allowedExcess);
            double length = distance(trial);
            shifts = trial;
            peaks = levels.set(shifts).peaks(ACTIVE_MARGIN);
            Result result = result(hardest);
            best = result.beats(best) ? result : best;
            if (result.met() && length < widest * LEAST_STEP_SHARE) {
                break;
            }
            radius = result.met() || step > 0 ? Math.max(length / 2, radius / 8) : radius;
        }
        return best;
    }

    private Result result(double hardness) {
        boolean met = Levels.areMet(peaks);
        return new Result(shifts, met ? problem.cost(shifts) : merit(shifts, peaks, hardness), met);
    }

    private double[] step(double softness, double radius, double allowedExcess) {
        double[] slopes = new double[free.length];
        double[] lower = new double[free.length];
        double[] upper = new double[free.length];
        for (int i = 0; i < free.length; i++) {
            Load load = problem.loads().get(free[i]);
            slopes[i] = load.cost().slope(shifts[free[i]]);
            lower[i] = Math.max(-radius, load.minShift() - shifts[free[i]]);
            upper[i] = Math.min(radius, load.maxShift() - shifts[free[i]]);
        }
        ElasticQp program = new ElasticQp(Dense.diagonal(free.length, i -> curvature(free[i])), slopes);
        for (Levels.Peak peak : peaks) {
            double[] gradient = levels.gradient(peak, free);
            if (peak.excess() + radius * absoluteSum(gradient) > 0) {
                program.addRow(peak.excess() - allowedExcess, gradient, softness);
            }
        }
        double[] direction = program.solve(lower, upper).direction();
        double[] trial = shifts.clone();
        for (int i = 0; i < free.length; i++) {
            trial[free[i]] = problem.loads().get(free[i]).clamp(trial[free[i]] + direction[i]);
        }
        return trial;
    }

    private static double absoluteSum(double[] vector) {
        double sum = 0;
        for (double entry : vector) {
            sum += Math.abs(entry);
        }
        return sum;
    }

    /** The cost's own, kept positive. */
    private double curvature(int index) {
        Load load = problem.loads().get(index);
        double below = load.clamp(shifts[index] - load.width() / 100);
        double above = load.clamp(shifts[index] + load.width() / 100);
        return Math.max(
                0.01 * costScale / (widest * widest),
                (load.cost().slope(above) - load.cost().slope(below)) / (above - below));
    }

    private double distance(double[] trial) {
        double distance = 0;
        for (int load : free) {
            distance = Math.max(distance, Math.abs(trial[load] - shifts[load]));
        }
        return distance;
    }

    private double merit(double[] schedule, List<Levels.Peak> itsPeaks, double hardness) {
        double squares = 0;
        for (Levels.Peak peak : itsPeaks) {
            squares += peak.excess() > 0 ? peak.excess() * peak.excess() : 0;
        }
        return problem.cost(schedule) + hardness * squares / 2;
    }
}
