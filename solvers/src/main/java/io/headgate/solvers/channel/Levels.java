package io.headgate.solvers.channel;

import io.headgate.solvers.numerics.Interruption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The outputs under a schedule that keeps changing: where they come near their limits, and how that depends on the shifts.
 *
 * <p>Coarse samples, updated only for the edges that moved, show roughly where the peaks are. Each is then found exactly.
 * Peaks are smooth maxima, or sit on an edge, where the slope jumps.
 */
final class Levels {
    /**
     * The search aims this share of each band inside the limits, which is more than its tables' error. Half of it counts
     * as met.
     */
    static final double CLEARANCE = 1e-5;

    /** The most places that are watched after a failed certificate. Each adds to every later evaluation. */
    private static final int MOST_WATCHED = 200;

    /** A kink between two samples is evaluated if they come within this further share of the band of being near. */
    private static final double KINK_ALLOWANCE = 0.15;

    /** A smooth peak may rise above its nearest sample by this share of the band. */
    private static final double PEAK_ALLOWANCE = 0.02;

    /** A peak lies near its highest sample, so a longer climb has found another. */
    private static final int MOST_CLIMBING_STRIDES = 12;

    /** Newton's method gets this many steps to find a peak, before a climb does. */
    private static final int NEWTON_STEPS = 3;

    /**
     * A step of Newton's method is the last if its rise in bands times its length in samples is below this. On the
     * quickest swing, the level that it predicts errs by a quarter of that product.
     */
    private static final double LAST_STEP = CLEARANCE / 4;

    /** A peak that is off its limit needs less precision, so the last step may be larger by this share of its excess. */
    private static final double LAST_STEP_SHARE = 1e-3;

    /** A place where a limit is checked. It moves with the load {@code carrier}, if that is not -1. */
    record Peak(int output, int side, double time, int carrier, double excess) {}

    private final SchedulingProblem problem;
    private final LinearSystem system;
    private final StepResponses responses;
    private final double spacing;

    /** Edges in load order; the last is the initial state. */
    private final int[] inputOf;

    private final int[] loadOf;
    private final int[] firstEdge;
    private final double[] jump;
    private final double[] timeOf;
    private final int[] sampledAt;
    private final EdgeSums sums;
    private final int[][] kinking;
    private final Samples samples;

    /** Times at which the certificate has found a breach that the samples missed. */
    private final List<Certificate.Extreme> missed = new ArrayList<>();

    Levels(SchedulingProblem problem, StepResponses responses) {
        this.problem = problem;
        this.responses = responses;
        system = problem.system();
        spacing = responses.spacing;
        List<Load> loads = problem.loads();
        firstEdge = new int[loads.size() + 1];
        for (int load = 0; load < loads.size(); load++) {
            firstEdge[load + 1] = firstEdge[load] + loads.get(load).times().length;
        }
        int edges = firstEdge[loads.size()] + 1;
        inputOf = new int[edges];
        loadOf = new int[edges];
        jump = new double[edges];
        timeOf = new double[edges];
        sampledAt = new int[edges];
        Arrays.fill(sampledAt, -1);
        for (int load = 0; load < loads.size(); load++) {
            for (int edge = firstEdge[load]; edge < firstEdge[load + 1]; edge++) {
                inputOf[edge] = loads.get(load).input();
                loadOf[edge] = load;
                jump[edge] = loads.get(load).jump(edge - firstEdge[load]);
            }
        }
        inputOf[edges - 1] = responses.initial;
        jump[edges - 1] = 1;
        int outputs = system.outputs().length;
        sums = new EdgeSums(responses, outputs, inputOf, jump, timeOf);
        kinking = new int[outputs][];
        Arrays.setAll(
                kinking,
                output -> IntStream.range(0, edges)
                        .filter(edge -> responses.kink(inputOf[edge], output) != 0)
                        .toArray());
        samples = new Samples(problem, responses);
    }

    Levels set(double[] shifts) {
        Interruption.check();
        for (int edge = 0; edge < inputOf.length - 1; edge++) {
            int load = loadOf[edge];
            sums.move(edge, problem.loads().get(load).edgeTime(edge - firstEdge[load], shifts[load]));
        }
        return this;
    }

    /** Says that only these loads are about to move, which makes the levels quicker to find. Others still may. */
    void expectToMove(int[] loads) {
        boolean[] moving = new boolean[inputOf.length];
        for (int load : loads) {
            Arrays.fill(moving, firstEdge[load], firstEdge[load + 1], true);
        }
        sums.expectToMove(moving);
    }

