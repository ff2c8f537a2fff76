package io.headgate.solvers.internal.hydraulics;

import java.util.Arrays;

/**
 * The price of a kWh, in steps that repeat.
 *
 * @param offsetSeconds how far into the steps the simulation starts
 */
public record Prices(double[] perKwh, int stepSeconds, int offsetSeconds) {
    public static Prices flat(double perKwh) {
        return new Prices(new double[] {perKwh}, HydraulicModel.DAY, 0);
    }

    public boolean varies() {
        return Arrays.stream(perKwh).anyMatch(price -> price != perKwh[0]);
    }

    /** What it costs to draw one kW between two times. */
    public double costOfKilowatt(int from, int to) {
        double sum = 0;
        int end = to + offsetSeconds;
        for (int time = from + offsetSeconds; time < end; ) {
            int step = Math.floorDiv(time, stepSeconds);
            int next = Math.min(end, (step + 1) * stepSeconds);
            sum += perKwh[Math.floorMod(step, perKwh.length)] * (next - time);
            time = next;
        }
        return sum / HydraulicModel.HOUR;
    }
}
