package io.headgate.app.site.loop;

import io.headgate.app.signal.Integral;
import io.headgate.app.signal.Point;
import io.headgate.app.site.Site;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.forecast.OwnForecasts;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.measure.Measurements;
import io.headgate.app.site.measure.PlantContact;
import io.headgate.app.site.measure.Telemetry;
import io.headgate.app.site.state.Faults;
import io.headgate.app.site.state.Moment;
import io.headgate.app.stored.AccountingState;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * Has a site balance its water once for each cycle. It goes by the readings' own times, so a backlog or an imported
 * history teaches the forecaster as live readings do.
 */
final class WaterAccounts {

    private final SiteContext context;
    private final Site site;
    private final SiteSettings settings;

    WaterAccounts(SiteContext context, Site site) {
        this.context = context;
        this.site = site;
        settings = site.settings();
    }

    /** A reading from after a cycle's grace period shows that the cycle is over. Call it before the reading is taken. */
    void beforeReading(Instant time) {
        if (!Telemetry.isInTheFuture(context, time) && time.isAfter(Moment.NEVER)) {
            Instant reached = time.isBefore(context.time()) ? time : context.time();
            balanceUntil(settings.cycleStart(reached.minus(settings.grace()).minusMillis(1)));
        }
    }

    void afterUsableReading(Instant time) {
        AccountingState state = PlantContact.state(context.transaction());
        if (time.isAfter(state.getHeardUntil())) {
            Instant cycleEnd = settings.cycleStart(time.minusMillis(1)).plus(settings.cycle());
            // After a silence, the cycles in which nothing was heard have nothing to balance.
            Instant balanced = time.isAfter(lastWorthBalancing(state).plus(settings.cycle()))
                    ? Collections.max(List.of(state.getBalancedUntil(), cycleEnd.minus(settings.cycle())))
                    : state.getBalancedUntil();
            PlantContact.save(context.transaction(), cycleEnd, balanced);
        }
    }

    /** Balances each cycle that ends by this time and has not been balanced. */
    void balanceUntil(Instant until) {
        AccountingState state = PlantContact.state(context.transaction());
        if (state.getHeardUntil().equals(Moment.NEVER)) {
            return;
        }
        Instant last = Collections.min(List.of(until, lastWorthBalancing(state)));
        Instant first = settings.cycleStart(state.getBalancedUntil()).plus(settings.cycle());
        for (Instant end = first; !end.isAfter(last); end = end.plus(settings.cycle())) {
            SiteContext atEnd = context.at(end);
            Instant start = end.minus(settings.cycle());
            OwnForecasts forecasts = new OwnForecasts(atEnd);
            Faults.guarding(
                    atEnd,
                    "The water could not be balanced",
                    () -> site.control()
                            .balanceDemands(atEnd, new LiveMeasurements(atEnd))
                            .forEach((demand, mean) -> forecasts.learn(demand, start, atEnd.time(), mean)));
            PlantContact.save(context.transaction(), state.getHeardUntil(), end);
        }
    }

    private Instant lastWorthBalancing(AccountingState state) {
        return state.getHeardUntil().plus(settings.bridge());
    }

    private record LiveMeasurements(SiteContext context) implements Measurements {
        @Override
        public Instant end() {
            return context.time();
        }

        @Override
        public boolean has(Sensor sensor) {
            return context.reading(sensor.tag()).isPresent();
        }

        @Override
        public Integral integral(Sensor sensor) {
            return context.signal(sensor.tag()).over(start(), end(), PlantContact.isAlive(context));
        }

        @Override
        public Optional<Point> nearEnd(Sensor sensor) {
            return context.reading(sensor.tag())
                    .filter(reading -> reading.getTime()
                            .isAfter(start().plus(context.settings().grace())))
                    .map(reading -> Point.at(reading.getTime(), reading.getValue()));
        }

        private Instant start() {
            return end().minus(context.settings().cycle());
        }
    }
}
