package io.headgate.solvers.internal.pumping;

import io.headgate.solvers.internal.hydraulics.Simulation;
import io.headgate.solvers.internal.hydraulics.Snapshot;
import java.util.Arrays;
import java.util.stream.Stream;

/** Scores a schedule by simulating it, from the first period in which it differs. */
final class SimulatedJudge implements Judge {
    /** A node that is cut off has a head of minus millions. It counts as this far short. */
    static final double WORST_PRESSURE_SLACK = -100;

    /** Of the accepted schedule. */
    final PeriodRecord[] periods;

    final Snapshot start;
    final Simulation simulation;

    private final Layout layout;
    private final PeriodRecord[] tried;
    private final boolean[] on;
    private final double[] kilowatts;
    private final int startTime;
    private final double[] readings;
    private final Course course;
    /** If no price is negative, a cost that has passed a ceiling stays past it. */
    private final boolean costOnlyGrows;

    private int firstTried;

    SimulatedJudge(Layout layout) {
        this.layout = layout;
        simulation = layout.problem.simulations().get();
        start = simulation.snapshot();
        startTime = simulation.time();
        periods = records();
        tried = records();
        on = new boolean[layout.levers.length];
        kilowatts = new double[layout.pumps.length];
        readings = new double[layout.reckoning.gauges];
        course = new Course(layout);
        Arrays.setAll(course.levels[0], simulation::level);
        costOnlyGrows = !layout.reckoning.givesCredit
                && Arrays.stream(layout.pumps)
                        .allMatch(
                                pump -> Arrays.stream(layout.pump(pump).prices().perKwh())
                                        .allMatch(price -> price >= 0));
    }

    private PeriodRecord[] records() {
        return Stream.generate(() -> new PeriodRecord(layout, simulation))
                .limit(layout.grid.periods())
                .toArray(PeriodRecord[]::new);
    }

    /** Simulates the whole of a schedule, and accepts it. */
    Verdict judge(Schedule schedule) {
        run(schedule, 0, 0, Double.POSITIVE_INFINITY);
        accept();
        return verdict(schedule);
    }

    /** Takes the accepted schedule. */
    Verdict verdict(Schedule schedule) {
        return new Verdict(schedule.copy(), cost() + layout.startCost(schedule), breach());
    }

    @Override
    public boolean tryOut(Schedule candidate, Change change, double weight, double ceiling) {
        return run(candidate, change.fromSlot / layout.grid.slotsPerPeriod(), weight, ceiling);
    }

    private boolean run(Schedule schedule, int first, double weight, double ceiling) {
        firstTried = first;
        int last = tried.length - 1;
        for (int period = first; period <= last; period++) {
            PeriodRecord before = period == 0 ? null : period == first ? periods[period - 1] : tried[period - 1];
            PeriodRecord record = tried[period];
            record.clear();
            record.costSoFar = before == null ? 0 : before.costSoFar;
            for (int scenario = 0; scenario < record.ends.length; scenario++) {
                if (period < layout.problem.scenarios().get(scenario).demandScales().length) {
                    simulation.resume(before == null ? start : before.ends[scenario]);
                    runPeriod(schedule, period, scenario, record);
                }
            }
            record.breachSoFar = (before == null ? 0 : before.breachSoFar) + record.breach(layout);
            for (int tank = 0; period == last && tank < layout.tanks.length; tank++) {
                record.costSoFar += layout.endCost(tank, record.endLevel[tank]);
                record.breachSoFar += layout.levelBreach(tank, layout.endSlack(tank, record.endLevel[tank]));
            }
            if (period == last && !layout.reckoning.isIdle) {
                gather(first);
                record.costSoFar += layout.reckoning.cost(course, false);
                record.breachSoFar += layout.reckoning.breach(course);
            }
            if ((costOnlyGrows || period == last) && record.costSoFar + weight * record.breachSoFar > ceiling) {
                return false;
            }
        }
        return true;
    }

    /** That of the accepted schedule. It is written again by the next try. */
    Course course() {
        gather(periods.length);
        return course;
    }

