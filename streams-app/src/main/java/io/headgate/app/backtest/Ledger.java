package io.headgate.app.backtest;

import io.headgate.app.site.Actuator;
import io.headgate.app.site.Rehearsal;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SetPoint;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Keeps one controller's score from its outputs, in bounded memory. */
final class Ledger implements Consumer<SpecificRecord> {
    private static final int MAX_POINTS = 800;
    /** A decision in mid-cycle is dated to the millisecond, which a replay does not repeat. */
    private static final Duration SLACK = Duration.ofSeconds(5);

    private final Contender contender;
    private final Rehearsal rehearsal;
    private final Period period;
    private final History history;
    private final @Nullable String scratch;
    private final Map<String, Series.Writer> setPoints = new HashMap<>();
    private final List<Outcome.Point> trace = new ArrayList<>();
    private Map<String, Double> kpis = Map.of();
    private long lastDecision;
    private long lastFallback;
    private long decisions;
    private long fallbacks;
    private String firstFallback = "";
    private long steps;
    private long stride = 1;
    private double cost;
    private double risk;
    private double throughput;
    private double storedInStride;
    private double firstStored = Double.NaN;
    private double lastStored = Double.NaN;

    /** With a name for its scratch files, it compares the set-points with the live ones. */
    Ledger(Contender contender, Period period, History history, @Nullable String scratch) {
        this.contender = contender;
        this.period = period;
        this.history = history;
        this.scratch = scratch;
        rehearsal = contender.site().rehearsal();
    }

    @Override
    public void accept(SpecificRecord output) {
        if (output instanceof SetPoint setPoint && period.holds(setPoint.getValidFrom())) {
            count(setPoint);
        } else if (output instanceof KpiReport report && !report.getTime().isAfter(period.to())) {
            Map<String, Double> before = kpis;
            Map<String, Double> now = new LinkedHashMap<>();
            report.getValues().forEach(kpi -> now.put(kpi.getName(), kpi.getValue()));
            kpis = now;
            add(
                    report.getTime(),
                    !before.isEmpty(),
                    rehearsal.score(
                            name -> before.getOrDefault(name, Double.NaN), name -> now.getOrDefault(name, Double.NaN)));
        }
    }

    private void count(SetPoint setPoint) {
        decisions += setPoint.getDecisionId() == lastDecision ? 0 : 1;
        lastDecision = setPoint.getDecisionId();
        if (setPoint.getOrigin() == Origin.FALLBACK && lastFallback != lastDecision) {
            lastFallback = lastDecision;
            firstFallback = fallbacks++ == 0 ? setPoint.getValidFrom() + ": " + setPoint.getReason() : firstFallback;
        }
        if (scratch != null) {
            setPoints
                    .computeIfAbsent(
                            setPoint.getAsset(),
                            asset -> new Series.Writer(history.scratchFile(scratch + "-" + setPoints.size())))
                    .add(setPoint.getValidFrom(), setPoint.getValue());
        }
    }

    private void add(Instant time, boolean follows, Rehearsal.Step step) {
        if (!follows
                || !time.isAfter(period.from().plus(contender.site().settings().cycle()))
                || Double.isNaN(firstStored)) {
            firstStored = step.stored();
        } else if (Double.isFinite(step.cost() + step.risk() + step.stored() + step.throughput())) {
            cost += step.cost();
            risk += step.risk();
            throughput += step.throughput();
            lastStored = step.stored();
            storedInStride += lastStored;
            if (++steps % stride == 0) {
                plot(time);
            }
        }
    }

    /** When the trace is full, pairs of points become one. */
    private void plot(Instant time) {
        trace.add(new Outcome.Point(time, cost, storedInStride / stride));
        storedInStride = 0;
        if (trace.size() == MAX_POINTS) {
            for (int i = 0; i < MAX_POINTS / 2; i++) {
                Outcome.Point later = trace.get(2 * i + 1);
                trace.set(
                        i,
                        new Outcome.Point(
                                later.time(),
                                later.costSoFar(),
                                (trace.get(2 * i).stored() + later.stored()) / 2));
            }
            trace.subList(MAX_POINTS / 2, MAX_POINTS).clear();
            stride *= 2;
        }
    }

    Outcome outcome(double seconds) {
        double correction = throughput > 0 ? (firstStored - lastStored) * Math.abs(cost) / throughput : 0;
        return new Outcome(
                contender.name(),
                decisions,
                fallbacks,
                firstFallback,
                steps,
                cost,
                cost + correction,
                risk,
                kpis,
                scratch == null ? null : agreement(),
                seconds,
                List.copyOf(trace));
    }

    private Outcome.Agreement agreement() {
        long count = 0;
        long same = 0;
        double largest = 0;
        for (Actuator actuator : contender.site().actuators()) {
            Series live = history.get(History.Sort.SET_POINT, actuator.id());
            Series replayed = Optional.ofNullable(setPoints.get(actuator.id()))
                    .map(Series.Writer::finish)
                    .orElse(Series.EMPTY);
            for (int i = 0; i < live.size(); i++) {
                Instant time = live.time(i).plus(SLACK);
                if (period.holds(live.time(i)) && live.upTo(time) == i + 1) {
                    int at = replayed.upTo(time) - 1;
                    double difference = at < 0
                            ? 1
                            : Math.abs(replayed.value(at) - live.value(i))
                                    / Math.max(Double.MIN_NORMAL, actuator.max() - actuator.min());
                    count++;
                    same += difference <= 1e-3 ? 1 : 0;
                    largest = Math.max(largest, difference);
                }
            }
        }
        return new Outcome.Agreement(count, same, largest);
    }
}
