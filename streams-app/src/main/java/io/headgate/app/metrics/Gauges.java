package io.headgate.app.metrics;

import io.headgate.app.notify.Notifier;
import io.headgate.app.stream.Pipeline;
import io.headgate.schemas.ActuatorStatus;
import io.headgate.schemas.Control;
import io.headgate.schemas.LinkStatus;
import io.headgate.schemas.Mode;
import io.headgate.schemas.QuantityStatus;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SiteStatus;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The gauges of one scrape. They are made afresh each time, so none can outlive what it describes. */
final class Gauges {
    private final Map<String, GaugeSnapshot.Builder> byName = new TreeMap<>();

    /** Labels are names and values by turns. A value that is null is left out. */
    void add(String name, String help, @Nullable Number value, String... labels) {
        if (value != null) {
            byName.computeIfAbsent(
                            name,
                            any -> GaugeSnapshot.builder()
                                    .name("headgate_" + name)
                                    .help(help))
                    .dataPoint(GaugeSnapshot.GaugeDataPointSnapshot.builder()
                            .labels(Labels.of(labels))
                            .value(value.doubleValue())
                            .build());
        }
    }

    void addSite(SiteStatus status) {
        String site = status.getSite();
        add("site_info", "Always 1, for each site on this instance.", 1, "site", site, "kind", status.getKind());
        add(
                "site_automatic",
                "1 in automatic mode, and 0 in advisory.",
                status.getMode() == Mode.AUTOMATIC ? 1 : 0,
                "site",
                site);
        add(
                "site_fallback",
                "1 while the last decision is a fallback.",
                status.getFallbackReason() == null ? 0 : 1,
                "site",
                site);
        add(
                "data_age_seconds",
                "Age of the oldest required reading, on the site's clock.",
                age(status.getReadAt(), status),
                "site",
                site);
        add(
                "decision_age_seconds",
                "Age of the last decision, on the site's clock.",
                age(status.getDecidedAt(), status),
                "site",
                site);
        for (Severity severity : Severity.values()) {
            add(
                    "active_alerts",
                    "Conditions that are raised.",
                    status.getAlerts().stream()
                            .filter(alert -> alert.getSeverity() == severity)
                            .count(),
                    "site",
                    site,
                    "severity",
                    severity.name().toLowerCase(Locale.ROOT));
        }
        addControl(status);
        for (ActuatorStatus actuator : status.getActuators()) {
            add(
                    "set_point",
                    "The set-point in force, in the label's unit.",
                    actuator.getValue(),
                    "site",
                    site,
                    "asset",
                    actuator.getAsset(),
                    "unit",
                    actuator.getUnit());
        }
        for (QuantityStatus one : status.getQuantities()) {
            String[] labels = {
                "site", site, "asset", one.getAsset(), "quantity", one.getQuantity(), "unit", one.getUnit()
            };
            add("level", "The latest usable reading, in the label's unit.", one.getValue(), labels);
            add("level_min", "Its lower limit.", one.getMin(), labels);
            add("level_max", "Its upper limit.", one.getMax(), labels);
            add("level_reserve", "The level that it should stay above.", one.getReserve(), labels);
        }
    }

    private void addControl(SiteStatus status) {
        for (Control state : Control.values()) {
            add(
                    "site_control",
                    "1 for the state that says who has the plant, and 0 for the others.",
                    status.getControl() == state ? 1 : 0,
                    "site",
                    status.getSite(),
                    "state",
                    state.name().toLowerCase(Locale.ROOT));
        }
        for (LinkStatus link : status.getLinks()) {
            add(
                    "link_up",
                    "1 while a connector reports, is connected and, if it is a sink, can write every tag.",
                    link.getUp() ? 1 : 0,
                    "site",
                    status.getSite(),
                    "link",
                    link.getLink(),
                    "role",
                    link.getSink() ? "sink" : "source");
        }
    }

    void addWebhook(Notifier notifier) {
        add(
                "webhook_failing",
                "1 while alerts cannot be read, or the webhook does not take them.",
                notifier.isFailing() ? 1 : 0);
        add("webhook_waiting_alerts", "Alerts that have been read and are yet to be delivered.", notifier.waiting());
    }

    void addPipeline(Pipeline.Health health) {
        add(
                "healthy",
                "1 unless a part has stopped or a stream makes no progress.",
                health.faults().isEmpty() ? 1 : 0);
        add(
                "ready",
                "1 if it is healthy, reaches Kafka and its streams are running.",
                health.faults().isEmpty() && health.waitingFor().isEmpty() ? 1 : 0);
        health.lags()
                .forEach(lag -> add(
                        "lag_records",
                        "Records that a group has yet to commit, over all instances.",
                        lag.records(),
                        "group",
                        lag.group(),
                        "topic",
                        lag.topic()));
        for (Pipeline.Application application : health.applications()) {
            add(
                    "streams_running",
                    "1 while a Streams application is in the state RUNNING.",
                    application.running() ? 1 : 0,
                    "application",
                    application.name());
            add(
                    "streams_tasks",
                    "Its active tasks on this instance.",
                    application.tasks(),
                    "application",
                    application.name());
            add(
                    "streams_busy_ratio",
                    "The share of time that its threads spend processing.",
                    application.busy(),
                    "application",
                    application.name());
        }
    }

    private static @Nullable Long age(@Nullable Instant time, SiteStatus status) {
        return time == null
                ? null
                : Math.max(0, Duration.between(time, status.getTime()).toSeconds());
    }

    MetricSnapshots snapshots() {
        return new MetricSnapshots(byName.values().stream()
                .<MetricSnapshot>map(GaugeSnapshot.Builder::build)
                .toList());
    }
}
