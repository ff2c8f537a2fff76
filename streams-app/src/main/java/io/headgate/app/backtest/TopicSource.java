package io.headgate.app.backtest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.PriceUnit;
import io.headgate.app.input.Text;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Scan;
import io.headgate.app.site.Sensor;
import io.headgate.app.site.Site;
import io.headgate.app.stored.SiteEvent;
import io.headgate.app.stream.StoredFormat;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.Origin;
import io.headgate.schemas.PriceForecast;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.Topic;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** Fills a history from the topics, which it only reads. */
public final class TopicSource {
    private static final Duration LONGEST_INTERVAL = Duration.ofDays(31);

    private final Cluster cluster;
    private final Site site;
    private final String id;
    private final History history;
    private final Map<String, Sensor> sensors = new HashMap<>();
    private final Map<String, String> demandsByTag = new HashMap<>();
    private final Map<String, Instant> lastMetered = new HashMap<>();

    private TopicSource(Cluster cluster, Site site, History history) {
        this.cluster = cluster;
        this.site = site;
        this.history = history;
        id = site.settings().id();
        site.sensors().forEach(sensor -> sensors.put(sensor.tag(), sensor));
        site.meters().forEach((demand, meter) -> demandsByTag.put(meter.tag(), demand));
    }

    /** The site's file, as last sent. */
    public static Optional<SiteDefinition> definition(Cluster cluster, String site) {
        List<SiteDefinition> found = new ArrayList<>();
        Scan.records(cluster, Topic.SITES, site, (time, definition) -> found.add(definition));
        return found.stream().reduce((earlier, later) -> later);
    }

    /** With {@code arrivals}, it also keeps the order in which inputs reached a site that ran live. */
    public static void read(Cluster cluster, Site site, boolean arrivals, History history, Consumer<String> progress) {
        TopicSource source = new TopicSource(cluster, site, history);
        boolean[] ranLive = {false};
        Scan.records(cluster, Topic.SET_POINTS, source.id, (time, setPoint) -> {
            history.add(History.Sort.SET_POINT, setPoint.getAsset(), "", setPoint.getValidFrom(), setPoint.getValue());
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
            Scan.records(cluster, topic, source.id, (time, record) -> {
                source.take(record);
                if (arrivals && ranLive[0] && !exact) {
                    history.arrived.add(time, record);
                }
            });
        }
        if (exact) {
            source.readEvents();
        }
        history.finish();
    }

    /** Only this topic tells which of two inputs that came together the site saw first. */
    private void readEvents() {
        byte[] key = id.getBytes(UTF_8);
        Scan.raw(cluster, cluster.siteEvents(), Instant.EPOCH, raw -> {
            if (Arrays.equals(raw.key(), key)
                    && StoredFormat.decode(raw.value()) instanceof SiteEvent event
                    && event.getPayload() != null) {
                history.arrived.add(Instant.ofEpochMilli(raw.timestamp()), StoredFormat.decode(event.getPayload()));
            }
        });
    }

    private void take(SpecificRecord record) {
        if (record instanceof SensorReading reading && reading.getQuality() == Quality.GOOD) {
            take(reading, Text.tidy(reading.getTag()));
        } else if (record instanceof OrderRequest order) {
            history.issued.add(order.getIssuedAt(), order);
        } else if (record instanceof DemandForecast forecast
                && site.demands().contains(Text.tidy(forecast.getDemand()))) {
            String demand = Text.tidy(forecast.getDemand());
            Instant end = spread(
                    History.Sort.EXPECTED_DEMAND,
                    demand,
                    forecast.getStart(),
                    forecast.getStepMinutes(),
                    forecast.getValues(),
                    site.unitsOf(demand).convert(1, forecast.getUnit()));
            if (forecast.getIssuedAt().isBefore(end)) {
                history.issued.add(forecast.getIssuedAt(), forecast);
                history.fedDemands.add(demand);
            }
        } else if (record instanceof PriceForecast forecast
                && site.tariffs().contains(Text.tidy(forecast.getTariff()))) {
            double factor = PriceUnit.parse(forecast.getUnit())
                    .filter(unit -> unit.suits(site.settings().currency()))
                    .map(PriceUnit::toPerKwh)
                    .orElse(Double.NaN);
            Instant end = spread(
                    History.Sort.PRICE,
                    Text.tidy(forecast.getTariff()),
                    forecast.getStart(),
                    forecast.getStepMinutes(),
                    forecast.getValues(),
                    factor);
            if (forecast.getIssuedAt().isBefore(end)) {
                history.issued.add(forecast.getIssuedAt(), forecast);
                history.fedTariffs.merge(
                        Text.tidy(forecast.getTariff()),
                        forecast.getIssuedAt(),
                        BinaryOperator.minBy(Comparator.naturalOrder()));
            }
        }
    }

    /** A site takes a meter's reading for the time since the one before, and a series holds each value from its start. */
    private void take(SensorReading reading, String tag) {
        Sensor sensor = sensors.get(tag);
        String demand = demandsByTag.get(tag);
        double value = sensor == null ? Double.NaN : sensor.conversion().apply(reading.getValue(), reading.getUnit());
        if (sensor == null || !(value >= sensor.min() && value <= sensor.max())) {
            return;
        }
        if (demand == null) {
            history.add(History.Sort.READING, tag, reading.getUnit(), reading.getTime(), reading.getValue());
            return;
        }
        Instant before = lastMetered.put(tag, reading.getTime());
        boolean follows = before != null
                && before.isBefore(reading.getTime())
                && before.plus(LONGEST_INTERVAL).isAfter(reading.getTime());
        history.add(
                History.Sort.DEMAND,
                demand,
                "",
                follows
                        ? requireNonNull(before)
                        : reading.getTime().minus(site.settings().cycle()),
                value);
    }

    /** Returns the forecast's end. */
    private Instant spread(
            History.Sort sort, String name, Instant start, int minutes, List<Double> values, double factor) {
        Instant time = start;
        for (double value : values) {
            if (Double.isFinite(value * factor) && minutes > 0) {
                history.add(sort, name, "", time, value * factor);
            }
            time = time.plus(minutes, ChronoUnit.MINUTES);
        }
        return time;
    }
}
