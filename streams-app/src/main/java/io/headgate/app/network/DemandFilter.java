package io.headgate.app.network;

import io.headgate.app.signal.Integral;
import io.headgate.app.signal.TimingError;
import io.headgate.app.stored.ZoneMemory;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * A zone's demand from its mass balance: what enters it, less what leaves, less the gain of its tanks.
 *
 * <p>Two errors would swamp that difference, and the filter learns the size of each from the data. A flow that is only
 * sampled hides when a pump switched, so a surprise in such a step is partly put down to that. Noise on a level is
 * smoothed by an alpha-beta filter, which delays water but loses none. With exact instruments the result is the plain
 * difference.
 */
final class DemandFilter {
    /** How far demand usually wanders in an hour, as a share of its mean. It sets how hard level noise is smoothed. */
    private static final double WANDER = 0.15;

    /** The statistics of the errors rest on about this many steps. */
    private static final double REMEMBERED_STEPS = 48;

    /** The weight of the latest day in the usual demand for an hour of the day. */
    private static final double DAILY_GAIN = 0.25;

    /** The share of a departure from the usual demand that is expected to last for another hour. */
    private static final double PERSISTENCE = 0.7;

    /** Flows are true means, not samples, if the levels show less than this share of the errors that samples would cause. */
    private static final double LEAST_SAMPLING_SHARE = 0.5;

    /** A negative demand is noise, and is carried forward, while the water owed is under this share of the storage. */
    private static final double MOST_OWED = 0.02;

    private final ZoneMemory.Builder memory;
    private final double hours;

    /**
     * One cycle of a zone, in m³ and m³/h.
     *
     * @param inflow the mean net flow through its meters
     * @param timing the error of the volume that this flow stands for, if it was only sampled
     * @param volume in its tanks, or NaN if they were not read in this cycle
     * @param volumeAgeHours how long before the cycle's end the volume was read
     */
    record Cycle(Instant end, int hourOfDay, double inflow, TimingError timing, double volume, double volumeAgeHours) {}

    DemandFilter(ZoneMemory before, double cycleHours) {
        memory = ZoneMemory.newBuilder(before);
        hours = cycleHours;
    }

    static ZoneMemory fresh(List<String> nodes) {
        return ZoneMemory.newBuilder()
                .setNodes(nodes)
                .setTime(Instant.EPOCH)
                .setVolume(Double.NaN)
                .setExpected(Double.NaN)
                .setUsualByHour(Collections.nCopies(24, Double.NaN))
                .build();
    }

    ZoneMemory memory() {
        return memory.build();
    }

    /** The mean demand since the tanks were last read, or NaN if this cycle does not tell. */
    double advance(Cycle cycle, double capacity) {
        if (Math.abs(Integral.hoursBetween(memory.getTime(), cycle.end) - hours) > 1e-6 || Double.isNaN(cycle.inflow)) {
            memory.setVolume(Double.NaN);
        }
        memory.setTime(cycle.end);
        boolean anchored = !Double.isNaN(memory.getVolume());
        double span = (anchored ? memory.getHoursSince() : 0) + hours;
        double inflow = (anchored ? memory.getInflowSince() : 0) + cycle.inflow * hours;
        TimingError timing = anchored
                ? new TimingError(memory.getTimingShortfallSince(), memory.getTimingVarianceSince()).plus(cycle.timing)
                : cycle.timing;
        if (Double.isNaN(cycle.volume)) {
            memory.setHoursSince(span)
                    .setInflowSince(inflow)
                    .setTimingShortfallSince(timing.shortfall())
                    .setTimingVarianceSince(timing.variance());
            return Double.NaN;
        }
        double expected = expected(cycle.hourOfDay);
        double drift = (cycle.inflow - expected) * cycle.volumeAgeHours;
        double volume = cycle.volume + (Double.isNaN(drift) ? 0 : drift);
        double drawn = inflow - (volume - memory.getVolume());
        memory.setVolume(volume)
                .setHoursSince(0)
                .setInflowSince(0)
                .setTimingShortfallSince(0)
                .setTimingVarianceSince(0);
        if (!anchored) {
            memory.setOwed(0).setLastChange(0);
            return Double.NaN;
        }
        if (Double.isNaN(expected)) {
            // A first step in which a pump switched at an unknown moment is no base for later ones.
            if (timing.variance() <= Math.pow(WANDER * drawn, 2)) {
                memory.setExpected(drawn / span)
                        .setLastUnsmoothed(drawn / span)
                        .setMeanSize(Math.abs(drawn / span))
                        .setSurpriseVariance(Math.pow(WANDER * drawn, 2))
                        .setHourOfDay(cycle.hourOfDay);
            }
            return Math.max(Math.min(0, drawn + Math.sqrt(12 * timing.variance())), drawn) / span;
        }
        drawn += missedInflow(drawn - expected * span, timing);
        double demand = smoothed(drawn, expected, span, capacity);
        rememberUsual(cycle.hourOfDay, demand, span);
        return demand;
    }

