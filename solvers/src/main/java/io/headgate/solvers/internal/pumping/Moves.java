package io.headgate.solvers.internal.pumping;

import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Makes random changes to a schedule. A good schedule lies against its limits, where almost any change in the water
 * pumped is worse, so most changes take back elsewhere what they add.
 */
final class Moves {
    private static final int LONGEST_SECONDS = 5 * HydraulicModel.HOUR;

    private final Layout layout;
    private final SplittableRandom random;
    private final Schedule schedule;
    private final Change change;
    private final int slots;
    /** Sizes from one slot to the longest, evenly spread on a logarithmic scale. */
    private final int[] sizes;

    private int runFrom;
    private int runTo;

    /** It changes this schedule, and says where in this change. */
    Moves(Layout layout, SplittableRandom random, Schedule schedule, Change change) {
        this.layout = layout;
        this.random = random;
        this.schedule = schedule;
        this.change = change;
        slots = schedule.slots;
        double longest = Math.max(2, (double) LONGEST_SECONDS / layout.grid.slotSeconds());
        sizes = IntStream.range(0, 64)
                .map(i -> (int) StrictMath.pow(longest, i / 64.0))
                .toArray();
    }

    /** The change is empty if the move happened to alter nothing. */
    void make() {
        change.clear();
        int lever = random.nextInt(layout.levers.length);
        int sort = random.nextInt(100);
        if (sort < 10) {
            shiftRun(lever);
        } else if (sort < 20) {
            swapWithinStation(lever);
        } else {
            int added = sort < 70
                    ? stretch(lever, random.nextBoolean() ? size() : -size(), random.nextInt(4) == 0)
                    : sort < 85 ? paintAnywhere(lever) : dropRunOrRest(lever);
            if (added != 0 && random.nextInt(10) < 7) {
                makeUpFor(lever, added);
            }
        }
    }

    private int size() {
        return sizes[random.nextInt(sizes.length)];
    }

    private void makeUpFor(int lever, int added) {
        int choice = random.nextInt(10);
        int other = choice < 5 ? lever : choice < 8 ? neighbour(lever) : random.nextInt(layout.levers.length);
        // Another station may be a booster that draws on this one, and then it needs more as well.
        double ratio = (random.nextBoolean() ? 1 : 0.4 + 1.3 * random.nextDouble()) * (choice == 9 ? 1 : -1);
        int wanted = (int) Math.round(added * ratio);
        if (random.nextInt(8) == 0) {
            paintAnywhere(other, Math.abs(wanted), wanted > 0);
        } else {
            stretch(other, wanted, false);
        }
    }

    private int neighbour(int lever) {
        int[] station = layout.stations[layout.stationOf[lever]];
        return station[random.nextInt(station.length)];
    }

    /** Lengthens or shortens a run at one end. Prices change on the hour, so that end may be {@code rounded} to a period. */
    private int stretch(int lever, int by, boolean rounded) {
        if (!pickRun(lever, true)) {
            return by > 0 ? paintAnywhere(lever, by, true) : 0;
        }
        boolean atEnd = (by > 0 && (runFrom == 0 || runTo == slots)) ? runFrom == 0 : random.nextBoolean();
        int edge = atEnd ? runTo : runFrom;
        int moved = edge + (atEnd ? by : -by);
        if (rounded) {
            int period = layout.grid.slotsPerPeriod();
            moved = period * Math.floorDiv(moved + (moved > edge ? period - 1 : 0), period);
        }
        moved = atEnd ? Math.max(runFrom, moved) : Math.min(runTo, moved);
        return paint(lever, Math.min(edge, moved), Math.max(edge, moved), by > 0);
    }

    private void shiftRun(int lever) {
        if (pickRun(lever, random.nextInt(3) > 0)) {
            boolean on = schedule.of(lever).get(runFrom);
            int by = random.nextInt(5) == 0 ? random.nextInt(slots) - runFrom : random.nextBoolean() ? size() : -size();
            paint(lever, runFrom, runTo, !on);
            paint(lever, runFrom + by, runTo + by, on);
        }
    }

    private int paintAnywhere(int lever) {
        int length = size();
        int from = random.nextInt(slots);
        return paint(lever, from, from + length, !schedule.of(lever).get(from));
    }

    private int paintAnywhere(int lever, int length, boolean on) {
        int from = random.nextInt(slots) - length / 2;
        return paint(lever, from, from + length, on);
    }

    private int dropRunOrRest(int lever) {
        boolean run = random.nextBoolean();
        return pickRun(lever, run) ? paint(lever, runFrom, runTo, !run) : 0;
    }

    /** Two pumps of a station exchange their work, in one run or from then on. Equal pumps can so share out their starts. */
    private void swapWithinStation(int lever) {
        int other = neighbour(lever);
        if (other == lever || !pickRun(lever, random.nextBoolean())) {
            return;
        }
        int from = random.nextInt(4) == 0 ? random.nextInt(runFrom, runTo) : runFrom;
        int end = random.nextBoolean() ? runTo : slots;
        for (int to; from < end; from = to) {
            to = Math.min(schedule.nextSwitch(lever, from, end), schedule.nextSwitch(other, from, end));
            boolean on = schedule.of(lever).get(from);
            paint(lever, from, to, schedule.of(other).get(from));
            paint(other, from, to, on);
        }
    }

    /** Chooses one of a lever's runs, or of its rests, if it has any. */
    private boolean pickRun(int lever, boolean on) {
        BitSet bits = schedule.of(lever);
        int seen = 0;
        for (int from = Schedule.next(bits, 0, on, slots); from < slots; ) {
            int to = Schedule.next(bits, from, !on, slots);
            if (random.nextInt(++seen) == 0) {
                runFrom = from;
                runTo = to;
            }
            from = Schedule.next(bits, to, on, slots);
        }
        return seen > 0;
    }

    /** Returns by how many slots the lever is on for longer. */
    private int paint(int lever, int from, int to, boolean on) {
        BitSet bits = schedule.of(lever);
        int end = Math.min(slots, to);
        int first = Schedule.next(bits, Math.max(0, from), !on, slots);
        if (first >= end) {
            return 0;
        }
        int before = bits.cardinality();
        bits.set(first, end, on);
        layout.levers[lever].rules().hold(bits);
        change.add(lever, first, end);
        return bits.cardinality() - before;
    }
}
