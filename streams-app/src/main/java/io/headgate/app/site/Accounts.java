package io.headgate.app.site;

import io.headgate.app.signal.Integral;
import io.headgate.app.signal.Point;
import io.headgate.app.stored.AccountingState;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/**
 * Has a site balance its water once for each cycle. It goes by the readings' own times, so a backlog or an imported
 * history teaches the forecaster as live readings do.
 */
final class Accounts {
    private static final String PART = "accounts";
    private static final AccountingState NEW = new AccountingState(Telemetry.NEVER, Telemetry.NEVER);

    private final Situation situation;
    private final Site site;
    private final SiteSettings settings;

    Accounts(Situation situation, Site site) {
        this.situation = situation;
        this.site = site;
        settings = site.settings();
    }

    private static AccountingState state(Draft draft) {
        return draft.load(PART, AccountingState.class).orElse(NEW);
    }

    /** Whether any usable reading has come lately, which is how a site knows that a silent tag still holds. */
    static boolean hearsFromPlant(Situation situation) {
        SiteSettings settings = situation.settings();
        return !state(situation.draft())
                .getHeardUntil()
                .plus(settings.staleAfter())
                .isBefore(situation.time());
    }

    /** A reading from after a cycle's grace period shows that the cycle is over. Call it before the reading is taken. */
    void beforeReading(Instant time) {
        if (!Telemetry.isInTheFuture(situation, time) && time.isAfter(Telemetry.NEVER)) {
            Instant reached = time.isBefore(situation.time()) ? time : situation.time();
            balanceUntil(settings.cycleStart(reached.minus(settings.grace()).minusMillis(1)));
        }
    }

    void afterUsableReading(Instant time) {
        AccountingState state = state(situation.draft());
        if (time.isAfter(state.getHeardUntil())) {
            Instant cycleEnd = settings.cycleStart(time.minusMillis(1)).plus(settings.cycle());
            // After a silence, the cycles in which nothing was heard have nothing to balance.
            Instant balanced = time.isAfter(lastWorthBalancing(state).plus(settings.cycle()))
                    ? Collections.max(List.of(state.getBalancedUntil(), cycleEnd.minus(settings.cycle())))
                    : state.getBalancedUntil();
            situation.draft().save(PART, new AccountingState(cycleEnd, balanced));
        }
    }

    /** Balances each cycle that ends by this time and has not been balanced. */
    void balanceUntil(Instant until) {
        AccountingState state = state(situation.draft());
        if (state.getHeardUntil().equals(Telemetry.NEVER)) {
            return;
        }
        Instant last = Collections.min(List.of(until, lastWorthBalancing(state)));
        Instant first = settings.cycleStart(state.getBalancedUntil()).plus(settings.cycle());
        for (Instant end = first; !end.isAfter(last); end = end.plus(settings.cycle())) {
            Situation atEnd = situation.at(end);
            Instant start = end.minus(settings.cycle());
            OwnForecasts forecasts = new OwnForecasts(atEnd);
            site.balanceDemands(atEnd, new LiveMeasurements(atEnd))
                    .forEach((demand, mean) -> forecasts.learn(demand, start, atEnd.time(), mean));
            situation.draft().save(PART, new AccountingState(state.getHeardUntil(), end));
        }
    }

    private Instant lastWorthBalancing(AccountingState state) {
        return state.getHeardUntil().plus(settings.bridge());
    }

    private record LiveMeasurements(Situation situation) implements Measurements {
        @Override
        public Instant end() {
            return situation.time();
        }

        @Override
        public boolean has(Sensor sensor) {
            return situation.reading(sensor.tag()).isPresent();
        }

        @Override
        public Integral integral(Sensor sensor) {
            return situation.signal(sensor.tag()).over(start(), end(), hearsFromPlant(situation));
        }

        @Override
        public Optional<Point> nearEnd(Sensor sensor) {
            return situation
                    .reading(sensor.tag())
                    .filter(reading -> reading.getTime()
                            .isAfter(start().plus(situation.settings().grace())))
                    .map(reading -> Point.at(reading.getTime(), reading.getValue()));
        }

        private Instant start() {
            return end().minus(situation.settings().cycle());
        }
    }
}
