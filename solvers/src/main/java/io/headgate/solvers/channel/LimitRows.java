package io.headgate.solvers.channel;

import io.headgate.solvers.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Limits at fixed times, each as a sum with one term for each load that can move. A term is a polyline in the load's shift
 * that lies below its true effect, between the corners too. So every schedule that keeps the limits keeps these rows.
 */
final class LimitRows {
    /** A window has a corner for each sample of the responses, but at least and at most this many pieces. */
    private static final int FEWEST_PIECES = 16;

    private static final int MOST_PIECES = 256;

    /** Rows lie at this many times within a sample, so that one that is found again need not be made again. */
    private static final int TIMES_A_SAMPLE = 2;

    /** A term that varies by less than this share of the band is replaced by its least value. */
    private static final double FLAT = 1e-4;

    /** A mixture that breaks a limit by less than this share of the band gets no row for it. */
    private static final double LEAST_BREACH = 2e-3;

    /** A shift with less than this share of its load's greatest weight is left out of a mixture's levels. */
    private static final double LEAST_WEIGHT = 0.05;

    /** The work of bounding an effect over one piece, in multiplications. */
    private static final int WORK_FOR_A_PIECE = 400;

    /** An excess, as a share of the band: the constant plus the terms. Rows are equal only to themselves. */
    static final class Row {
        final double constant;

        /** By load and corner. A load with no effect has an empty term. */
        final double[][] terms;

        private Row(double constant, double[][] terms) {
            this.constant = constant;
            this.terms = terms;
        }
    }

    private record Breach(Cuts.Witness place, double excess) {}

    /** The loads that can move. */
    final List<Load> loads;

    /** By load: the shifts at the corners, from one end of its window to the other. */
    final double[][] corners;

    private final SchedulingProblem problem;
    private final StepResponses responses;
    private final Cuts cuts;
    private final Samples samples;
    private final WorkBudget work;
    private final Map<Cuts.Witness, Row> made = new HashMap<>();

    LimitRows(SchedulingProblem problem, StepResponses responses, WorkBudget work) {
        this.problem = problem;
        this.responses = responses;
        this.work = work;
        cuts = new Cuts(problem, responses);
        samples = new Samples(problem, responses);
        loads = Arrays.stream(problem.movable()).mapToObj(problem.loads()::get).toList();
        corners = loads.stream().map(this::cornersOf).toArray(double[][]::new);
    }

    private double[] cornersOf(Load load) {
        int pieces = (int) Math.max(FEWEST_PIECES, Math.min(MOST_PIECES, Math.ceil(load.width() / responses.spacing)));
        return IntStream.rangeClosed(0, pieces)
                .mapToDouble(
                        i -> i == pieces ? load.maxShift() : load.clamp(load.minShift() + load.width() * i / pieces))
                .distinct()
                .toArray();
    }

    /** Up to {@code most} rows that a mixture breaks and that are not among the known ones, the worst first. */
    List<Row> brokenBy(double[][] weights, List<Row> known, int most) {
        sample(weights);
        List<Breach> breaches = new ArrayList<>();
        for (int output = 0; output < problem.system().outputs().length; output++) {
            addBreaches(output, 1, breaches);
            addBreaches(output, -1, breaches);
        }
        breaches.sort(Comparator.comparingDouble(breach -> -breach.excess()));
        List<Row> rows = new ArrayList<>();
        for (int i = 0; i < breaches.size() && rows.size() < most && work.remains(); i++) {
            Row row = made.computeIfAbsent(breaches.get(i).place(), this::rowAt);
            if (!known.contains(row) && !rows.contains(row)) {
                rows.add(row);
            }
        }
        return rows;
    }

    private void sample(double[][] weights) {
        samples.clear();
        samples.addStep(responses.initial, 0, 1);
        problem.loads().stream().filter(load -> load.width() == 0).forEach(load -> add(load, load.minShift(), 1));
        for (int load = 0; load < weights.length; load++) {
            double least = LEAST_WEIGHT * Dense.largest(weights[load]);
            double kept = 0;
            for (double weight : weights[load]) {
                kept += weight >= least ? weight : 0;
            }
            for (int corner = 0; corner < weights[load].length; corner++) {
                if (weights[load][corner] >= least) {
                    add(loads.get(load), corners[load][corner], weights[load][corner] / kept);
                }
            }
        }
    }

    private void add(Load load, double shift, double weight) {
        for (int edge = 0; edge < load.times().length; edge++) {
            work.add(samples.addStep(
                    load.input(), samples.placeOf(load.edgeTime(edge, shift)), weight * load.jump(edge)));
        }
    }

    private void addBreaches(int output, int side, List<Breach> breaches) {
        double[] row = samples.of(output);
        int first = (int) Math.ceil(problem.enforcedFrom() / responses.spacing);
        double band = problem.system().band(output);
        double threshold = LEAST_BREACH * band - problem.system().excess(output, side, 0);
        work.add(4L * row.length);
        for (int n = first; n < row.length; n++) {
            double level = side * row[n];
            if (level <= threshold) {
                continue;
            }
            double before = n > first ? side * row[n - 1] : Double.NEGATIVE_INFINITY;
            double after = n + 1 < row.length ? side * row[n + 1] : Double.NEGATIVE_INFINITY;
            if (level > before && level >= after) {
                double bend = before - 2 * level + after;
                double top = Double.isFinite(bend) ? n + (before - after) / (2 * bend) : n;
                double time = Math.rint(top * TIMES_A_SAMPLE) / TIMES_A_SAMPLE * responses.spacing;
                breaches.add(new Breach(
                        new Cuts.Witness(
                                output, side, Math.max(problem.enforcedFrom(), Math.min(problem.horizon(), time)), -1),
                        (level - threshold) / band));
            }
        }
    }

    private Row rowAt(Cuts.Witness place) {
        double constant = cuts.standingExcess(place);
        double[][] terms = new double[loads.size()][];
        for (int load = 0; load < terms.length; load++) {
            terms[load] = cuts.polyline(place, load, corners[load]);
            work.add((long) WORK_FOR_A_PIECE * terms[load].length);
            DoubleSummaryStatistics range = Arrays.stream(terms[load]).summaryStatistics();
            if (range.getCount() > 0 && range.getMax() - range.getMin() < FLAT) {
                constant += range.getMin();
                terms[load] = new double[0];
            }
        }
        return new Row(constant, terms);
    }
}
