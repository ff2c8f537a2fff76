package io.headgate.schemas;

import java.util.List;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;

/**
 * A topic and the type of its values. Keys are site ids in UTF-8, though Headgate does not rely on those of its inputs.
 *
 * @param suffix the topic's name without its prefix
 */
public record Topic<T extends SpecificRecord>(String suffix, Class<T> type) {
    public static final String DEFAULT_PREFIX = "headgate.";

    public static final Topic<SiteDefinition> SITES = new Topic<>("sites", SiteDefinition.class);
    public static final Topic<SensorReading> SENSOR_READINGS = new Topic<>("sensor-readings", SensorReading.class);
    public static final Topic<DemandForecast> DEMAND_FORECASTS = new Topic<>("demand-forecasts", DemandForecast.class);
    public static final Topic<PriceForecast> PRICE_FORECASTS = new Topic<>("price-forecasts", PriceForecast.class);
    public static final Topic<OrderRequest> ORDER_REQUESTS = new Topic<>("order-requests", OrderRequest.class);
    public static final Topic<OperatorCommand> OPERATOR_COMMANDS =
            new Topic<>("operator-commands", OperatorCommand.class);
    public static final Topic<SolveRequest> SOLVE_REQUESTS = new Topic<>("solve-requests", SolveRequest.class);
    public static final Topic<SolveResult> SOLVE_RESULTS = new Topic<>("solve-results", SolveResult.class);
    public static final Topic<SetPoint> SET_POINTS = new Topic<>("set-points", SetPoint.class);
    public static final Topic<Schedule> SCHEDULES = new Topic<>("schedules", Schedule.class);
    public static final Topic<KpiReport> KPIS = new Topic<>("kpis", KpiReport.class);
    public static final Topic<Alert> ALERTS = new Topic<>("alerts", Alert.class);
    public static final Topic<SiteStatus> STATUS = new Topic<>("status", SiteStatus.class);
    public static final Topic<DeadLetter> DEAD_LETTERS = new Topic<>("dead-letters", DeadLetter.class);

    public static final Topic<LinkReport> LINK_REPORTS = new Topic<>("link-reports", LinkReport.class);

    /** Its keys are the hashes of its files. */
    public static final Topic<StoredAttachment> ATTACHMENTS = new Topic<>("attachments", StoredAttachment.class);

    public static final List<Topic<?>> ALL = List.of(
            SITES,
            SENSOR_READINGS,
            DEMAND_FORECASTS,
            PRICE_FORECASTS,
            ORDER_REQUESTS,
            OPERATOR_COMMANDS,
            SOLVE_REQUESTS,
            SOLVE_RESULTS,
            SET_POINTS,
            SCHEDULES,
            KPIS,
            ALERTS,
            STATUS,
            DEAD_LETTERS,
            LINK_REPORTS,
            ATTACHMENTS);

    /** The topic that carries records of this one's type. */
    public static Topic<?> of(SpecificRecord record) {
        for (Topic<?> topic : ALL) {
            if (topic.type.isInstance(record)) {
                return topic;
            }
        }
        throw new IllegalArgumentException(
                "No topic carries " + record.getSchema().getFullName() + ".");
    }

    public Schema schema() {
        return AvroTypes.schemaOf(type);
    }
}
