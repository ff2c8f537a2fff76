package io.headgate.solvers.internal.hydraulics;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The water in the tanks: their heads, and when each will be full or empty. */
final class Tanks {
    /** In m³/s. A tank that moves more slowly is still. */
    private static final double STILL = 1e-6 * Feet.CUBIC_FOOT;

    /** By tank: whether it stops at its top. One that does not rises as if its walls went on, so that a search sees by how much. */
    final boolean[] stopsWhenFull;

    final boolean[] stopsWhenEmpty;

    /** By tank: the times at which it is shut off and opened again, in turn. */
    private final int[][] isolations;

    private final HydraulicNode.Tank[] tanks;
    private final Snapshot state;
    private final double[] heads;
    private final int firstHead;
    private final Curve[] levelByVolume;
    private final double[] minVolume;
    private final double[] maxVolume;

    Tanks(PreparedModel prepared, Snapshot state, double[] heads) {
        this.state = state;
        this.heads = heads;
        tanks = prepared.tanks;
        firstHead = prepared.unknowns;
        levelByVolume =
                Arrays.stream(tanks).map(tank -> tank.volumeByLevel().inverse()).toArray(Curve[]::new);
        minVolume = Arrays.stream(tanks)
                .mapToDouble(tank -> tank.volumeAt(tank.minLevel()))
                .toArray();
        maxVolume = Arrays.stream(tanks)
                .mapToDouble(tank -> tank.volumeAt(tank.maxLevel()))
                .toArray();
        isolations = new int[tanks.length][0];
        stopsWhenFull = new boolean[tanks.length];
        Arrays.fill(stopsWhenFull, true);
        stopsWhenEmpty = stopsWhenFull.clone();
    }

    double level(int tank) {
        return levelByVolume[tank].extendedAt(state.volume[tank]);
    }

    void writeHeads() {
        for (int tank = 0; tank < tanks.length; tank++) {
            heads[firstHead + tank] = tanks[tank].elevation() + level(tank);
        }
    }

    void isolate(int tank, int from, int to) {
        isolations[tank] = IntStream.concat(Arrays.stream(isolations[tank]), IntStream.of(from, to))
                .toArray();
    }

    void endIsolations() {
        Arrays.fill(isolations, new int[0]);
    }

    boolean isIsolated(int tank, int time) {
        for (int i = 0; i < isolations[tank].length; i += 2) {
            if (time >= isolations[tank][i] && time < isolations[tank][i + 1]) {
                return true;
            }
        }
        return false;
    }

    boolean refusesInflow(int tank) {
        return (stopsWhenFull[tank] && !tanks[tank].overflows() && state.volume[tank] >= maxVolume[tank])
                || isIsolated(tank, state.time);
    }

    boolean refusesOutflow(int tank) {
        return (stopsWhenEmpty[tank] && state.volume[tank] <= minVolume[tank]) || isIsolated(tank, state.time);
    }

    /** Seconds until it holds this volume at its present inflow; negative or infinite if it never will. */
    double secondsUntil(int tank, double volume) {
        double inflow = state.tankInflow[tank];
        return Math.abs(inflow) > STILL ? (volume - state.volume[tank]) / inflow : Double.POSITIVE_INFINITY;
    }

    double secondsToFill(int tank) {
        return state.tankInflow[tank] > STILL ? secondsUntil(tank, maxVolume[tank]) : Double.NaN;
    }

    double secondsToDrain(int tank) {
        return state.tankInflow[tank] < -STILL ? secondsUntil(tank, minVolume[tank]) : Double.NaN;
    }

    /** Shortens a step so that it ends when the first tank is full or empty, or is shut off or opened. */
    int cutShort(int step) {
        int seconds = step;
        for (int tank = 0; tank < tanks.length; tank++) {
            for (int time : isolations[tank]) {
                seconds = sooner(seconds, (double) time - state.time);
            }
            boolean filling = state.tankInflow[tank] > 0;
            if (filling ? stopsWhenFull[tank] : stopsWhenEmpty[tank]) {
                double until = secondsUntil(tank, filling ? maxVolume[tank] : minVolume[tank]);
                // A tank that is a moment from empty must not give water for a whole step. One a moment from full
                // spills, as in EPANET.
                seconds = sooner(seconds, !filling && until > 0 ? Math.max(1, until) : until);
            }
        }
        return seconds;
    }

    /** Time moves in whole seconds, so an event counts if it is at least half a second away. */
    static int sooner(int step, double eventSeconds) {
        return eventSeconds >= 0.5 && eventSeconds < step ? (int) (eventSeconds + 0.5) : step;
    }

    /** One step of Euler's method. A tank that is within a second of its limit has reached it. */
    void fill(int seconds) {
        for (int tank = 0; tank < tanks.length; tank++) {
            double inflow = state.tankInflow[tank];
            double volume = state.volume[tank] + inflow * seconds;
            if (stopsWhenFull[tank] && volume + inflow >= maxVolume[tank]) {
                volume = maxVolume[tank];
            } else if (stopsWhenEmpty[tank] && volume + inflow <= minVolume[tank]) {
                volume = minVolume[tank];
            }
            state.volume[tank] = volume;
        }
        writeHeads();
    }
}
