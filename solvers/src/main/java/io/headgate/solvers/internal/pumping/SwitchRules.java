package io.headgate.solvers.internal.pumping;

import java.util.BitSet;
import java.util.Optional;

/**
 * The limits on how a lever switches. Times are slots from the start of the schedule.
 *
 * @param maxStarts in any {@code daySlots}
 * @param past what it did before; without that, the schedule repeats, and its end is joined to its start
 */
public record SwitchRules(int maxStarts, int daySlots, int minRunSlots, int minRestSlots, Optional<Past> past) {
    /**
     * What a lever that is under way brings into the schedule.
     *
     * @param starts rising, and below zero
     * @param lastSwitch when it was last switched
     * @param heldSlots for so long it is out of the schedule's hands, and is {@code heldOn} or off
     * @param barred the slots in which it must be off, unless it is held on
     */
    public record Past(boolean running, int[] starts, int lastSwitch, int heldSlots, boolean heldOn, BitSet barred) {}

    /** Puts back what a schedule may not change. */
    void hold(BitSet on) {
        if (past.isPresent()) {
            on.andNot(past.get().barred());
            on.set(0, past.get().heldSlots(), past.get().heldOn());
        }
    }

    public int starts(BitSet on, int slots) {
        int starts = 0;
        for (int from = on.nextSetBit(0); from >= 0; from = on.nextSetBit(on.nextClearBit(from))) {
            starts++;
        }
        return starts - (on.get(0) && wasOn(on, slots) ? 1 : 0);
    }

    private boolean wasOn(BitSet on, int slots) {
        return past.isPresent() ? past.get().running() : on.get(slots - 1);
    }

    /** Whether a lever keeps every limit, and leaves alone what is held. */
    public boolean allow(BitSet on, int slots) {
        BitSet held = (BitSet) on.clone();
        hold(held);
        return held.equals(on) && faults(on, slots) == 0;
    }

    /** How many starts, runs and rests break a limit. What is held is not the schedule's fault. */
    int faults(BitSet on, int slots) {
        int free = past.isPresent() ? past.get().heldSlots() : 0;
        boolean running = wasOn(on, slots);
        int since = past.isPresent()
                ? past.get().lastSwitch()
                : (running ? on.previousClearBit(slots - 1) : on.previousSetBit(slots - 1)) + 1 - slots;
        int faults = 0;
        for (int at = Schedule.next(on, 0, !running, slots); at < slots; at = Schedule.next(on, at, !running, slots)) {
            if (at >= free) {
                // A run that was under way before a bar was known may be cut short by it.
                boolean excused = running && since < free && nextBarred(at, slots) == at;
                faults += !excused && at - since < (running ? minRunSlots : minRestSlots) ? 1 : 0;
                faults += !running && startsInDayBefore(on, at, slots) >= maxStarts ? 1 : 0;
            }
            running = !running;
            since = at;
        }
        return faults;
    }

    private int nextBarred(int from, int slots) {
        return past.isPresent() ? Schedule.next(past.get().barred(), from, true, slots) : slots;
    }

    /** Where a run ends, or where the part of a rest ends in which the lever could be on instead. */
    private int endOfFlip(BitSet on, int from, int slots) {
        int to = Schedule.next(on, from, !on.get(from), slots);
        return on.get(from) ? to : Math.min(to, nextBarred(from, slots));
    }

    private int startsInDayBefore(BitSet on, int slot, int slots) {
        int count = 0;
        if (past.isPresent()) {
            for (int start : past.get().starts()) {
                count += start > slot - daySlots ? 1 : 0;
            }
        }
        for (int from = on.nextSetBit(0); from < slot; from = on.nextSetBit(on.nextClearBit(from))) {
            count += from > slot - daySlots && (from > 0 || !wasOn(on, slots)) ? 1 : 0;
        }
        return count;
    }

    /** Drops the shortest runs and rests until no limit is broken. */
    void mend(BitSet on, int slots) {
        hold(on);
        int free = past.map(Past::heldSlots).orElse(0);
        for (int faults = faults(on, slots); faults > 0; faults = faults(on, slots)) {
            int shortestFrom = free;
            long least = Long.MAX_VALUE;
            for (int from = free; from < slots; from = Schedule.next(on, from, !on.get(from), slots)) {
                int to = endOfFlip(on, from, slots);
                boolean switches =
                        to > from && (from > free || on.get(from) != (free > 0 ? on.get(free - 1) : wasOn(on, slots)));
                on.flip(from, to);
                long rank = (faults(on, slots) < faults ? 0L : slots) + to - from;
                on.flip(from, to);
                if (switches && rank < least) {
                    least = rank;
                    shortestFrom = from;
                }
            }
            on.flip(shortestFrom, endOfFlip(on, shortestFrom, slots));
        }
    }
}
