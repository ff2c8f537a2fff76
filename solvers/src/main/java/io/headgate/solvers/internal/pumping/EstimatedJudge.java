package io.headgate.solvers.internal.pumping;

import org.jspecify.annotations.Nullable;

/**
 * Scores a schedule hundreds of times as fast as a simulation, as a simulated schedule plus the estimated effect of what
 * differs. It is exact at that schedule, and worse the further a candidate is from it.
 */
final class EstimatedJudge implements Judge {
    private final Layout layout;
    private final PeriodResponse[] responses;
    private final PeriodRecord[] base;
    private final int tanks;
    private final double margin;
    /** By tank: whether it stops at its top, where it has no limit to break. */
    private final boolean[] fills;

    private final Estimate[] accepted;
    private final Estimate[] tried;
    /** By period and station: its effect in the accepted schedule. */
    private final double[][][] stationEffects;
    /** By period, and by station of the change. */
    private final double[][][] triedEffects;

    private final int[] changedStations = new int[Change.MAX_LEVERS];
    private final double[] noChange;
    private final double[] scratch;
    private final @Nullable EstimatedCourse course;
    private int stationsChanged;
    private int fromSlot;
    private int toSlot;
    private int firstChanged;
    private int lastChanged;

    /** One period's differences from the simulated schedule. */
    private static final class Estimate {
        /** What the stations do otherwise, as an effect. */
        final double[] direct;

        final double[] endLevel;
        double costSoFar;
        double breachSoFar;

        Estimate(int size, int tanks) {
            direct = new double[size];
            endLevel = new double[tanks];
        }
    }

    /**
     * The {@code simulated} judge has accepted the schedule, and must keep it while this one is in use.
     *
     * @param margin by how many metres it aims inside every limit
     */
    EstimatedJudge(
            Layout layout, PeriodResponse[] responses, SimulatedJudge simulated, Schedule schedule, double margin) {
        this.layout = layout;
        this.responses = responses;
        this.margin = margin;
        base = simulated.periods;
        tanks = layout.tanks.length;
        fills = new boolean[tanks];
        for (int tank = 0; tank < tanks; tank++) {
            fills[tank] = Double.isInfinite(layout.problem.scenarios().get(0).maxLevels()[tank]);
        }
        noChange = new double[tanks];
        scratch = new double[tanks];
        accepted = new Estimate[base.length];
        tried = new Estimate[base.length];
        stationEffects = new double[base.length][][];
        triedEffects = new double[base.length][][];
        for (int period = 0; period < base.length; period++) {
            int size = tanks + 1 + responses[period].nodes.length;
            accepted[period] = new Estimate(size, tanks);
            tried[period] = new Estimate(size, tanks);
            stationEffects[period] = new double[layout.stations.length][size];
            triedEffects[period] = new double[Change.MAX_LEVERS][size];
            for (int station = 0; station < layout.stations.length; station++) {
                effectOf(schedule, station, period, stationEffects[period][station]);
            }
            estimate(period, period == 0 ? null : accepted[period - 1], accepted[period].direct, accepted[period]);
        }
        course = layout.reckoning.isIdle ? null : new EstimatedCourse(layout, responses, simulated.course(), schedule);
        if (course != null) {
            reckon(course.tried(), base.length, accepted[base.length - 1]);
        }
    }

    @Override
    public boolean tryOut(Schedule candidate, Change change, double weight, double ceiling) {
        stationsChanged = 0;
        for (int i = 0; i < change.count; i++) {
            int station = layout.stationOf[change.levers[i]];
            if (i == 0 || station != changedStations[0]) {
                changedStations[stationsChanged++] = station;
            }
        }
        fromSlot = change.fromSlot;
        toSlot = change.toSlot;
        firstChanged = change.fromSlot / layout.grid.slotsPerPeriod();
        lastChanged = (change.toSlot - 1) / layout.grid.slotsPerPeriod();
        for (int period = firstChanged; period < base.length; period++) {
            double[] direct = accepted[period].direct;
            if (period <= lastChanged) {
                direct = redirect(candidate, period);
            }
            estimate(
                    period,
                    period == 0 ? null : (period == firstChanged ? accepted : tried)[period - 1],
                    direct,
                    tried[period]);
        }
        Estimate last = tried[base.length - 1];
        if (course != null && (layout.reckoning.givesCredit || last.costSoFar + weight * last.breachSoFar <= ceiling)) {
            course.tryOut(candidate, changedStations, stationsChanged, fromSlot, toSlot);
            reckon(course.tried(), firstChanged, last);
        }
        return last.costSoFar + weight * last.breachSoFar <= ceiling;
    }

    /** Adds what the schedule as a whole costs and breaks to its last period. */
    private void reckon(Course estimated, int firstOfTried, Estimate last) {
        for (int period = 0; !layout.problem.obligations().turnovers().isEmpty() && period < base.length; period++) {
            double[] higher = (period < firstOfTried ? accepted : tried)[period].endLevel;
            for (int tank = 0; tank < tanks; tank++) {
                estimated.levels[period + 1][tank] = base[period].endLevel[tank] + higher[tank];
            }
        }
        last.costSoFar += layout.reckoning.cost(estimated, true);
        last.breachSoFar += layout.reckoning.breach(estimated);
    }

