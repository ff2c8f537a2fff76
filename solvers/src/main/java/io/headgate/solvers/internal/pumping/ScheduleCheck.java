package io.headgate.solvers.internal.pumping;

import io.headgate.solvers.internal.hydraulics.RunSummary;
import io.headgate.solvers.internal.hydraulics.Simulation;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;

/** Simulates one schedule afresh, and says what it does. */
public final class ScheduleCheck {
    private final Layout layout;
    private final SimulatedJudge judge;
    private final Verdict verdict;

    public ScheduleCheck(PumpingProblem problem, Schedule schedule) {
        layout = new Layout(problem);
        judge = new SimulatedJudge(layout);
        verdict = judge.judge(schedule);
    }

    /** By how much its cost, with what it falls short, is above that of the best of these once they are made to keep the rules on switching. */
    public double excessOver(List<Schedule> others) {
        SimulatedJudge another = new SimulatedJudge(layout);
        ToDoubleFunction<Verdict> score = one -> layout.score(one, layout.problem.penalty());
        return score.applyAsDouble(verdict)
                - others.stream()
                        .map(layout::mended)
                        .map(another::judge)
                        .mapToDouble(score)
                        .min()
                        .orElse(Double.POSITIVE_INFINITY);
    }

    public Verdict verdict() {
        return verdict;
    }

    public List<UnmetRule> unmetRules() {
        return layout.reckoning.unmet(judge.course());
    }

    /** In kW, by the name of each charge. */
    public Map<String, Double> peaks() {
        return layout.reckoning.peaks(judge.course());
    }

    /** Runs the schedule once more under the forecast, into a summary of which {@code afterPeriod} is told as it grows. */
    public RunSummary summarise(BiConsumer<Simulation, RunSummary> afterPeriod) {
        Simulation simulation = layout.problem.simulations().get();
        RunSummary summary = new RunSummary(
                layout.problem.model().model(),
                simulation,
                layout.problem.levers().stream().flatMapToInt(Lever::links).toArray());
        Schedule schedule = verdict.schedule();
        int start = simulation.time();
        boolean[] on = new boolean[layout.levers.length];
        for (int period = 0; period < layout.grid.periods(); period++) {
            simulation.scaleDemands(layout.problem.scenarios().get(0).demandScales()[period]);
            int end = (period + 1) * layout.grid.slotsPerPeriod();
            for (int slot = end - layout.grid.slotsPerPeriod(); slot < end; ) {
                slot = layout.apply(schedule, slot, end, on, simulation);
                for (int until = start + slot * layout.grid.slotSeconds(); simulation.time() < until; ) {
                    summary.step(layout.grid.stepEnd(period, simulation.time(), until));
                }
            }
            afterPeriod.accept(simulation, summary);
        }
        return summary;
    }

    /** The worst shortfall of each tank and of each zone, from the gravest. */
    public List<Shortfall> shortfalls() {
        return shortfalls(layout.grid.seconds());
    }

    /** Those of the periods that start within so many seconds. */
    public List<Shortfall> shortfalls(int seconds) {
        Map<List<Object>, Shortfall> worst = new LinkedHashMap<>();
        BiConsumer<Integer, Shortfall> keep = (place, one) -> {
            if (one.metres() > 0) {
                worst.merge(
                        List.of(one.cause(), place),
                        one,
                        (first, later) -> later.metres() > first.metres() ? later : first);
            }
        };
        for (int period = 0;
                period < judge.periods.length && period * layout.grid.periodSeconds() < seconds;
                period++) {
            PeriodRecord record = judge.periods[period];
            keep.accept(
                    0,
                    new Shortfall(
                            Shortfall.Cause.UNBALANCED,
                            0,
                            period * layout.grid.periodSeconds(),
                            Math.min(1, record.unbalancedSteps)));
            for (int tank = 0; tank < layout.tanks.length; tank++) {
                keep.accept(
                        tank, shortfall(Shortfall.Cause.LOW_LEVEL, layout.tankNodes[tank], record.aboveFloor, tank));
                keep.accept(tank, shortfall(Shortfall.Cause.HIGH_LEVEL, layout.tankNodes[tank], record.belowTop, tank));
                if (period + 1 == judge.periods.length) {
                    keep.accept(
                            tank,
                            new Shortfall(
                                    Shortfall.Cause.LOW_END_LEVEL,
                                    layout.tankNodes[tank],
                                    layout.grid.seconds(),
                                    -layout.endSlack(tank, record.endLevel[tank])));
                }
            }
            for (int i = 0; i < layout.watched.length; i++) {
                if (record.pressure.metres[i] < 0) {
                    boolean cutOff = record.pressure.metres[i] <= SimulatedJudge.WORST_PRESSURE_SLACK;
                    keep.accept(
                            layout.watchedZone[i],
                            shortfall(
                                    cutOff ? Shortfall.Cause.CUT_OFF : Shortfall.Cause.LOW_PRESSURE,
                                    layout.watched[i],
                                    record.pressure,
                                    i));
                }
            }
        }
        return worst.values().stream()
                .sorted(Comparator.comparingDouble(one -> -one.metres()))
                .toList();
    }

    private static Shortfall shortfall(Shortfall.Cause cause, int node, PeriodRecord.Slacks slacks, int index) {
        return new Shortfall(cause, node, slacks.time[index], -slacks.metres[index]);
    }
}
