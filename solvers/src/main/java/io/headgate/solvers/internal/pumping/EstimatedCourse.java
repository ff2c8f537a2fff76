package io.headgate.solvers.internal.pumping;

import java.util.Arrays;
import java.util.BitSet;

/** A simulated {@link Course}, with what each station would draw otherwise in the slots in which a candidate differs. */
final class EstimatedCourse {
    private final Layout layout;
    private final PeriodResponse[] responses;
    private Course accepted;
    private Course tried;

    /** By station and slot: its combination in the accepted schedule. */
    private final int[][] combinations;

    /** By station of the change, and by slot. */
    private final int[][] triedCombinations;

    EstimatedCourse(Layout layout, PeriodResponse[] responses, Course simulated, Schedule schedule) {
        this.layout = layout;
        this.responses = responses;
        accepted = new Course(layout);
        tried = new Course(layout);
        accepted.takeDraws(simulated);
        tried.takeDraws(simulated);
        accepted.levels[0] = simulated.levels[0];
        tried.levels[0] = simulated.levels[0];
        combinations = new int[layout.stations.length][schedule.slots];
        triedCombinations = new int[Change.MAX_LEVERS][schedule.slots];
        for (int station = 0; station < combinations.length; station++) {
            combine(schedule, station, 0, schedule.slots, combinations[station]);
        }
    }

    private void combine(Schedule schedule, int station, int from, int to, int[] bySlot) {
        Arrays.fill(bySlot, from, to, 0);
        int[] levers = layout.stations[station];
        for (int i = 0; i < levers.length; i++) {
            BitSet on = schedule.of(levers[i]);
            for (int slot = on.nextSetBit(from); slot >= 0 && slot < to; slot = on.nextSetBit(slot)) {
                for (int end = Math.min(to, on.nextClearBit(slot)); slot < end; slot++) {
                    bySlot[slot] |= 1 << i;
                }
            }
        }
    }

    /** The course that was last tried out, whose levels are for the caller to fill in. */
    Course tried() {
        return tried;
    }

    void tryOut(Schedule candidate, int[] stations, int count, int from, int to) {
        tried.takeDraws(accepted);
        for (int i = 0; i < count; i++) {
            int[] before = combinations[stations[i]];
            int[] now = triedCombinations[i];
            combine(candidate, stations[i], from, to, now);
            for (int slot = from; slot < to; slot++) {
                if (now[slot] != before[slot]) {
                    double[][] draws = responses[slot / layout.grid.slotsPerPeriod()].draws[stations[i]];
                    for (int gauge = 0; gauge < tried.draws.length; gauge++) {
                        tried.draws[gauge][slot] += draws[now[slot]][gauge] - draws[before[slot]][gauge];
                    }
                }
            }
        }
    }

    /** Takes the arguments of the last try. */
    void accept(int[] stations, int count, int from, int to) {
        for (int i = 0; i < count; i++) {
            System.arraycopy(triedCombinations[i], from, combinations[stations[i]], from, to - from);
        }
        Course spare = accepted;
        accepted = tried;
        tried = spare;
    }
}
