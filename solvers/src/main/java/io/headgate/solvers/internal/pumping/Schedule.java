package io.headgate.solvers.internal.pumping;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/** For each lever, the slots in which it is on. */
public final class Schedule {
    final int slots;

    private final BitSet[] on;

    /** Everything is off. */
    public Schedule(int levers, int slots) {
        this.slots = slots;
        on = Stream.generate(() -> new BitSet(slots)).limit(levers).toArray(BitSet[]::new);
    }

    /**
     * Runs each lever for a share of each step, next to the run before it if there is one, and otherwise at the step's end.
     *
     * @param duties by lever and step
     */
    public static Schedule ofDuties(TimeGrid grid, int stepSeconds, List<double[]> duties) {
        Schedule schedule = new Schedule(duties.size(), grid.slots());
        double slotsPerStep = (double) stepSeconds / grid.slotSeconds();
        for (int lever = 0; lever < duties.size(); lever++) {
            BitSet on = schedule.of(lever);
            double owed = 0;
            for (int step = 0; step < duties.get(lever).length; step++) {
                int from = (int) Math.min(grid.slots(), step * slotsPerStep);
                int to = (int) Math.min(grid.slots(), (step + 1) * slotsPerStep);
                owed += slotsPerStep * (duties.get(lever)[step] > 0 ? Math.min(1, duties.get(lever)[step]) : 0);
                int length = (int) Math.max(0, Math.min(to - from, Math.round(owed)));
                owed -= length;
                int start = from > 0 && on.get(from - 1) ? from : to - length;
                on.set(start, start + length);
            }
        }
        return schedule;
    }

    /** The schedule's own bits, through which it can be changed. */
    public BitSet of(int lever) {
        return on[lever];
    }

    /** Each run as its first slot, and the slot after its last. */
    public List<int[]> runs(int lever) {
        List<int[]> runs = new ArrayList<>();
        for (int from = on[lever].nextSetBit(0); from >= 0; from = on[lever].nextSetBit(on[lever].nextClearBit(from))) {
            runs.add(new int[] {from, on[lever].nextClearBit(from)});
        }
        return runs;
    }

    public Schedule copy() {
        Schedule copy = new Schedule(on.length, slots);
        copy.take(this);
        return copy;
    }

    void take(Schedule other) {
        for (int lever = 0; lever < on.length; lever++) {
            take(other, lever);
        }
    }

    void take(Schedule other, int lever) {
        on[lever].clear();
        on[lever].or(other.on[lever]);
    }

    /** The first slot after this one in which a lever is otherwise, or else the {@code limit}. */
    int nextSwitch(int lever, int slot, int limit) {
        return next(on[lever], slot, !on[lever].get(slot), limit);
    }

    /** The first slot from this one that has this value, or else the {@code limit}. */
    static int next(BitSet bits, int from, boolean value, int limit) {
        int found = value ? bits.nextSetBit(from) : bits.nextClearBit(from);
        return found < 0 ? limit : Math.min(found, limit);
    }
}
