package io.headgate.solvers.internal.pumping;

/** Where a candidate differs from the schedule that it was made from. */
final class Change {
    static final int MAX_LEVERS = 2;

    final int[] levers = new int[MAX_LEVERS];
    int count;
    int fromSlot;
    int toSlot;

    void clear() {
        count = 0;
        fromSlot = Integer.MAX_VALUE;
        toSlot = 0;
    }

    void add(int lever, int from, int to) {
        fromSlot = Math.min(fromSlot, from);
        toSlot = Math.max(toSlot, to);
        for (int i = 0; i < count; i++) {
            if (levers[i] == lever) {
                return;
            }
        }
        levers[count++] = lever;
    }
}
