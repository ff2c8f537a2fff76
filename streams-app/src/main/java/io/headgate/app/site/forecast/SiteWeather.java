package io.headgate.app.site.forecast;

import static io.headgate.app.site.forecast.Hours.HOUR;

import io.headgate.app.input.WeatherElement;
import io.headgate.app.signal.Integral;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.measure.Telemetry;
import io.headgate.app.site.state.Moment;
import io.headgate.app.site.state.StateTransaction;
import io.headgate.app.stored.Segment;
import io.headgate.schemas.SensorReading;
import io.headgate.solvers.forecast.Weather;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;

/**
 * The weather that a site has had and expects, hour by hour. Readings count before forecasts. No cycle waits for the
 * weather, and it is no sign that the plant is alive.
 */
public final class SiteWeather {
    public static final String MEASURED = "weather/";
    public static final String EXPECTED = "expected-weather/";

    /** The weather of earlier hours has next to no effect on demand. */
    private static final int PAST_HOURS = 10 * 24;

    /** A forecast counts for this long from its issue, so one that is not renewed runs out. */
    private static final int COMING_HOURS = 7 * 24;

    /** A reading stands for the time since the last, up to the longest day. After a longer gap it stands for an hour. */
    private static final Duration LONGEST_INTERVAL = Duration.ofHours(25);

    /** A thermometer that has not moved for this long is stuck. */
    private static final Duration STUCK = Duration.ofHours(12);

    /** A demand may be learnt before its hour's weather has come, so the latest hour stands for so many more. */
    private static final int LATE_HOURS = 2;

    private final Moment moment;
    private final SiteSettings settings;
    private final StateTransaction transaction;

    public SiteWeather(Moment moment) {
        this.moment = moment;
        settings = moment.settings();
        transaction = moment.transaction();
    }

    /** Screens a reading of one of the site's weather tags, and adds it to the hours that it stands for. */
    public void read(WeatherElement element, Sensor sensor, SensorReading reading) {
        if (Telemetry.accept(moment, sensor, reading).isEmpty()) {
            return;
        }
        Instant to = reading.getTime();
        if (element == WeatherElement.TEMPERATURE
                && Telemetry.stateOf(moment, sensor.tag()).getChangedAt().isBefore(to.minus(STUCK))) {
            return;
        }
        Hours before = Hours.load(transaction, MEASURED + element.key());
        if (!to.isAfter(before.asOf())) {
            return;
        }
        Instant from = before.asOf().isBefore(to.minus(LONGEST_INTERVAL)) ? to.minus(HOUR) : before.asOf();
        double mean = element.convert(reading.getValue(), reading.getUnit())
                / (element.isTotal(reading.getUnit()) ? Integral.hoursBetween(from, to) : 1);
        Hours hours = before.endingAt(endOfHour(to), PAST_HOURS);
        for (int hour = PAST_HOURS - 1; hours.startOf(hour + 1).isAfter(from); hour--) {
            Instant start = hours.startOf(hour);
            double old = hours.values()[hour];
            // An hour that has begun holds the mean of its part so far.
            hours.values()[hour] = Double.isNaN(old)
                    ? mean
                    : mean
                            + (old - mean)
                                    * Math.max(0, Integral.hoursBetween(start, from))
                                    / Math.min(1, Integral.hoursBetween(start, to));
        }
        hours.save(transaction, MEASURED + element.key(), to);
    }

    /** Takes a forecast whose values are means in the element's own unit. Where two overlap, the later issue counts. */
    void expect(WeatherElement element, Segment forecast) {
        Instant issuedAt = Collections.min(List.of(forecast.getIssuedAt(), moment.time()));
        Hours before = Hours.load(transaction, EXPECTED + element.key());
        Instant reach = endOfHour(issuedAt).plus(HOUR.multipliedBy(COMING_HOURS));
        Hours hours = before.endingAt(Collections.max(List.of(before.end(), reach)), PAST_HOURS + COMING_HOURS);
        Forecast steps = new Forecast(List.of(forecast));
        for (int hour = 0; hours.startOf(hour).isBefore(reach); hour++) {
            double mean = steps.mean(hours.startOf(hour), hours.startOf(hour + 1));
            if (!Double.isNaN(mean) && (Double.isNaN(hours.values()[hour]) || !issuedAt.isBefore(before.asOf()))) {
                hours.values()[hour] = mean;
            }
        }
        hours.save(transaction, EXPECTED + element.key(), issuedAt);
    }

    /** The weather from which to learn the demand up to a time. */
    Weather until(Instant time) {
        return known(endOfHour(time), PAST_HOURS, LATE_HOURS);
    }

    /** The weather by which to forecast from now. */
    Weather coming() {
        return known(endOfHour(moment.time()).plus(HOUR.multipliedBy(COMING_HOURS)), PAST_HOURS + COMING_HOURS, 0);
    }

    private Weather known(Instant end, int count, int held) {
        return settings.weather().byTag().isEmpty()
                ? Weather.NONE
                : new Weather(
                        end.minus(HOUR.multipliedBy(count)),
                        known(WeatherElement.TEMPERATURE, end, count, held),
                        known(WeatherElement.RAIN, end, count, held));
    }

    private double[] known(WeatherElement element, Instant end, int count, int held) {
        double[] measured = Hours.load(transaction, MEASURED + element.key())
                .endingAt(end, count)
                .values();
        double[] values = Hours.load(transaction, EXPECTED + element.key())
                .endingAt(end, count)
                .values();
        int missing = 0;
        for (int hour = 0; hour < count; hour++) {
            values[hour] = Double.isNaN(measured[hour]) ? values[hour] : measured[hour];
            missing = Double.isNaN(values[hour]) ? missing + 1 : 0;
            if (missing > 0 && missing <= held && hour > 0) {
                values[hour] = values[hour - 1];
            }
        }
        return values;
    }

    private Instant endOfHour(Instant time) {
        return settings.startOf(time.minusMillis(1), HOUR).plus(HOUR);
    }
}
