package io.headgate.app.feed;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.Text;
import io.headgate.app.site.Site;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.forecast.Forecasts;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.state.StateTransaction;
import io.headgate.schemas.Alert;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.PriceForecast;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SiteClock;
import io.headgate.solvers.Wording;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.avro.specific.SpecificRecord;

/** Tells from a site's file alone why the site would not use a reading or a forecast. It is immutable. */
public final class Screen {
    public enum Sort {
        /** The sender has made a mistake. */
        MISTAKE,
        /** The site has no such tag, as is usual for most of a historian's. */
        UNKNOWN_TAG,
        /** It may well be what was measured or forecast, so it belongs on the topic. */
        DOUBT
    }

    /** The words are made on demand, since a search for a similar name is too slow for each record of a file. */
    public record Finding(Sort sort, Supplier<String> words) {}

    private final Site site;
    private final SiteClock clock;
    private final Map<String, Sensor> sensors = new LinkedHashMap<>();

    public Screen(Site site, SiteClock clock) {
        this.site = site;
        this.clock = clock;
        site.allSensors().forEach(sensor -> sensors.put(sensor.tag(), sensor));
    }

    public Site site() {
        return site;
    }

    public String id() {
        return site.settings().id();
    }

    /** Never true in a replay, whose time only the site knows. */
    public boolean isInTheFuture(Instant time, Instant now) {
        return clock == SiteClock.WALL && time.isAfter(now.plus(site.settings().futureTolerance()));
    }

    /** Whether a reading of this time is too old to stand for the present. */
    public boolean isStale(Instant time, Instant now) {
        return clock == SiteClock.WALL
                && time.isBefore(now.minus(site.settings().staleAfter()));
    }

    public Optional<Finding> check(SpecificRecord record, Instant now) {
        if (record instanceof SensorReading reading) {
            return checkReading(reading, now);
        }
        // The site's own rules run on an empty state, which is then thrown away.
        StateTransaction trial = new StateTransaction(Map.of());
        SiteContext context = new SiteContext(trial, site.settings(), now, false);
        Duration length = Duration.ZERO;
        if (record instanceof DemandForecast forecast) {
            Forecasts.accept(context, site, forecast);
            length = Duration.ofMinutes(
                    (long) forecast.getStepMinutes() * forecast.getValues().size());
        } else if (record instanceof PriceForecast forecast) {
            Forecasts.accept(context, site, forecast);
            length = Duration.ofMinutes(
                    (long) forecast.getStepMinutes() * forecast.getValues().size());
        }
        for (SpecificRecord output : trial.finish().outputs()) {
            if (output instanceof Alert alert) {
                return found(Sort.MISTAKE, alert::getMessage);
            }
        }
        Instant end = Series.timeOf(record).plus(length);
        return clock == SiteClock.WALL && end.isBefore(now)
                ? found(
                        Sort.DOUBT,
                        () -> "The forecast ended at " + end + ", so no plan will use it. Check the field \"start\".")
                : Optional.empty();
    }

    private Optional<Finding> checkReading(SensorReading reading, Instant now) {
        String tag = Text.tidy(reading.getTag());
        Sensor sensor = sensors.get(tag);
        if (sensor == null) {
            return found(
                    Sort.UNKNOWN_TAG,
                    () -> "The field \"tag\" is " + quote(tag) + ", which the site file does not name. "
                            + Wording.suggest(tag, sensors.keySet()));
        }
        if (isInTheFuture(reading.getTime(), now)) {
            return found(
                    Sort.MISTAKE,
                    () -> "The field \"time\" of " + quote(tag) + " is " + reading.getTime()
                            + ", which is in the future. Check the sender's clock and time zone.");
        }
        if (reading.getQuality() != Quality.GOOD) {
            return Optional.empty();
        }
        Sensor.Form form = sensor.formOf(reading.getUnit());
        if (form == Sensor.Form.UNSUITABLE) {
            return found(
                    Sort.MISTAKE,
                    () -> "The field \"unit\" of " + quote(tag) + " is " + quote(reading.getUnit()) + ". Send "
                            + sensor.units() + ".");
        }
        boolean believed = switch (form) {
            case DIRECT -> sensor.believes(sensor.conversion().apply(reading.getValue(), reading.getUnit()));
            case STATUS -> !Double.isNaN(sensor.valueOfStatus(reading.getValue()));
            default -> Double.isFinite(reading.getValue());
        };
        return believed
                ? Optional.empty()
                : found(
                        Sort.DOUBT,
                        () -> "The field \"value\" of " + quote(tag) + " is " + number(reading.getValue())
                                + ", which is out of range, so the site will not use it. Check the instrument and the unit.");
    }

    private static Optional<Finding> found(Sort sort, Supplier<String> words) {
        return Optional.of(new Finding(sort, words));
    }
}
