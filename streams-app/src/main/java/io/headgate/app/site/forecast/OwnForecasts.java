package io.headgate.app.site.forecast;

import io.headgate.app.signal.Integral;
import io.headgate.app.signal.Point;
import io.headgate.app.signal.Signal;
import io.headgate.app.signal.Sort;
import io.headgate.app.site.layout.SiteLayout;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.measure.TagSignal;
import io.headgate.app.site.state.Moment;
import io.headgate.app.site.state.StateTransaction;
import io.headgate.app.stored.ForecasterMemory;
import io.headgate.app.stored.MeterSlot;
import io.headgate.app.stored.Segment;
import io.headgate.app.stored.Segments;
import io.headgate.schemas.Severity;
import io.headgate.solvers.Wording;
import io.headgate.solvers.forecast.Forecaster;
import io.headgate.solvers.forecast.Weather;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The built-in forecaster of each demand that is metered or balanced. It learns by the readings' own times, so imported history trains it
 * too, and its forecast counts wherever no feed's does.
 */
public final class OwnForecasts {
    public static final String SLOT = "slot/";
    public static final String MEMORY = "memory/";
    public static final String FORECAST = "own/";
    /** A value that has held for longer than this teaches the forecaster only its end. */
    private static final Duration LONGEST_INTERVAL = Duration.ofDays(7);

    private final Moment moment;
    private final SiteSettings settings;
    private final StateTransaction transaction;
    private final int minutes;
    private final Duration step;

    public OwnForecasts(Moment moment) {
        this.moment = moment;
        settings = moment.settings();
        transaction = moment.transaction();
        minutes = Forecaster.stepFor(settings.cycleMinutes());
        step = Duration.ofMinutes(minutes);
    }

    /** Learns a demand's mean between two times. */
    public void learn(String demand, Instant from, Instant to, double mean) {
        Signal steady = new Signal(Sort.HELD, 0, Long.MAX_VALUE);
        learn(demand, new TagSignal.Interval(steady, Point.at(from, mean), Point.at(to, mean)));
    }

    /** Adds an interval of a demand's signal to the forecaster's steps, and learns each step that is then over. */
    public void learn(String demand, TagSignal.Interval interval) {
        if (!settings.forecasts()) {
            return;
        }
        Instant end = Instant.ofEpochMilli(interval.later().millis());
        Instant from = Collections.max(
                List.of(Instant.ofEpochMilli(interval.earlier().millis()), end.minus(LONGEST_INTERVAL)));
        MeterSlot open = transaction
                .load(SLOT + demand, MeterSlot.class)
                .orElseGet(() -> emptySlot(settings.startOf(from, step)));
        List<MeterSlot> over = new ArrayList<>();
        for (Instant start = settings.startOf(from, step); !start.isAfter(end); start = start.plus(step)) {
            if (start.isAfter(open.getStart())) {
                over.add(open);
                open = emptySlot(start);
            }
            if (start.equals(open.getStart())) {
                Integral part = interval.within(start, start.plus(step));
                open = new MeterSlot(
                        start, open.getSum() + part.amount(), open.getCount(), open.getHours() + part.hours());
            }
        }
        transaction.save(SLOT + demand, open);
        if (!over.isEmpty()) {
            learn(demand, over);
        }
    }

    private static MeterSlot emptySlot(Instant start) {
        return new MeterSlot(start, 0.0, 0, 0.0);
    }

    private void learn(String demand, List<MeterSlot> slots) {
        Forecaster forecaster = forecaster(demand);
        Weather weather = new SiteWeather(moment)
                .until(slots.get(slots.size() - 1).getStart().plus(step));
        slots.forEach(slot ->
                forecaster.learn(slot.getStart(), slot.getSum() / (slot.getCount() + slot.getHours()), weather));
        Forecaster.Memory memory = forecaster.memory();
        transaction.save(
                MEMORY + demand,
                new ForecasterMemory(
                        minutes,
                        memory.last(),
                        Arrays.stream(memory.numbers()).boxed().toList()));
    }

    /** Forecasts each metered demand that its feed leaves uncovered somewhere in the horizon. */
    public void refresh(SiteLayout site) {
        Instant now = moment.time();
        Instant from = settings.startOf(now.minus(settings.cycle()), step);
        Instant end = now.plus(settings.cycle().multipliedBy(site.horizonSteps() + 1L));
        Weather weather = new SiteWeather(moment).coming();
        for (String demand : site.meters().keySet()) {
            Forecast feed = Forecasts.load(transaction, Forecasts.DEMAND + demand);
            Optional<Forecaster> needed = Optional.of(demand)
                    .filter(id -> settings.forecasts() && Double.isNaN(feed.mean(now, end)))
                    .map(this::forecaster)
                    .filter(Forecaster::isReady);
            needed.ifPresentOrElse(
                    forecaster -> {
                        List<Double> values = Stream.iterate(from, end::isAfter, time -> time.plus(step))
                                .limit(Forecast.MAX_NUMBERS)
                                .map(start -> forecaster.predict(start, weather))
                                .toList();
                        transaction.save(
                                FORECAST + demand,
                                new Segments(List.of(new Segment(now, from, minutes, values, List.of()))));
                    },
                    () -> transaction.delete(FORECAST + demand));
            boolean fed =
                    transaction.load(Forecasts.DEMAND + demand, Segments.class).isPresent();
            moment.alerts()
                    .set(
                            fed && needed.isPresent() && Double.isNaN(feed.mean(now, now.plus(settings.cycle()))),
                            "own-forecast",
                            demand,
                            Severity.INFO,
                            () -> "The forecasts for " + Wording.quote(demand)
                                    + " have run out, so the built-in forecaster stands in. Check the feed.");
        }
    }

    /** What was learnt in steps of another length is of no use. */
    private Forecaster forecaster(String demand) {
        return transaction
                .load(MEMORY + demand, ForecasterMemory.class)
                .filter(memory -> memory.getStepMinutes() == minutes)
                .map(memory -> new Forecaster(
                        minutes,
                        settings.zone(),
                        settings.holidays(),
                        new Forecaster.Memory(
                                memory.getLast(),
                                memory.getNumbers().stream()
                                        .mapToDouble(Double::doubleValue)
                                        .toArray())))
                .orElseGet(() -> new Forecaster(minutes, settings.zone(), settings.holidays()));
    }
}
