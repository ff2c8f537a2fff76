package io.headgate.solvers.process;

/**
 * The plant at steady state.
 *
 * @param outputs the measured ones, averaged
 * @param errors the standard error of each average
 */
public record Observation(double[] setPoints, double[] outputs, double[] errors) {}
