package io.headgate.solvers.channel;

import io.headgate.solvers.InvalidModelException;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * {@code x' = dynamics x + inputs v}, with the outputs {@code outputs x} to be kept between limits. Arrays are not copied.
 *
 * @param inputs as {@code [state][input]}
 * @param outputs as {@code [output][state]}
 */
public record LinearSystem(double[][] dynamics, double[][] inputs, double[][] outputs, double[] low, double[] high) {
    /**
     * Checks the sizes and the limits, but not that the system is stable.
     *
     * @throws InvalidModelException if the sizes disagree, or an output has no finite band
     */
    public LinearSystem {
        int states = dynamics.length;
        boolean fits = states > 0
                && inputs.length == states
                && outputs.length > 0
                && low.length == outputs.length
                && high.length == outputs.length
                && Stream.of(dynamics, outputs).flatMap(Arrays::stream).allMatch(row -> row.length == states)
                && Arrays.stream(inputs).allMatch(row -> row.length == inputs[0].length);
        if (!fits) {
            throw new InvalidModelException(
                    "dynamics",
                    "the sizes disagree: " + states + " states, " + inputs.length + " input rows, " + outputs.length
                            + " outputs, and " + low.length + " and " + high.length + " limits.",
                    "Give a column of dynamics and outputs and a row of inputs for each state, and two limits for each output.");
        }
        for (int output = 0; output < low.length; output++) {
            if (!(low[output] < high[output] && Double.isFinite(high[output] - low[output]))) {
                throw new InvalidModelException(
                        "low/" + output,
                        "output " + output + " has no band between its limits.",
                        "Give finite limits, the low one below the high one.");
            }
        }
    }

    /**
     * This system with other limits, one of each for every output.
     *
     * @throws InvalidModelException if an output would have no finite band
     */
    public LinearSystem withLimits(double[] newLow, double[] newHigh) {
        return new LinearSystem(dynamics, inputs, outputs, newLow, newHigh);
    }

    int inputCount() {
        return inputs[0].length;
    }

    double band(int output) {
        return high[output] - low[output];
    }

    /** How far a level is beyond its high (side 1) or low (side -1) limit; negative inside. */
    double excess(int output, int side, double level) {
        return side > 0 ? level - high[output] : low[output] - level;
    }
}
