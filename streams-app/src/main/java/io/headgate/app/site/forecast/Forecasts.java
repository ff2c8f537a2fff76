package io.headgate.app.site.forecast;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.PriceUnit;
import io.headgate.app.input.Text;
import io.headgate.app.input.WeatherElement;
import io.headgate.app.site.layout.SiteLayout;
import io.headgate.app.site.state.Moment;
import io.headgate.app.site.state.StateTransaction;
import io.headgate.app.stored.Segment;
import io.headgate.app.stored.Segments;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.PriceForecast;
import io.headgate.schemas.Severity;
import io.headgate.solvers.Wording;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Screens forecasts of demand, weather and prices, and stores them in the site's units. */
public final class Forecasts {
    public static final String DEMAND = "demand/";
    public static final String PRICE = "price/";

    private static final double LARGEST = 1e12;
    private static final int LONGEST_STEP_MINUTES = 366 * 24 * 60;
    private static final Instant LATEST_START = Instant.parse("9999-01-01T00:00:00Z");

    private Forecasts() {}

    public static void accept(Moment moment, SiteLayout site, DemandForecast forecast) {
        String id = Text.tidy(forecast.getDemand());
        double factor = site.unitsOf(id).convert(1, forecast.getUnit());
        Optional<WeatherElement> weather = site.settings().weather().elementOf(id);
        if (weather.isPresent()) {
            acceptWeather(moment, id, weather.get(), forecast);
        } else if (!site.demands().contains(id)) {
            refuse(moment, id, "the site has no such demand. " + Wording.suggest(id, site.demands()));
        } else if (Double.isNaN(factor)) {
            refuse(
                    moment,
                    id,
                    quote(forecast.getUnit()) + " is not a unit for it. Use one such as "
                            + site.unitsOf(id).unit() + ".");
        } else {
            List<List<Double>> members = forecast.getMembers().stream()
                    .map(member -> scaled(member, factor))
                    .toList();
            store(
                    moment,
                    DEMAND,
                    id,
                    new Segment(
                            forecast.getIssuedAt(),
                            forecast.getStart(),
                            forecast.getStepMinutes(),
                            scaled(forecast.getValues(), factor),
                            members));
        }
    }

    private static void acceptWeather(Moment moment, String id, WeatherElement element, DemandForecast forecast) {
        String unit = forecast.getUnit();
        double hours = element.isTotal(unit) ? forecast.getStepMinutes() / 60.0 : 1;
        List<Double> means = forecast.getValues().stream()
                .map(value -> element.convert(value, unit) / hours)
                .toList();
        Segment segment =
                new Segment(forecast.getIssuedAt(), forecast.getStart(), forecast.getStepMinutes(), means, List.of());
        String fault = element.accepts(unit)
                ? faultOf(segment)
                : quote(unit) + " is not a unit for it. Use " + element.units() + ".";
        if (fault != null) {
            refuse(moment, id, fault);
        } else if (!means.stream().allMatch(element::believes)) {
            refuse(
                    moment,
                    id,
                    "it has a value outside " + Wording.number(element.least()) + " to "
                            + Wording.number(element.most()) + " " + element.unit() + ". Check its unit.");
        } else {
            new SiteWeather(moment).expect(element, segment);
        }
    }

    public static void accept(Moment moment, SiteLayout site, PriceForecast forecast) {
        String id = Text.tidy(forecast.getTariff());
        String currency = site.settings().currency();
        Optional<PriceUnit> unit = PriceUnit.parse(forecast.getUnit());
        if (!site.tariffs().contains(id)) {
            refuse(moment, id, "the site has no such tariff. " + Wording.suggest(id, site.tariffs()));
        } else if (!site.settings().tariff(id).takesMarket()) {
            refuse(moment, id, "the tariff has its own prices. To add a market's to them, give it \"market: true\".");
        } else if (unit.isEmpty()) {
            refuse(
                    moment,
                    id,
                    quote(forecast.getUnit()) + " is not a unit of price. Use one such as EUR/kWh or EUR/MWh.");
        } else if (!unit.get().suits(currency)) {
            refuse(moment, id, "it is in " + unit.get().currency() + ". Convert it to the site's " + currency + ".");
        } else {
            List<Double> values = scaled(forecast.getValues(), unit.get().toPerKwh());
            store(
                    moment,
                    PRICE,
                    id,
                    new Segment(
                            forecast.getIssuedAt(), forecast.getStart(), forecast.getStepMinutes(), values, List.of()));
        }
    }

    /** Where several parts cover a time, the last counts. */
    public static Forecast load(StateTransaction transaction, String... keys) {
        return new Forecast(Stream.of(keys)
                .flatMap(key -> transaction.load(key, Segments.class).stream())
                .flatMap(part -> part.getSegments().stream())
                .toList());
    }

    private static void store(Moment moment, String prefix, String id, Segment segment) {
        String fault = faultOf(segment);
        if (fault != null) {
            refuse(moment, id, fault);
            return;
        }
        Instant keepFrom = Moment.NEVER;
        Segment ranked = segment;
        if (moment.hasTime()) {
            // The cycle that has just ended is still needed, to learn from.
            keepFrom = moment.time().minus(moment.settings().cycle().multipliedBy(2));
            // A forecast dated in the future would outrank every one that follows it.
            if (segment.getIssuedAt().isAfter(moment.time())) {
                ranked = new Segment(
                        moment.time(),
                        segment.getStart(),
                        segment.getStepMinutes(),
                        segment.getValues(),
                        segment.getMembers());
            }
        }
        moment.transaction()
                .save(prefix + id, load(moment.transaction(), prefix + id).with(ranked, keepFrom));
    }

    private static @Nullable String faultOf(Segment segment) {
        int length = segment.getValues().size();
        if (length == 0) {
            return "it has no values. Send at least one.";
        }
        if (segment.getStepMinutes() < 1 || segment.getStepMinutes() > LONGEST_STEP_MINUTES) {
            return "its stepMinutes is " + segment.getStepMinutes() + ". Use a step from a minute to a year.";
        }
        if (segment.getStart().isBefore(Moment.NEVER) || segment.getStart().isAfter(LATEST_START)) {
            return "it starts at " + segment.getStart() + ". Send milliseconds since 1970.";
        }
        if (segment.getMembers().stream().anyMatch(member -> member.size() != length)) {
            return "its members differ in length from its " + length + " values. Make them all the same.";
        }
        if (length * (1L + segment.getMembers().size()) > Forecast.MAX_NUMBERS) {
            return "it holds more than " + Forecast.MAX_NUMBERS + " numbers. Send fewer steps or members.";
        }
        boolean sane = Stream.concat(Stream.of(segment.getValues()), segment.getMembers().stream())
                .flatMap(List::stream)
                .allMatch(value -> Math.abs(value) < LARGEST);
        return sane ? null : "it holds NaN, infinity or a value above 1e12. Leave out the steps that are not known.";
    }

    private static List<Double> scaled(List<Double> values, double factor) {
        return values.stream().map(value -> value * factor).toList();
    }

    private static void refuse(Moment moment, String id, String fault) {
        moment.alerts()
                .notice(
                        "bad-forecast",
                        id,
                        Severity.WARNING,
                        "A forecast for " + quote(id) + " was not used: " + fault);
    }
}
