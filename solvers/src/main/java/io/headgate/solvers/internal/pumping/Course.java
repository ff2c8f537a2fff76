package io.headgate.solvers.internal.pumping;

/** What {@link Obligations} are judged on: each circuit's kW and each source's m³/s by slot, and the levels by period. */
final class Course {
    /** By the {@link Reckoning}'s gauge, and by slot. */
    final double[][] draws;

    /** At the start and then at each period's end, by tank. */
    final double[][] levels;

    Course(Layout layout) {
        draws = new double[layout.reckoning.gauges][layout.grid.slots()];
        levels = new double[layout.grid.periods() + 1][layout.tanks.length];
    }

    void takeDraws(Course other) {
        for (int gauge = 0; gauge < draws.length; gauge++) {
            System.arraycopy(other.draws[gauge], 0, draws[gauge], 0, draws[gauge].length);
        }
    }
}
