package io.headgate.app.history;

import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.OrderAnswer;
import io.headgate.schemas.PriceForecast;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.Topic;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Writes a topic's records as rows. A record that holds a list gives a row for each step, indicator or order. */
public final class RecordTable {
    private final CsvOutput out;
    private final List<String> columns;
    private final boolean orders;

    /** Writes the header. With {@code orders}, schedules give their answers to orders in place of their series. */
    public RecordTable(CsvOutput out, Topic<?> topic, boolean orders) {
        this.out = out;
        this.orders = orders;
        if (topic.equals(Topic.DEMAND_FORECASTS) || topic.equals(Topic.PRICE_FORECASTS)) {
            columns = List.of(
                    "time",
                    "site",
                    topic.equals(Topic.DEMAND_FORECASTS) ? "demand" : "tariff",
                    "value",
                    "unit",
                    "issuedAt");
        } else if (topic.equals(Topic.KPIS)) {
            columns = List.of("time", "site", "kind", "name", "value", "unit");
        } else if (topic.equals(Topic.SCHEDULES)) {
            columns = orders
                    ? Stream.concat(Stream.of("site", "decisionId"), scalars(OrderAnswer.getClassSchema()))
                            .toList()
                    : List.of(
                            "time",
                            "site",
                            "decisionId",
                            "asset",
                            "quantity",
                            "mean",
                            "low",
                            "high",
                            "unit",
                            "status",
                            "objective");
        } else {
            columns = scalars(topic.schema()).toList();
        }
        out.row(columns);
    }

    private static Stream<String> scalars(Schema schema) {
        return schema.getFields().stream()
                .filter(field -> field.schema().getType() != Schema.Type.ARRAY
                        && field.schema().getType() != Schema.Type.MAP)
                .map(Schema.Field::name);
    }

    /** The time that a record is about, if it has one. */
    public static Optional<Instant> timeOf(SpecificRecord record) {
        return Stream.of("time", "validFrom", "issuedAt", "start", "deadline")
                .map(record.getSchema()::getField)
                .filter(Objects::nonNull)
                .findFirst()
                .map(field -> (Instant) record.get(field.pos()));
    }

    public void write(SpecificRecord record) {
        if (record instanceof DemandForecast forecast) {
            steps(forecast.getStart(), forecast.getStepMinutes(), Map.of("value", forecast.getValues()), record);
        } else if (record instanceof PriceForecast forecast) {
            steps(forecast.getStart(), forecast.getStepMinutes(), Map.of("value", forecast.getValues()), record);
        } else if (record instanceof KpiReport report) {
            report.getValues().forEach(kpi -> row(Map.of(), kpi, record));
        } else if (record instanceof Schedule schedule && orders) {
            schedule.getOrders().forEach(order -> row(Map.of(), order, record));
        } else if (record instanceof Schedule schedule) {
            schedule.getSeries()
                    .forEach(series -> steps(
                            schedule.getStart(),
                            schedule.getStepMinutes(),
                            Map.of("mean", series.getMean(), "low", series.getLow(), "high", series.getHigh()),
                            series,
                            record));
        } else {
            row(Map.of(), record);
        }
    }

    private void steps(Instant start, int minutes, Map<String, List<Double>> lists, SpecificRecord... records) {
        for (int step = 0;
                step < lists.values().stream().mapToInt(List::size).min().orElse(0);
                step++) {
            Map<String, Object> given =
                    new HashMap<>(Map.of("time", start.plus((long) step * minutes, ChronoUnit.MINUTES)));
            for (Map.Entry<String, List<Double>> list : lists.entrySet()) {
                given.put(list.getKey(), list.getValue().get(step));
            }
            row(given, records);
        }
    }

    /** Each column comes from what is given, or else from the first of the records that has such a field. */
    private void row(Map<String, Object> given, SpecificRecord... records) {
        List<@Nullable Object> cells = new ArrayList<>();
        for (String column : columns) {
            SpecificRecord owner = Stream.of(records)
                    .filter(record -> record.getSchema().getField(column) != null)
                    .findFirst()
                    .orElse(null);
            cells.add(
                    given.containsKey(column) || owner == null
                            ? given.get(column)
                            : owner.get(owner.getSchema().getField(column).pos()));
        }
        out.row(cells);
    }
}
