package io.headgate.solvers.channel;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The outputs as sums of the responses to steps, of which most stay put while a few move. What those that stay put add
 * at a time is remembered, since a descent asks about the same times again and again.
 */
final class EdgeSums {
    /** How many times are remembered for each output. A new one takes the place of whichever shares its slot. */
    private static final int SLOTS = 128;

    /** What the edges that stay put add at a time. It is out of date once the {@code version} has changed. */
    private record Held(long version, double time, StepResponses.Sum sum) {}

    private final StepResponses responses;
    private final int[] inputOf;
    private final double[] jump;
    private final double[] timeOf;

    /** By output: the edges that affect it, with the {@code movingCount} that are expected to move first. */
    private final int[][] affecting;

    private final int[][] movingFirst;
    private final int[] movingCount;
    private final Held[][] remembered;
    private boolean[] moving;
    private long version;

    /** The arrays are by edge, and are not copied. {@link #move} writes to {@code timeOf}. */
    EdgeSums(StepResponses responses, int outputs, int[] inputOf, double[] jump, double[] timeOf) {
        this.responses = responses;
        this.inputOf = inputOf;
        this.jump = jump;
        this.timeOf = timeOf;
        affecting = new int[outputs][];
        Arrays.setAll(
                affecting,
                output -> IntStream.range(0, inputOf.length)
                        .filter(edge -> responses.affects(inputOf[edge], output))
                        .toArray());
        movingFirst = Arrays.stream(affecting).map(int[]::clone).toArray(int[][]::new);
        movingCount = new int[outputs];
        remembered = new Held[outputs][SLOTS];
        moving = new boolean[inputOf.length];
    }

    /** Says which edges will move. It changes only the speed, and the order in which a sum is rounded. */
    void expectToMove(boolean[] edges) {
        moving = edges;
        version++;
        for (int output = 0; output < affecting.length; output++) {
            int front = 0;
            int back = affecting[output].length;
            for (int edge : affecting[output]) {
                movingFirst[output][moving[edge] ? front++ : --back] = edge;
            }
            movingCount[output] = front;
        }
    }

    void move(int edge, double time) {
        if (!moving[edge] && time != timeOf[edge]) {
            version++;
        }
        timeOf[edge] = time;
    }

    StepResponses.Sum at(int output, double time) {
        StepResponses.Sum held = held(output, time);
        StepResponses.Sum sum = sum(output, time, 0, movingCount[output]);
        sum.value += held.value;
        sum.slope += held.slope;
        sum.curvature += held.curvature;
        return sum;
    }

    private StepResponses.Sum held(int output, double time) {
        int slot = (int) ((long) (time / responses.spacing * StepResponses.PHASES) & (SLOTS - 1));
        Held held = remembered[output][slot];
        if (held == null || held.version() != version || held.time() != time) {
            held = new Held(version, time, sum(output, time, movingCount[output], movingFirst[output].length));
            remembered[output][slot] = held;
        }
        return held.sum();
    }

    private StepResponses.Sum sum(int output, double time, int from, int to) {
        StepResponses.Sum sum = new StepResponses.Sum();
        int[] edges = movingFirst[output];
        for (int i = from; i < to; i++) {
            int edge = edges[i];
            if (timeOf[edge] <= time) {
                responses.add(inputOf[edge], output, time - timeOf[edge], jump[edge], sum);
            }
        }
        return sum;
    }
}