    /** The demand that the steps before suggest for this one. */
    private double expected(int hour) {
        double usual = memory.getUsualByHour().get(hour);
        double departure = memory.getExpected() - memory.getUsualByHour().get(memory.getHourOfDay());
        return Double.isNaN(usual + departure)
                ? memory.getExpected()
                : usual + Math.pow(PERSISTENCE, hours) * departure;
    }

    /** The inflow in m³ that sampling has missed, judged by how far the balance is from what was expected. */
    private double missedInflow(double surprise, TimingError timing) {
        double usual = memory.getSurpriseVariance();
        double kept = timing.shortfall() * timing.shortfall() > usual ? 1 - 1 / REMEMBERED_STEPS : 1;
        // A regression of the surprises on the shortfalls that samples would have: near 1 for samples, and 0 for means.
        memory.setShortfallsSeen(kept * memory.getShortfallsSeen() - surprise * timing.shortfall())
                .setShortfallsExpected(kept * memory.getShortfallsExpected() + timing.shortfall() * timing.shortfall());
        boolean sampled = timing.variance() > 0
                && memory.getShortfallsSeen() >= LEAST_SAMPLING_SHARE * memory.getShortfallsExpected();
        double left = sampled ? surprise + timing.shortfall() : surprise;
        if (!sampled || timing.variance() <= usual) {
            memory.setSurpriseVariance(usual + weight() * (left * left - usual));
        }
        double largest = Math.sqrt(3 * timing.variance());
        return sampled
                ? timing.shortfall()
                        - Math.max(-largest, Math.min(largest, left * timing.variance() / (timing.variance() + usual)))
                : 0;
    }

    /** The demand in m³/h, given the volume that was drawn by the levels as they were read. */
    private double smoothed(double drawn, double expected, double span, double capacity) {
        double change = drawn - memory.getLastUnsmoothed() * span;
        double weight = weight();
        // White noise of variance R on a level gives successive changes of the balance a covariance of -4R.
        double covariance = memory.getChangeCovariance()
                + weight * (change * memory.getLastChange() - memory.getChangeCovariance());
        double size = memory.getMeanSize() + weight * (Math.abs(expected) - memory.getMeanSize());
        double alpha = gain(WANDER * size * span * Math.sqrt(span), Math.sqrt(Math.max(0, -covariance / 4)));
        double surprise = memory.getOwed() + drawn - expected * span;
        double booked = expected * span + alpha * surprise;
        double owed = (1 - alpha) * surprise;
        double carried = Math.min(0, Math.max(booked, -MOST_OWED * capacity - owed));
        memory.setLastUnsmoothed(drawn / span)
                .setLastChange(change)
                .setChangeCovariance(covariance)
                .setMeanSize(size)
                .setOwed(owed + carried)
                .setExpected(expected + alpha * alpha / (2 - alpha) * surprise / span)
                .setSteps(Math.min(memory.getSteps() + 1, (int) REMEMBERED_STEPS));
        return (booked - carried) / span;
    }

    /** The steady gain of a Kalman filter on a level and its rate, from Kalata's tracking index. */
    private static double gain(double wander, double noise) {
        if (noise <= 1e-4 * wander || wander == 0) {
            return 1;
        }
        double index = wander / noise;
        double root = (4 + index - Math.sqrt(8 * index + index * index)) / 4;
        return 1 - root * root;
    }

    private double weight() {
        return 1.0 / Math.min(REMEMBERED_STEPS, memory.getSteps() + 2);
    }

    private void rememberUsual(int hour, double demand, double span) {
        List<Double> usual = new ArrayList<>(memory.getUsualByHour());
        double before = usual.get(hour);
        usual.set(hour, Double.isNaN(before) ? demand : before + DAILY_GAIN * Math.min(1, span) * (demand - before));
        memory.setUsualByHour(usual).setHourOfDay(hour);
    }
}
