package io.headgate.solvers.channel;

import java.util.Arrays;

/** Every output at the responses' spacing, as a sum of steps. It shows where the peaks are, and proves nothing. */
final class Samples {
    private final StepResponses responses;
    private final double latest;
    private final double placesPerTime;
    private final double[][] levels;

    /** What has been added since an output was last read. Single precision halves the work, and its errors stay small. */
    private final float[][] changes;

    /** By output: the range of samples that have changes. */
    private final int[] changedFrom;

    private final int[] changedTo;
    private final float[] aligned;

    Samples(SchedulingProblem problem, StepResponses responses) {
        this.responses = responses;
        latest = problem.horizon() + responses.spacing;
        placesPerTime = StepResponses.PHASES / responses.spacing;
        int outputs = problem.system().outputs().length;
        int count = (int) (problem.horizon() / responses.spacing) + 1;
        levels = new double[outputs][count];
        changes = new float[outputs][count];
        aligned = new float[count];
        changedFrom = new int[outputs];
        changedTo = new int[outputs];
    }

    /** The nearest place to a time at which a step can be added. Places count phases of a sample from time 0. */
    int placeOf(double time) {
        return (int) ((time < latest ? time : latest) * placesPerTime + 0.5);
    }

    /** Adds the response to a step, and returns how many samples that changed. */
    int addStep(int input, int place, double size) {
        int changed = 0;
        int first = (place + StepResponses.PHASES - 1) / StepResponses.PHASES;
        int phase = first * StepResponses.PHASES - place;
        for (int output = 0; output < levels.length && first < aligned.length; output++) {
            if (responses.affects(input, output)) {
                float[] response = responses.sampled(input, output, phase);
                int end = Math.min(first + response.length, aligned.length);
                // The compiler uses vector instructions only where both arrays have the same index.
                System.arraycopy(response, 0, aligned, first, end - first);
                addScaled(changes[output], (float) size, aligned, first, end);
                changedFrom[output] = Math.min(changedFrom[output], first);
                changedTo[output] = Math.max(changedTo[output], end);
                changed += end - first;
            }
        }
        return changed;
    }

    /** Takes every step away. */
    void clear() {
        for (int output = 0; output < levels.length; output++) {
            Arrays.fill(of(output), 0);
        }
    }

    private static void addScaled(float[] sum, float factor, float[] row, int from, int to) {
        for (int n = from; n < to; n++) {
            sum[n] += factor * row[n];
        }
    }

    /** The output at each multiple of the spacing, in an array that later calls reuse. */
    double[] of(int output) {
        if (changedFrom[output] < changedTo[output]) {
            takeInChanges(output);
        }
        return levels[output];
    }

    private void takeInChanges(int output) {
        double[] row = levels[output];
        float[] change = changes[output];
        int end = changedTo[output];
        for (int n = changedFrom[output]; n < end; n++) {
            row[n] += change[n];
        }
        Arrays.fill(change, changedFrom[output], end, 0);
        changedFrom[output] = row.length;
        changedTo[output] = 0;
    }
}