    private double[] redirect(Schedule candidate, int period) {
        double[] direct = tried[period].direct;
        System.arraycopy(accepted[period].direct, 0, direct, 0, direct.length);
        for (int i = 0; i < stationsChanged; i++) {
            double[] now = triedEffects[period][i];
            double[] before = stationEffects[period][changedStations[i]];
            effectOf(candidate, changedStations[i], period, now);
            for (int entry = 0; entry < direct.length; entry++) {
                direct[entry] += now[entry] - before[entry];
            }
        }
        return direct;
    }

    /** Rises and costs are means over the combinations in which a station stands, and slacks are the least. */
    private void effectOf(Schedule schedule, int station, int period, double[] effect) {
        int[] levers = layout.stations[station];
        int length = layout.grid.slotsPerPeriod();
        int end = (period + 1) * length;
        for (int slot = end - length; slot < end; ) {
            int combination = 0;
            int next = end;
            for (int i = 0; i < levers.length; i++) {
                combination |= schedule.of(levers[i]).get(slot) ? 1 << i : 0;
                next = length == 1 ? end : schedule.nextSwitch(levers[i], slot, next);
            }
            double[] whole = responses[period].effects[station][combination];
            if (next - slot == length) {
                System.arraycopy(whole, 0, effect, 0, effect.length);
                return;
            }
            boolean first = slot == end - length;
            double share = (double) (next - slot) / length;
            for (int entry = 0; entry <= tanks; entry++) {
                effect[entry] = (first ? 0 : effect[entry]) + share * whole[entry];
            }
            for (int entry = tanks + 1; entry < effect.length; entry++) {
                effect[entry] = first || whole[entry] < effect[entry] ? whole[entry] : effect[entry];
            }
            slot = next;
        }
    }

    private void estimate(int period, @Nullable Estimate before, double[] direct, Estimate into) {
        PeriodResponse response = responses[period];
        PeriodRecord record = base[period];
        double[] startLevel = before == null ? noChange : before.endLevel;
        for (int tank = 0; tank < tanks; tank++) {
            scratch[tank] = startLevel[tank] + direct[tank];
        }
        double cost = direct[tanks];
        double breach = 0;
        for (int tank = 0; tank < tanks; tank++) {
            double higher = response.carry.times(tank, scratch);
            if (fills[tank]) {
                higher = Math.min(higher, layout.tanks[tank].maxLevel() - record.endLevel[tank]);
            }
            into.endLevel[tank] = higher;
            breach += layout.levelBreach(tank, record.aboveFloor.metres[tank] + higher - margin)
                    + layout.levelBreach(tank, record.belowTop.metres[tank] - higher - margin);
        }
        for (int tank = 0; tank < tanks; tank++) {
            scratch[tank] = (startLevel[tank] + into.endLevel[tank]) / 2;
            cost += response.costByLevel[tank] * scratch[tank];
        }
        double worst = 0;
        for (int row = 0; row < response.nodes.length; row++) {
            int node = response.nodes[row];
            double slack = record.pressure.metres[node]
                    + direct[tanks + 1 + row]
                    + response.slackByLevel.times(row, scratch)
                    - margin;
            worst = slack < worst ? slack : worst;
            if (row + 1 == response.nodes.length
                    || layout.watchedZone[response.nodes[row + 1]] != layout.watchedZone[node]) {
                breach += Layout.pressureBreach(worst);
                worst = 0;
            }
        }
        for (int tank = 0; period + 1 == base.length && tank < tanks; tank++) {
            double level = record.endLevel[tank] + into.endLevel[tank];
            cost += layout.endCost(tank, level);
            breach += layout.levelBreach(tank, layout.endSlack(tank, level) - margin);
        }
        into.costSoFar = (before == null ? 0 : before.costSoFar) + cost;
        into.breachSoFar = (before == null ? 0 : before.breachSoFar) + breach;
    }

    @Override
    public void accept() {
        if (course != null) {
            course.accept(changedStations, stationsChanged, fromSlot, toSlot);
        }
        for (int period = firstChanged; period < base.length; period++) {
            Estimate spare = accepted[period];
            if (period > lastChanged) {
                System.arraycopy(spare.direct, 0, tried[period].direct, 0, spare.direct.length);
            }
            for (int i = 0; period <= lastChanged && i < stationsChanged; i++) {
                double[] old = stationEffects[period][changedStations[i]];
                stationEffects[period][changedStations[i]] = triedEffects[period][i];
                triedEffects[period][i] = old;
            }
            accepted[period] = tried[period];
            tried[period] = spare;
        }
    }

    /** It leaves out the simulated schedule's cost of energy, which is the same for every candidate. */
    @Override
    public double cost() {
        return accepted[base.length - 1].costSoFar;
    }

    @Override
    public double breach() {
        return accepted[base.length - 1].breachSoFar;
    }
}
