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
    private final int[][] affecting;
    private final int[][] kinking;
    private final double[][] samples;
    private final double[] sum = new double[2];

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
        affecting = new int[outputs][];
        kinking = new int[outputs][];
        Arrays.setAll(
                affecting,
                output -> IntStream.range(0, edges)
                        .filter(edge -> responses.affects(inputOf[edge], output))
                        .toArray());
        Arrays.setAll(
                kinking,
                output -> IntStream.range(0, edges)
                        .filter(edge -> responses.kinks(inputOf[edge], output))
                        .toArray());
        samples = new double[outputs][(int) (problem.horizon() / spacing) + 1];
        place(edges - 1, 0);
    }

    Levels set(double[] shifts) {
        Interruption.check();
        for (int edge = 0; edge < inputOf.length - 1; edge++) {
            int load = loadOf[edge];
            place(edge, problem.loads().get(load).edgeTime(edge - firstEdge[load], shifts[load]));
        }
        return this;
    }

    private void place(int edge, double time) {
        timeOf[edge] = time;
        int at = (int) Math.round(Math.min(time, problem.horizon() + spacing) / spacing * StepResponses.PHASES);
        if (at != sampledAt[edge]) {
            if (sampledAt[edge] >= 0) {
                addSamples(edge, -jump[edge]);
            }
            sampledAt[edge] = at;
            addSamples(edge, jump[edge]);
        }
    }

    private void addSamples(int edge, double factor) {
        int first = (sampledAt[edge] + StepResponses.PHASES - 1) / StepResponses.PHASES;
        int phase = first * StepResponses.PHASES - sampledAt[edge];
        for (int output = 0; output < samples.length; output++) {
            if (responses.affects(inputOf[edge], output)) {
                float[] response = responses.sampled(inputOf[edge], output, phase);
                double[] row = samples[output];
                int count = Math.min(response.length, row.length - first);
                for (int n = 0; n < count; n++) {
                    row[first + n] += factor * response[n];
                }
            }
        }
    }

    /** The greatest excess among the samples, as a share of its band. Quick, and good to about a hundredth. */
    double roughExcess() {
        double worst = Double.NEGATIVE_INFINITY;
        for (int output = 0; output < samples.length; output++) {
            double highest = Double.NEGATIVE_INFINITY;
            double lowest = Double.POSITIVE_INFINITY;
            for (int n = (int) Math.ceil(problem.enforcedFrom() / spacing); n < samples[output].length; n++) {
                double level = samples[output][n];
                highest = level > highest ? level : highest;
                lowest = level < lowest ? level : lowest;
            }
            worst = Math.max(worst, Math.max(excess(output, 1, highest), excess(output, -1, lowest)));
        }
        return worst;
    }

    /** The peaks that come within {@code near} of a limit. Excesses are shares of the band, beyond the clearance. */
    List<Peak> peaks(double near) {
        List<Peak> peaks = new ArrayList<>();
        for (int output = 0; output < samples.length; output++) {
            addSmoothPeaks(output, near, peaks);
            for (int edge : kinking[output]) {
                // A rising input that bends the output down can only make a maximum, and so on.
                sum[1] = 0;
                responses.add(inputOf[edge], output, 0, jump[edge], sum);
                int side = sum[1] < 0 ? 1 : -1;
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
        double[] row = samples[output];
        int before = Math.min(row.length - 1, (int) (time / spacing));
        double rough = Math.max(
                excess(output, side, row[before]), excess(output, side, row[Math.min(row.length - 1, before + 1)]));
        if (rough > -near - KINK_ALLOWANCE) {
            double excess = excess(output, side, evaluate(output, time)[0]);
            if (excess > -near) {
                peaks.add(new Peak(output, side, time, carrier, excess));
            }
        }
    }

    private void addSmoothPeaks(int output, double near, List<Peak> peaks) {
        double[] row = samples[output];
        double reach = (near + PEAK_ALLOWANCE) * system.band(output);
        double above = system.high()[output] - reach;
        double below = system.low()[output] + reach;
        double lastTime = Double.NEGATIVE_INFINITY;
        for (int n = (int) (problem.enforcedFrom() / spacing); n < row.length; n++) {
            if (row[n] < above && row[n] > below) {
                continue;
            }
            int side = row[n] - above > below - row[n] ? 1 : -1;
            if ((n > 0 && side * row[n] <= side * row[n - 1])
                    || (n + 1 < row.length && side * row[n] < side * row[n + 1])) {
                continue;
            }
            double time = climb(output, side, Math.max(problem.enforcedFrom(), n * spacing));
            if (Math.abs(time - lastTime) > spacing / 100) {
                lastTime = time;
                addIfNear(output, side, time, -1, near, peaks);
            }
        }
    }

    /** Walks uphill to where the slope is zero. Returns NaN if the top is a kink or an end, which are peaks of their own. */
    private double climb(int output, int side, double from) {
        double time = from;
        double slope = side * evaluate(output, time)[1];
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
            double nextSlope = side * evaluate(output, next)[1];
            if (direction * nextSlope <= 0) {
                return root(output, side, time, slope, next, nextSlope);
            }
            time = atKink ? next + 2 * direction * hair : next;
            slope = atKink ? side * evaluate(output, time)[1] : nextSlope;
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
        double slope = side * evaluate(output, middle)[1];
        double other = slope * slopeFrom > 0 ? to : from;
        double otherSlope = slope * slopeFrom > 0 ? slopeTo : slopeFrom;
        return slope == otherSlope ? middle : middle + (other - middle) * slope / (slope - otherSlope);
    }

    private double excess(int output, int side, double level) {
        return system.excess(output, side, level) / system.band(output) + CLEARANCE;
    }

    /** The level and its slope, in an array that the next call reuses. */
    double[] evaluate(int output, double time) {
        sum[0] = 0;
        sum[1] = 0;
        for (int edge : affecting[output]) {
            responses.add(inputOf[edge], output, time - timeOf[edge], jump[edge], sum);
        }
        return sum;
    }

    /** The derivatives of a peak's excess by the shifts of these loads: the paper's Lemma 3.1. */
    double[] gradient(Peak peak, int[] loads) {
        double[] gradient = new double[loads.length];
        for (int i = 0; i < loads.length; i++) {
            // A peak on one of the load's own edges moves with it, through everything else.
            sum[1] = loads[i] == peak.carrier() ? -evaluate(peak.output(), peak.time())[1] : 0;
            for (int edge = firstEdge[loads[i]]; edge < firstEdge[loads[i] + 1]; edge++) {
                if (timeOf[edge] > 0) {
                    responses.add(inputOf[edge], peak.output(), peak.time() - timeOf[edge], jump[edge], sum);
                }
            }
            gradient[i] = -peak.side() * sum[1] / system.band(peak.output());
        }
        return gradient;
    }
}
