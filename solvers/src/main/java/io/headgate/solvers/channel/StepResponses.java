package io.headgate.solvers.channel;

import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Each output's response to a unit step on each input, and to the initial state, with its slope. One response serves
 * every edge of every load on that input.
 *
 * <p>Values and slopes at the knots are exact, from matrix exponentials, and a cubic joins them. Knots spread out as the
 * fast modes die, and are doubled until the cubics miss the skipped knots by less than {@link #ACCURACY}.
 */
final class StepResponses {
    /** Relative to the largest response. */
    static final double ACCURACY = 1e-8;

    /** Sampled responses are kept at this many offsets within a sample. */
    static final int PHASES = 8;

    private static final int MAX_CELLS = 1 << 12;

    /** The cap on samples over the horizon, which bounds the tables' memory. */
    private static final int MOST_SAMPLES = 20_000;

    /** Even a slow system is sampled this often over the horizon. */
    private static final int FEWEST_SAMPLES = 200;

    /** The quickest swing gets this many samples, so that no peak falls between two. */
    private static final int SAMPLES_A_SWING = 4;

    /** A sum of responses at one time, with its first two derivatives by time. */
    static final class Sum {
        double value;
        double slope;
        double curvature;
    }

    /** The pseudo-input whose "step response" is the motion from the initial state. */
    final int initial;

    /** The spacing at which samples show every peak. */
    final double spacing;

    private final SchedulingProblem problem;
    private final double firstBlock;
    private final int blocks;

    /** The reciprocal of {@code firstBlock}. Looking up a response is most of a search, and a division would double it. */
    private final double perFirstBlock;

    /** By block: the length of a cell, and its reciprocal. */
    private final double[] cellLengths;

    private final double[] cellRates;

    /** By block: the cells in one unit of {@link #place}. */
    private final double[] cellsPerPlace;

    /** Block b is {@code 2^b} times as long as the first, and has this many cells. */
    private int cells = 64;

    /** As {@code [input][output]}: value and slope at each knot in turn. Empty where the input has no effect. */
    private double[][][] knots = {};

    private final float[][][][] sampled;
    private final double[][][] sharpest;
    private final double[] errors;

    StepResponses(SchedulingProblem problem) {
        this.problem = problem;
        initial = problem.system().inputCount();
        firstBlock = Math.min(
                problem.horizon(),
                8 / Math.max(1e-300, Dense.norm(problem.system().dynamics())));
        perFirstBlock = 1 / firstBlock;
        blocks = Math.getExponent(place(problem.horizon())) + 1;
        do {
            cells *= 2;
            tabulate();
        } while (cells < MAX_CELLS && !isAccurate());
        cellLengths = IntStream.range(0, blocks)
                .mapToDouble(block -> cellLength(block * cells))
                .toArray();
        cellRates = Arrays.stream(cellLengths).map(length -> 1 / length).toArray();
        cellsPerPlace = IntStream.range(0, blocks)
                .mapToDouble(block -> Math.scalb((double) cells, -block))
                .toArray();
        errors = Arrays.stream(knots)
                .mapToDouble(ofInput -> Math.max(ACCURACY * largest(ofInput), skippedKnotError(ofInput)))
                .toArray();
        spacing = Math.max(
                problem.horizon() / MOST_SAMPLES,
                Math.min(problem.horizon() / FEWEST_SAMPLES, shortestSwing() / SAMPLES_A_SWING));
        sampled = new float[initial + 1][problem.system().outputs().length][][];
        sharpest = new double[initial + 1][problem.system().outputs().length][];
    }

    /** Inputs join the state as constants, so one exponential advances every response. */
    private void tabulate() {
        LinearSystem system = problem.system();
        int states = system.dynamics().length;
        double[][] joined = new double[states + initial][states + initial];
        double[][] motion = new double[initial + 1][states + initial];
        for (int i = 0; i < states; i++) {
            System.arraycopy(system.dynamics()[i], 0, joined[i], 0, states);
            System.arraycopy(system.inputs()[i], 0, joined[i], states, initial);
            motion[initial][i] = problem.initialState()[i];
        }
        for (int input = 0; input < initial; input++) {
            motion[input][states + input] = 1;
        }
        double[][] slopes = Dense.times(system.outputs(), Arrays.copyOf(joined, states));
        double[][] readers = new double[states + initial][2 * slopes.length];
        for (int output = 0; output < slopes.length; output++) {
            for (int i = 0; i < readers.length; i++) {
                readers[i][2 * output] = i < states ? system.outputs()[output][i] : 0;
                readers[i][2 * output + 1] = slopes[output][i];
            }
        }
        double[][] advance = Dense.transposed(Dense.exponential(joined, firstBlock / cells));
        knots = new double[initial + 1][slopes.length][2 * (blocks * cells + 1)];
        for (int knot = 0; knot <= blocks * cells; knot++) {
            double[][] read = Dense.times(motion, readers);
            for (int input = 0; input <= initial; input++) {
                for (int output = 0; output < slopes.length; output++) {
                    System.arraycopy(read[input], 2 * output, knots[input][output], 2 * knot, 2);
                }
            }
            advance = knot > 0 && knot % cells == 0 ? Dense.times(advance, advance) : advance;
            motion = Dense.times(motion, advance);
        }
        for (double[][] ofInput : knots) {
            Arrays.setAll(ofInput, output -> Dense.largest(ofInput[output]) == 0 ? new double[0] : ofInput[output]);
        }
    }

    /** A cubic over two cells errs sixteen times as much as over one. */
    private boolean isAccurate() {
        return Arrays.stream(knots).allMatch(ofInput -> skippedKnotError(ofInput) <= 16 * ACCURACY * largest(ofInput));
    }

    /** The most by which a cubic over two cells misses the knot between them. */
    private double skippedKnotError(double[][] ofInput) {
        double error = 0;
        for (double[] table : ofInput) {
            for (int at = 0; at + 4 < table.length; at += 4) {
                double middle =
                        (table[at] + table[at + 4]) / 2 + cellLength(at / 2) * (table[at + 1] - table[at + 5]) / 4;
                error = Math.max(error, Math.abs(middle - table[at + 2]));
            }
        }
        return error;
    }

    private static double largest(double[][] ofInput) {
        return Arrays.stream(ofInput).mapToDouble(Dense::largest).max().orElse(0);
    }

    private double cellLength(int cell) {
        return firstBlock / cells * (1 << (cell / cells));
    }

    /** The shortest time in which a step response makes a turn of any size. */
    private double shortestSwing() {
        double shortest = Double.POSITIVE_INFINITY;
        for (int input = 0; input < initial; input++) {
            double noticeable = 0.1 * largest(knots[input]);
            for (double[] table : knots[input]) {
                double since = 0;
                double turnedAt = 0;
                for (int at = 2; at < table.length; at += 2) {
                    since += cellLength(at / 2 - 1);
                    if (table[at + 1] * table[at - 1] < 0 && Math.abs(table[at] - turnedAt) > noticeable) {
                        shortest = Math.min(shortest, since);
                        since = 0;
                        turnedAt = table[at];
                    }
                }
            }
        }
        return shortest;
    }

    boolean affects(int input, int output) {
        return knots[input][output].length > 0;
    }

    /** The jump in the output's slope at a unit step. */
    double kink(int input, int output) {
        return input != initial && affects(input, output) ? knots[input][output][1] : 0;
    }

    /** A time since the step, on a scale where block b runs from {@code 2^b} to {@code 2^(b + 1)}. */
    private double place(double elapsed) {
        return (elapsed < problem.horizon() ? elapsed : problem.horizon()) * perFirstBlock + 1;
    }

    /** Adds {@code factor} times the response, this long after the step, to the sum. */
    void add(int input, int output, double elapsed, double factor, Sum sum) {
        double[] table = knots[input][output];
        if (elapsed < 0 || table.length == 0) {
            return;
        }
        double place = place(elapsed);
        int block = Math.getExponent(place);
        double within = place * cellsPerPlace[block] - cells;
        int cell = (int) within;
        double share = within - cell;
        double length = cellLengths[block];
        int at = 2 * (block * cells + cell);
        double rise = table[at + 2] - table[at];
        double first = length * table[at + 1];
        double cubic = first + length * table[at + 3] - 2 * rise;
        double square = rise - first - cubic;
        double rate = cellRates[block];
        sum.value += factor * (table[at] + share * (first + share * (square + share * cubic)));
        sum.slope += factor * rate * (first + share * (2 * square + 3 * share * cubic));
        sum.curvature += factor * rate * rate * (2 * square + 6 * share * cubic);
    }

    /** How far the response to an input may be from its table. */
    double error(int input) {
        return errors[input];
    }

    /** A bound on the size of the table's second derivative, from this long after the step onwards. */
    double sharpestFrom(int input, int output, double elapsed) {
        if (sharpest[input][output] == null) {
            double[] table = knots[input][output];
            double[] bounds = new double[table.length / 2];
            for (int cell = bounds.length - 2; cell >= 0; cell--) {
                int at = 2 * cell;
                // A cubic's second derivative is greatest at an end.
                double chord = (table[at + 2] - table[at]) / cellLength(cell);
                double first = 6 * chord - 4 * table[at + 1] - 2 * table[at + 3];
                double last = 6 * chord - 2 * table[at + 1] - 4 * table[at + 3];
                bounds[cell] = Math.max(bounds[cell + 1], Math.max(Math.abs(first), Math.abs(last)) / cellLength(cell));
            }
            sharpest[input][output] = bounds;
        }
        double place = place(Math.max(0, elapsed));
        int block = Math.getExponent(place);
        return sharpest[input][output][block * cells + (int) (place * cellsPerPlace[block] - cells)];
    }

    /** The response at {@code (n + phase / PHASES) × spacing} for each n, without a tail of zeros. */
    float[] sampled(int input, int output, int phase) {
        if (sampled[input][output] == null) {
            sampled[input][output] = new float[PHASES][];
        }
        if (sampled[input][output][phase] == null) {
            float[] samples = new float[(int) (problem.horizon() / spacing) + 1];
            double negligible = 1e-4 * Dense.largest(knots[input][output]);
            int length = 0;
            for (int n = 0; n < samples.length; n++) {
                Sum sum = new Sum();
                add(input, output, (n + (double) phase / PHASES) * spacing, 1, sum);
                samples[n] = (float) sum.value;
                length = Math.abs(sum.value) > negligible ? n + 1 : length;
            }
            sampled[input][output][phase] = Arrays.copyOf(samples, length);
        }
        return sampled[input][output][phase];
    }
}