    private void gather(int firstOfTried) {
        int length = layout.grid.slotsPerPeriod();
        for (int period = 0; period < periods.length; period++) {
            PeriodRecord record = (period < firstOfTried ? periods : tried)[period];
            course.levels[period + 1] = record.endLevel;
            for (int gauge = 0; gauge < readings.length; gauge++) {
                System.arraycopy(record.draws[gauge], 0, course.draws[gauge], period * length, length);
            }
        }
    }

    private void runPeriod(Schedule schedule, int period, int index, PeriodRecord record) {
        PumpingProblem.Scenario scenario = layout.problem.scenarios().get(index);
        simulation.scaleDemands(scenario.demandScales()[period]);
        int end = (period + 1) * layout.grid.slotsPerPeriod();
        for (int slot = end - layout.grid.slotsPerPeriod(); slot < end; ) {
            int next = layout.apply(schedule, slot, end, on, simulation);
            for (int until = startTime + next * layout.grid.slotSeconds(); simulation.time() < until; ) {
                int from = simulation.time();
                double cost = step(layout.grid.stepEnd(period, from, until), scenario, record);
                if (index == 0) {
                    record.costSoFar += cost;
                    noteDraws(
                            record, from - startTime - period * layout.grid.periodSeconds(), simulation.time() - from);
                }
            }
            slot = next;
        }
        simulation.save(record.ends[index]);
        for (int tank = 0; index == 0 && tank < layout.tanks.length; tank++) {
            record.endLevel[tank] = simulation.level(tank);
        }
    }

    /** Spreads the last step's readings over its slots. It began so many seconds into the period. */
    private void noteDraws(PeriodRecord record, int from, int seconds) {
        int length = layout.grid.slotSeconds();
        for (int slot = from / length; readings.length > 0 && slot * length < from + seconds; slot++) {
            double share =
                    (double) (Math.min(from + seconds, (slot + 1) * length) - Math.max(from, slot * length)) / length;
            for (int gauge = 0; gauge < readings.length; gauge++) {
                record.draws[gauge][slot] += share * readings[gauge];
            }
        }
    }

    /** Returns the step's cost. */
    private double step(int until, PumpingProblem.Scenario scenario, PeriodRecord record) {
        int from = simulation.time();
        record.unbalancedSteps += simulation.solve() ? 0 : 1;
        double[] heads = simulation.heads();
        for (int i = 0; i < layout.watched.length; i++) {
            record.pressure.note(i, slack(layout, scenario, heads, i), from - startTime);
        }
        for (int i = 0; i < kilowatts.length; i++) {
            kilowatts[i] = layout.chargedKilowatts(layout.pumps[i], simulation);
        }
        for (int gauge = 0; gauge < readings.length; gauge++) {
            readings[gauge] = layout.reckoning.read(gauge, simulation);
        }
        int to = from + simulation.advance(until);
        for (int tank = 0; tank < layout.tanks.length; tank++) {
            if (simulation.isIsolated(tank, from)) {
                continue;
            }
            double level = simulation.level(tank);
            record.aboveFloor.note(tank, level - scenario.minLevels()[tank], to - startTime);
            record.belowTop.note(tank, scenario.maxLevels()[tank] - level, to - startTime);
        }
        double cost = 0;
        for (int i = 0; i < kilowatts.length; i++) {
            cost += kilowatts[i] == 0
                    ? 0
                    : kilowatts[i] * layout.pump(layout.pumps[i]).prices().costOfKilowatt(from, to);
        }
        return cost;
    }

    /** By how much a watched node's pressure is above its limit. */
    static double slack(Layout layout, PumpingProblem.Scenario scenario, double[] heads, int watched) {
        int node = layout.watched[watched];
        double slack = heads[node] - layout.watchedElevation[watched] - scenario.minPressures()[node];
        return slack > WORST_PRESSURE_SLACK ? slack : WORST_PRESSURE_SLACK;
    }

    @Override
    public void accept() {
        for (int period = firstTried; period < periods.length; period++) {
            PeriodRecord spare = periods[period];
            periods[period] = tried[period];
            tried[period] = spare;
        }
    }

    @Override
    public double cost() {
        return periods[periods.length - 1].costSoFar;
    }

    @Override
    public double breach() {
        return periods[periods.length - 1].breachSoFar;
    }
}
