package io.headgate.solvers.process;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;

/** Finds the units that connections join. */
final class UnitGroups {
    private UnitGroups() {}

    /** By unit: the first of the units that it is joined to. */
    static int[] of(List<Unit> units) {
        int[] first = IntStream.range(0, units.size()).toArray();
        for (int unit = 0; unit < first.length; unit++) {
            Collection<String> feeding = units.get(unit).inputs().values();
            for (int other = 0; other < first.length; other++) {
                if (units.get(other).outputs().stream().map(Unit.Output::name).anyMatch(feeding::contains)) {
                    int kept = Math.min(first[unit], first[other]);
                    int merged = Math.max(first[unit], first[other]);
                    Arrays.setAll(first, i -> first[i] == merged ? kept : first[i]);
                }
            }
        }
        return first;
    }
}