    /** Moves the edges in the samples, which is put off until they are read, since many schedules are set only to be left. */
    private void resample() {
        for (int edge = 0; edge < inputOf.length; edge++) {
            int at = samples.placeOf(timeOf[edge]);
            if (at != sampledAt[edge]) {
                if (sampledAt[edge] >= 0) {
                    samples.addStep(inputOf[edge], sampledAt[edge], -jump[edge]);
                }
                sampledAt[edge] = at;
                samples.addStep(inputOf[edge], at, jump[edge]);
            }
        }
    }

    /** The greatest excess among the samples, as a share of its band. Quick, and good to about a hundredth. */
    double roughExcess() {
        resample();
        double worst = Double.NEGATIVE_INFINITY;
        for (int output = 0; output < kinking.length; output++) {
            double[] row = samples.of(output);
            double highest = Double.NEGATIVE_INFINITY;
            double lowest = Double.POSITIVE_INFINITY;
            for (int n = (int) Math.ceil(problem.enforcedFrom() / spacing); n < row.length; n++) {
                double level = row[n];
                highest = level > highest ? level : highest;
                lowest = level < lowest ? level : lowest;
            }
            worst = Math.max(worst, Math.max(excess(output, 1, highest), excess(output, -1, lowest)));
        }
        return worst;
    }

    /** The peaks that come within {@code near} of a limit. Excesses are shares of the band, beyond the clearance. */
    List<Peak> peaks(double near) {
        resample();
        List<Peak> peaks = new ArrayList<>();
        for (int output = 0; output < kinking.length; output++) {
            addSmoothPeaks(output, near, peaks);
            for (int edge : kinking[output]) {
                // A rising input that bends the output down can only make a maximum, and so on.
                int side = jump[edge] * responses.kink(inputOf[edge], output) < 0 ? 1 : -1;
                if (timeOf[edge] > problem.enforcedFrom() && timeOf[edge] < problem.horizon()) {
                    addIfNear(output, side, timeOf[edge], loadOf[edge], near, peaks);
                }
            }
            for (int side = -1; side <= 1; side += 2) {
                addIfNear(output, side, problem.enforcedFrom(), -1, near, peaks);
                addIfNear(output, side, problem.horizon(), -1, near, peaks);
            }
        }
        missed.forEach(place -> addIfNear(place.output(), place.side(), place.time(), -1, near, peaks));
        return peaks;
    }

    static boolean areMet(List<Peak> peaks) {
        return peaks.stream().allMatch(peak -> peak.excess() <= CLEARANCE / 2);
    }

    /** Certifies a schedule that the peaks call feasible. If that fails, the place is watched from now on. */
    boolean certify(double[] shifts) {
        Certificate certificate = Certificate.of(problem, shifts);
        if (!certificate.holds() && missed.size() < MOST_WATCHED) {
            missed.add(certificate.worst());
        }
        return certificate.holds();
    }

    private void addIfNear(int output, int side, double time, int carrier, double near, List<Peak> peaks) {
        double[] row = samples.of(output);
        int before = Math.min(row.length - 1, (int) (time / spacing));
        double rough = Math.max(
                excess(output, side, row[before]), excess(output, side, row[Math.min(row.length - 1, before + 1)]));
        if (rough > -near - KINK_ALLOWANCE) {
            double excess = excess(output, side, evaluate(output, time).value);
            if (excess > -near) {
                peaks.add(new Peak(output, side, time, carrier, excess));
            }
        }
    }

    private void addSmoothPeaks(int output, double near, List<Peak> peaks) {
        double[] row = samples.of(output);
        double reach = (near + PEAK_ALLOWANCE) * system.band(output);
        double above = system.high()[output] - reach;
        double below = system.low()[output] + reach;
        double lastTime = Double.NEGATIVE_INFINITY;
        for (int n = nextOutside(row, (int) (problem.enforcedFrom() / spacing), below, above);
                n < row.length;
                n = nextOutside(row, n + 1, below, above)) {
            int side = row[n] - above > below - row[n] ? 1 : -1;
            if ((n > 0 && side * row[n] <= side * row[n - 1])
                    || (n + 1 < row.length && side * row[n] < side * row[n + 1])) {
                continue;
            }
            Peak peak = peakAt(output, side, n);
            if (Math.abs(peak.time() - lastTime) > spacing / 100) {
                lastTime = peak.time();
                if (peak.excess() > -near) {
                    peaks.add(peak);
                }
            }
        }
    }

    private static int nextOutside(double[] row, int from, double below, double above) {
        for (int n = from; n < row.length; n++) {
            if (!(row[n] < above && row[n] > below)) {
                return n;
            }
        }
        return row.length;
    }

