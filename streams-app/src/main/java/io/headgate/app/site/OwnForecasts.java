package io.headgate.app.site;

import io.headgate.app.stored.ForecasterMemory;
import io.headgate.app.stored.MeterSlot;
import io.headgate.app.stored.Segment;
import io.headgate.app.stored.Segments;
import io.headgate.schemas.Severity;
import io.headgate.solvers.Wording;
import io.headgate.solvers.forecast.Forecaster;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The built-in forecaster of each metered demand. It learns by the readings' own times, so imported history trains it
 * too, and its forecast counts wherever no feed's does.
 */
final class OwnForecasts {
    static final String SLOT = "slot/";
    static final String MEMORY = "memory/";
    static final String FORECAST = "own/";
    /** A reading stands for the slots since the one before, up to this long. */
    private static final Duration LONGEST_FILL = Duration.ofHours(1);

    private final Situation situation;
    private final SiteSettings settings;
    private final Draft draft;
    private final int minutes;
    private final Duration step;

    OwnForecasts(Situation situation) {
        this.situation = situation;
        settings = situation.settings();
        draft = situation.draft();
        minutes = Forecaster.stepFor(settings.cycleMinutes());
        step = Duration.ofMinutes(minutes);
    }

    /** A reading belongs to the slot that ends at or after its time. */
    void learn(String demand, Instant time, double value) {
        if (!settings.forecasts()) {
            return;
        }
        Instant start = settings.startOf(time.minusMillis(1), step);
        MeterSlot open = draft.load(SLOT + demand, MeterSlot.class).orElse(new MeterSlot(start, 0.0, 0));
        boolean same = open.getStart().equals(start);
        MeterSlot slot = new MeterSlot(start, value + (same ? open.getSum() : 0), 1 + (same ? open.getCount() : 0));
        boolean complete = time.equals(start.plus(step));
        draft.save(SLOT + demand, slot);
        if (same && !complete) {
            return;
        }
        Forecaster forecaster = forecaster(demand);
        if (!same) {
            forecaster.learn(open.getStart(), open.getSum() / open.getCount());
            boolean near = !open.getStart().plus(LONGEST_FILL).isBefore(start);
            for (Instant skipped = open.getStart().plus(step);
                    near && skipped.isBefore(start);
                    skipped = skipped.plus(step)) {
                forecaster.learn(skipped, value);
            }
        }
        if (complete) {
            forecaster.learn(start, slot.getSum() / slot.getCount());
        }
        Forecaster.Memory memory = forecaster.memory();
        draft.save(
                MEMORY + demand,
                new ForecasterMemory(
                        minutes,
                        memory.last(),
                        Arrays.stream(memory.numbers()).boxed().toList()));
    }

    /** Forecasts each metered demand that its feed leaves uncovered somewhere in the horizon. */
    void refresh(Site site) {
        Instant now = situation.time();
        Instant from = settings.startOf(now.minus(settings.cycle()), step);
        Instant end = now.plus(settings.cycle().multipliedBy(site.horizonSteps() + 1L));
        for (String demand : site.meters().keySet()) {
            Forecast feed = Forecasts.load(draft, Forecasts.DEMAND + demand);
            Optional<Forecaster> needed = Optional.of(demand)
                    .filter(id -> settings.forecasts() && Double.isNaN(feed.mean(now, end)))
                    .map(this::forecaster)
                    .filter(Forecaster::isReady);
            needed.ifPresentOrElse(
                    forecaster -> {
                        List<Double> values = Stream.iterate(from, end::isAfter, time -> time.plus(step))
                                .limit(Forecast.MAX_NUMBERS)
                                .map(forecaster::predict)
                                .toList();
                        draft.save(
                                FORECAST + demand,
                                new Segments(List.of(new Segment(now, from, minutes, values, List.of()))));
                    },
                    () -> draft.delete(FORECAST + demand));
            boolean fed = draft.load(Forecasts.DEMAND + demand, Segments.class).isPresent();
            situation
                    .alerts()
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
        return draft.load(MEMORY + demand, ForecasterMemory.class)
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
