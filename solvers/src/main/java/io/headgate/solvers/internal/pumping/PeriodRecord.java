package io.headgate.solvers.internal.pumping;

import io.headgate.solvers.internal.hydraulics.Simulation;
import io.headgate.solvers.internal.hydraulics.Snapshot;
import java.util.Arrays;
import java.util.stream.Stream;

/** What the simulations of one period showed. A slack is the least height, in any scenario, by which a limit was kept. */
final class PeriodRecord {
    /** By scenario: the state at the period's end. */
    final Snapshot[] ends;
    /** By tank, in the forecast. */
    final double[] endLevel;

    final Slacks aboveFloor;
    final Slacks belowTop;
    /** By watched node. */
    final Slacks pressure;

    /** In the forecast, by the {@link Reckoning}'s gauge and by slot of the period. */
    final double[][] draws;

    int unbalancedSteps;
    /** From the start of the schedule to the end of this period. */
    double costSoFar;

    double breachSoFar;

    static final class Slacks {
        final double[] metres;
        final int[] time;

        Slacks(int size) {
            metres = new double[size];
            time = new int[size];
        }

        void note(int index, double slack, int when) {
            if (slack < metres[index]) {
                metres[index] = slack;
                time[index] = when;
            }
        }
    }

    PeriodRecord(Layout layout, Simulation simulation) {
        ends = Stream.generate(simulation::snapshot)
                .limit(layout.problem.scenarios().size())
                .toArray(Snapshot[]::new);
        endLevel = new double[layout.tanks.length];
        aboveFloor = new Slacks(endLevel.length);
        belowTop = new Slacks(endLevel.length);
        pressure = new Slacks(layout.watched.length);
        draws = new double[layout.reckoning.gauges][layout.grid.slotsPerPeriod()];
    }

    void clear() {
        Arrays.fill(aboveFloor.metres, Double.POSITIVE_INFINITY);
        Arrays.fill(belowTop.metres, Double.POSITIVE_INFINITY);
        Arrays.fill(pressure.metres, Double.POSITIVE_INFINITY);
        unbalancedSteps = 0;
        for (double[] bySlot : draws) {
            Arrays.fill(bySlot, 0);
        }
    }

    /** Each tank counts, and the worst node of each zone, so that a shortfall which cannot be helped hides few others. */
    double breach(Layout layout) {
        double breach = unbalancedSteps;
        for (int tank = 0; tank < endLevel.length; tank++) {
            breach +=
                    layout.levelBreach(tank, aboveFloor.metres[tank]) + layout.levelBreach(tank, belowTop.metres[tank]);
        }
        double worst = 0;
        for (int i = 0; i < layout.watched.length; i++) {
            worst = pressure.metres[i] < worst ? pressure.metres[i] : worst;
            if (i + 1 == layout.watched.length || layout.watchedZone[i + 1] != layout.watchedZone[i]) {
                breach += Layout.pressureBreach(worst);
                worst = 0;
            }
        }
        return breach;
    }
}
