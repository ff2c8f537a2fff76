package io.headgate.app.network;

import io.headgate.schemas.PlanSeries;
import io.headgate.solvers.internal.pumping.TimeGrid;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A steered link's runs as a schedule carries them: as a share of each step, and to the minute. */
final class RunningSeries {
    static final String QUANTITY = "running";

    private RunningSeries() {}

    /** A link runs in each slot in which its speed is above zero. */
    static PlanSeries of(String asset, double[] speeds, TimeGrid grid) {
        int slots = grid.slotsPerPeriod();
        List<Double> shares = IntStream.range(0, grid.periods())
                .mapToObj(step -> 100.0
                        * Arrays.stream(speeds, step * slots, (step + 1) * slots)
                                .filter(speed -> speed > 0)
                                .count()
                        / slots)
                .toList();
        IntPredicate runs = slot -> slot >= 0 && slot < speeds.length && speeds[slot] > 0;
        List<Integer> switches = IntStream.rangeClosed(0, speeds.length)
                .filter(slot -> runs.test(slot) != runs.test(slot - 1))
                .mapToObj(slot -> slot * grid.slotSeconds() / 60)
                .toList();
        return new PlanSeries(asset, QUANTITY, "%", shares, shares, shares, switches, null);
    }
}
