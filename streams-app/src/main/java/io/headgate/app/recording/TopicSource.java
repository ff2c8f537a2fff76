package io.headgate.app.recording;

import static java.util.Objects.requireNonNull;

import io.headgate.app.input.PriceUnit;
import io.headgate.app.input.Text;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Scan;
import io.headgate.app.signal.Sort;
import io.headgate.app.site.Site;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.stream.SiteEvents;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.Origin;
import io.headgate.schemas.PriceForecast;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.Topic;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** Reads a site's history from the topics, to which it writes nothing. */
public final class TopicSource {
    private final Cluster cluster;
    private final Site site;
    private final String id;
    private final Recording recording;
    private final RecordedWeather weather;
    private final Announcements announcements;
    private final Map<String, Sensor> sensors = new HashMap<>();

    public TopicSource(Cluster cluster, Site site, Scratch scratch, Announcements announcements) {
        this.cluster = cluster;
        this.site = site;
        this.announcements = announcements;
        id = site.settings().id();
        // A live site takes a reading for the time before it.
        recording = new Recording(scratch, Sort.MEAN_ENDING);
        weather = new RecordedWeather(site.settings().weather(), scratch, false);
        site.sensors().forEach(sensor -> sensors.put(sensor.tag(), sensor));
    }

    /** The site's file, as last sent. */
    public static Optional<SiteDefinition> definition(Cluster cluster, String site) {
        List<SiteDefinition> found = new ArrayList<>();
        Scan.records(cluster, Topic.SITES, site, (time, definition) -> found.add(definition));
        return found.stream().reduce((earlier, later) -> later);
    }

    /** With {@code arrivals}, it also keeps the order in which inputs reached a site that ran live. */
    public History read(boolean arrivals, StatedSorts stated, Consumer<String> progress) {
        boolean[] ranLive = {false};
        Scan.records(cluster, Topic.SET_POINTS, id, (time, setPoint) -> {
            announcements.add(setPoint);
            ranLive[0] |= setPoint.getOrigin() == Origin.SOLVER;
        });
        boolean exact = arrivals && ranLive[0] && Scan.isWhole(cluster, cluster.siteEvents());
        // The sort by time keeps this order within a millisecond, and a feed sends its forecasts before its readings.
        for (Topic<?> topic : List.of(
                Topic.OPERATOR_COMMANDS,
                Topic.DEMAND_FORECASTS,
                Topic.PRICE_FORECASTS,
                Topic.ORDER_REQUESTS,
                Topic.SENSOR_READINGS)) {
            progress.accept("Reading " + cluster.name(topic));
            Scan.records(cluster, topic, id, (time, record) -> {
                take(record);
                if (arrivals && ranLive[0] && !exact) {
                    announcements.arrived().add(time, record);
                }
            });
        }
        if (exact) {
            readEvents();
        }
        recording.finish();
        weather.finish();
        announcements.finish();
        List<AssetMatcher.Match> matches =
                recording.channels().stream().map(this::match).toList();
        stated.requireAllUsed(matches.stream()
                .filter(match -> match.sensor().measuresRate())
                .map(match -> match.channel().name())
                .toList());
        return new History(site, recording, new Trends(site, recording, matches, stated, true), announcements, weather);
    }

    private AssetMatcher.Match match(Channel channel) {
        Sensor sensor = requireNonNull(sensors.get(channel.name()));
        return new AssetMatcher.Match(channel, sensor, sensor.formOf(channel.unit()));
    }

    /** Only this topic tells which of two inputs that came together the site saw first. */
    private void readEvents() {
        Scan.raw(
                cluster,
                cluster.siteEvents(),
                Instant.EPOCH,
                raw -> SiteEvents.inputsFor(id, raw.value())
                        .forEach(input -> announcements.arrived().add(Instant.ofEpochMilli(raw.timestamp()), input)));
    }

    private void take(SpecificRecord record) {
        if (record instanceof SensorReading reading) {
            take(reading, Text.tidy(reading.getTag()));
        } else if (record instanceof DemandForecast forecast
                && site.settings()
                        .weather()
                        .elementOf(Text.tidy(forecast.getDemand()))
                        .isPresent()) {
            announcements.issued().add(forecast.getIssuedAt(), forecast);
        } else if (record instanceof OrderRequest order) {
            announcements.issued().add(order.getIssuedAt(), order);
        } else if (record instanceof DemandForecast forecast
                && site.demands().contains(Text.tidy(forecast.getDemand()))) {
            String demand = Text.tidy(forecast.getDemand());
            Instant end = spread(
                    (time, value) -> announcements.addExpected(demand, time, value),
                    forecast.getStart(),
                    forecast.getStepMinutes(),
                    forecast.getValues(),
                    site.unitsOf(demand).convert(1, forecast.getUnit()));
            if (forecast.getIssuedAt().isBefore(end)) {
                announcements.addForecast(demand, forecast);
            }
        } else if (record instanceof PriceForecast forecast
                && site.tariffs().contains(Text.tidy(forecast.getTariff()))) {
            double factor = PriceUnit.parse(forecast.getUnit())
                    .filter(unit -> unit.suits(site.settings().currency()))
                    .map(PriceUnit::toPerKwh)
                    .orElse(Double.NaN);
            Instant end = spread(
                    (time, value) -> recording.addPrice(Text.tidy(forecast.getTariff()), time, value),
                    forecast.getStart(),
                    forecast.getStepMinutes(),
                    forecast.getValues(),
                    factor);
            if (forecast.getIssuedAt().isBefore(end)) {
                announcements.addForecast(Text.tidy(forecast.getTariff()), forecast);
            }
        }
    }

    /** As at a live site, only a sensor's own tag counts, and a reading that it would refuse starts a gap. */
    private void take(SensorReading reading, String tag) {
        site.settings()
                .weather()
                .elementOf(tag)
                .ifPresent(element -> weather.add(
                        element,
                        reading.getTime(),
                        reading.getQuality() == Quality.GOOD ? reading.getValue() : Double.NaN,
                        reading.getUnit()));
        Sensor sensor = sensors.get(tag);
        Sensor.Form form = sensor == null ? Sensor.Form.UNSUITABLE : sensor.formOf(reading.getUnit());
        if (sensor != null && form != Sensor.Form.UNSUITABLE) {
            boolean usable = reading.getQuality() == Quality.GOOD
                    && (form != Sensor.Form.DIRECT
                            || sensor.believes(sensor.conversion().apply(reading.getValue(), reading.getUnit())));
            recording.add(
                    tag,
                    reading.getUnit(),
                    Topic.SENSOR_READINGS.suffix(),
                    reading.getTime(),
                    usable ? reading.getValue() : Double.NaN);
        }
    }

    /** Gives each step of a forecast to a sink, and returns the forecast's end. */
    private static Instant spread(
            BiConsumer<Instant, Double> sink, Instant start, int minutes, List<Double> values, double factor) {
        Instant time = start;
        for (double value : values) {
            if (Double.isFinite(value * factor) && minutes > 0) {
                sink.accept(time, value * factor);
            }
            time = time.plus(minutes, ChronoUnit.MINUTES);
        }
        return time;
    }
}
