package io.headgate.app.backtest;

import io.headgate.app.recording.Demands;
import io.headgate.app.recording.History;
import io.headgate.app.recording.Timeline;
import io.headgate.app.recording.Trend;
import io.headgate.app.site.Site;
import io.headgate.app.site.forecast.Forecast;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.plant.Recorded;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.PriceForecast;
import io.headgate.schemas.SensorReading;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/** Gives a site, cycle by cycle, the orders, forecasts, prices and meter readings that it could have had by then. */
final class Feeds {
    /** Day-ahead markets publish tomorrow's prices at about this hour. */
    private static final int AUCTION_HOUR = 13;

    private static final Duration LEARNING = Duration.ofDays(56);
    private static final Duration DAY = Duration.ofDays(1);

    private final Site site;
    private final SiteSettings settings;
    private final History history;
    private final Timeline issued;
    private final Recorded recorded;
    private final WeatherFeed weather;
    private final boolean foresight;
    private final boolean onModel;
    private int next;
    private Instant pricesKnownUntil = Instant.MIN;

    /** With {@code foresight}, the forecasts are what then happened. */
    Feeds(Site site, History history, Recorded recorded, boolean foresight) {
        this.site = site;
        this.history = history;
        this.recorded = recorded;
        this.foresight = foresight;
        settings = site.settings();
        weather = new WeatherFeed(settings, history.weather());
        onModel = site.backtest().modelStart().isPresent();
        issued = history.announcements().issued();
        next = issued.times().upTo(recorded.start().minus(LEARNING));
    }

    /** The meters' readings from before the start, from which the site's forecaster learns. */
    Stream<SensorReading> past() {
        long cycles = site.meters().isEmpty() ? 0 : LEARNING.dividedBy(settings.cycle());
        return LongStream.iterate(cycles, back -> back > 0, back -> back - 1)
                .boxed()
                .flatMap(back -> meters(recorded.start().minus(settings.cycle().multipliedBy(back)), false));
    }

    /** The readings of the weather and the demands. {@code filled} is for a simulated plant, which has drawn something even where the record has a gap. */
    Stream<SensorReading> meters(Instant time, boolean filled) {
        return Stream.concat(weather.readings(time), demands(time, filled));
    }

    private Stream<SensorReading> demands(Instant time, boolean filled) {
        Instant from = time.minus(settings.cycle());
        return site.meters().entrySet().stream().flatMap(meter -> {
            String demand = meter.getKey();
            // A model draws a demand of which nothing was recorded by itself, and no meter sees that.
            boolean unseen = onModel && history.demands().originOf(demand) == Demands.Origin.NOTHING;
            double mean =
                    filled && !unseen ? recorded.demand(demand, from, time) : recorded.knownDemand(demand, from, time);
            return Double.isNaN(mean)
                    ? Stream.empty()
                    : meter
                            .getValue()
                            .readingsOf(
                                    settings.id(),
                                    from,
                                    time,
                                    mean,
                                    site.unitsOf(demand).unit())
                            .stream();
        });
    }

    /** Times must not go back. */
    void sendNews(Instant time, Consumer<SpecificRecord> sink) {
        for (int known = issued.times().upTo(time); next < known; next++) {
            SpecificRecord record = issued.get(next);
            if (record instanceof OrderRequest order
                    ? order.getStart() == null || !order.getStart().isBefore(recorded.start())
                    : !foresight) {
                sink.accept(record);
            }
        }
        weather.sendForecasts(time, sink);
        if (foresight) {
            for (String demand : site.demands()) {
                List<Double> values = Stream.iterate(time, from -> from.plus(settings.cycle()))
                        .limit(site.horizonSteps() + 1L)
                        .map(from -> recorded.demand(demand, from, from.plus(settings.cycle())))
                        .toList();
                sink.accept(new DemandForecast(
                        settings.id(),
                        demand,
                        time,
                        time,
                        settings.cycleMinutes(),
                        site.unitsOf(demand).unit(),
                        values,
                        List.of()));
            }
        }
        ZonedDateTime local = time.atZone(settings.zone());
        Instant knownUntil = local.toLocalDate()
                .plusDays(local.getHour() < AUCTION_HOUR ? 1 : 2)
                .atStartOfDay(settings.zone())
                .toInstant();
        if (knownUntil.isAfter(pricesKnownUntil)) {
            pricesKnownUntil = knownUntil;
            site.tariffs().stream()
                    .filter(tariff -> foresight
                            || history.announcements().firstPrices(tariff).isAfter(time))
                    .map(tariff -> prices(tariff, time))
                    .filter(prices -> !prices.getValues().isEmpty())
                    .forEach(sink);
        }
    }

    /** Past the last auction, and in a gap, an hour is taken to cost what it did on the last day known. */
    private PriceForecast prices(String tariff, Instant time) {
        Trend prices = history.price(site, tariff);
        Duration step = Duration.ofMinutes(settings.cycleMinutes() % 60 == 0 ? 60 : 15);
        Instant start = settings.startOf(time.equals(recorded.start()) ? time : time.minus(settings.cycle()), step);
        Instant end = time.plus(DAY).plus(settings.cycle().multipliedBy(site.horizonSteps() + 2L));
        List<Double> values = Stream.iterate(start, end::isAfter, from -> from.plus(step))
                .limit(Forecast.MAX_NUMBERS)
                .map(from -> foresight || from.isBefore(pricesKnownUntil)
                        ? from
                        : from.minus(DAY.multipliedBy(
                                1 + Duration.between(pricesKnownUntil, from).toDays())))
                .map(from -> prices.meanOrEarlier(from, from.plus(step), DAY))
                .takeWhile(price -> !price.isNaN())
                .toList();
        return new PriceForecast(
                settings.id(), tariff, time, start, (int) step.toMinutes(), settings.currency() + "/kWh", values);
    }
}
