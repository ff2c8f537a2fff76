package io.headgate.app.process;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;

/**
 * Von Neumann's ratio test, as Cao and Rhinehart use it. Half the mean squared difference of successive samples estimates
 * the noise's variance whatever the trend, while the ordinary variance grows with the trend. At steady state their ratio
 * is near 1.
 */
final class SteadyState {
    /** White noise passes about 19 times in 20 on twelve samples. A ramp of three standard deviations fails about half the time. */
    private static final double LARGEST_RATIO = 1.8;

    private SteadyState() {}

    /** Changes within the resolution are no trend, however smooth. */
    static boolean holds(double[] samples, double resolution) {
        DoubleSummaryStatistics range = Arrays.stream(samples).summaryStatistics();
        return range.getMax() - range.getMin() <= resolution
                || variance(samples) <= LARGEST_RATIO * noiseVariance(samples);
    }

    static double variance(double[] samples) {
        double mean = Arrays.stream(samples).average().orElseThrow();
        return Arrays.stream(samples)
                        .map(sample -> (sample - mean) * (sample - mean))
                        .sum()
                / (samples.length - 1);
    }

    static double noiseVariance(double[] samples) {
        return IntStream.range(1, samples.length)
                        .mapToDouble(i -> Math.pow(samples[i] - samples[i - 1], 2))
                        .average()
                        .orElseThrow()
                / 2;
    }
}