    /** The smooth peak by a sample that is higher than its neighbours. Its time is NaN if the top is a kink or an end. */
    private Peak peakAt(int output, int side, int sample) {
        double[] row = samples.of(output);
        double from = (sample - 1) * spacing;
        double to = (sample + 1) * spacing;
        if (from >= problem.enforcedFrom() && sample + 1 < row.length && isSmooth(output, from, to)) {
            // The parabola through three samples is usually near enough for one step of Newton's method.
            double bend = row[sample - 1] - 2 * row[sample] + row[sample + 1];
            double top = sample + (row[sample - 1] - row[sample + 1]) / (2 * bend);
            // Starting at round times lets the sums of the loads that stay put be used again.
            double time = Math.rint(top * StepResponses.PHASES) / StepResponses.PHASES * spacing;
            for (int step = 0; step < NEWTON_STEPS && time > from && time < to; step++) {
                StepResponses.Sum level = evaluate(output, time);
                if (side * level.curvature >= 0) {
                    break;
                }
                double move = -level.slope / level.curvature;
                double rise = level.slope * move / 2;
                time += move;
                double excess = excess(output, side, level.value + rise);
                double doubt = Math.abs(rise * move) / (system.band(output) * spacing);
                if (doubt < LAST_STEP + LAST_STEP_SHARE * Math.abs(excess) && time > from && time < to) {
                    return new Peak(output, side, time, -1, excess);
                }
            }
        }
        double time = climb(output, side, Math.max(problem.enforcedFrom(), sample * spacing));
        double level = Double.isNaN(time) ? Double.NaN : evaluate(output, time).value;
        return new Peak(output, side, time, -1, excess(output, side, level));
    }

    private boolean isSmooth(int output, double from, double to) {
        for (int edge : kinking[output]) {
            if (timeOf[edge] >= from && timeOf[edge] <= to) {
                return false;
            }
        }
        return true;
    }

    /** Walks uphill to where the slope is zero. Returns NaN if the top is a kink or an end, which are peaks of their own. */
    private double climb(int output, int side, double from) {
        double time = from;
        double slope = side * evaluate(output, time).slope;
        int direction = slope > 0 ? 1 : -1;
        double hair = 1e-7 * spacing;
        for (int stride = 0; stride < MOST_CLIMBING_STRIDES; stride++) {
            double stop = time + direction * spacing;
            boolean atKink = false;
            for (int edge : kinking[output]) {
                if (direction * (timeOf[edge] - time) >= 0 && direction * (stop - timeOf[edge]) > -hair) {
                    stop = timeOf[edge] - direction * hair;
                    atKink = true;
                }
            }
            double next = Math.max(problem.enforcedFrom(), Math.min(problem.horizon(), stop));
            double nextSlope = side * evaluate(output, next).slope;
            if (direction * nextSlope <= 0) {
                return root(output, side, time, slope, next, nextSlope);
            }
            time = atKink ? next + 2 * direction * hair : next;
            slope = atKink ? side * evaluate(output, time).slope : nextSlope;
            if (next != stop || direction * slope <= 0) {
                return Double.NaN;
            }
        }
        return time;
    }

    /** Two steps of false position: the level at a peak is flat in time, so that is plenty. */
    private double root(int output, int side, double from, double slopeFrom, double to, double slopeTo) {
        if (slopeFrom == slopeTo) {
            return from;
        }
        double middle = from + (to - from) * slopeFrom / (slopeFrom - slopeTo);
        double slope = side * evaluate(output, middle).slope;
        double other = slope * slopeFrom > 0 ? to : from;
        double otherSlope = slope * slopeFrom > 0 ? slopeTo : slopeFrom;
        return slope == otherSlope ? middle : middle + (other - middle) * slope / (slope - otherSlope);
    }

    private double excess(int output, int side, double level) {
        return system.excess(output, side, level) / system.band(output) + CLEARANCE;
    }

    /** The level and its derivatives by time. */
    StepResponses.Sum evaluate(int output, double time) {
        return sums.at(output, time);
    }

    /** The derivatives of a peak's excess by the shifts of these loads: the paper's Lemma 3.1. */
    double[] gradient(Peak peak, int[] loads) {
        double[] gradient = new double[loads.length];
        double scale = -peak.side() / system.band(peak.output());
        for (int i = 0; i < loads.length; i++) {
            StepResponses.Sum sum = new StepResponses.Sum();
            // A peak on one of the load's own edges moves with it, through everything else.
            sum.slope = loads[i] == peak.carrier() ? -evaluate(peak.output(), peak.time()).slope : 0;
            for (int edge = firstEdge[loads[i]]; edge < firstEdge[loads[i] + 1]; edge++) {
                if (timeOf[edge] > 0) {
                    responses.add(inputOf[edge], peak.output(), peak.time() - timeOf[edge], jump[edge], sum);
                }
            }
            gradient[i] = scale * sum.slope;
        }
        return gradient;
    }
}
