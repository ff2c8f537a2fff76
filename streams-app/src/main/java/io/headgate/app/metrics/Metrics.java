package io.headgate.app.metrics;

import io.headgate.app.input.BadInputException;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.notify.Notifier;
import io.headgate.app.stream.OutputListener;
import io.headgate.app.stream.Pipeline;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.DeadLetter;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteStatus;
import io.headgate.schemas.Topic;
import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.Histogram;
import io.prometheus.metrics.exporter.httpserver.HTTPServer;
import io.prometheus.metrics.instrumentation.jvm.JvmMetrics;
import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import io.prometheus.metrics.model.snapshots.Unit;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/** Serves {@code /metrics} for the sites on this instance. A transaction that is aborted and redone counts twice. */
public final class Metrics implements OutputListener, AutoCloseable {
    public static final int PORT = 9464;

    private final PrometheusRegistry registry = new PrometheusRegistry();
    private final Map<String, KpiReport> reports = new ConcurrentHashMap<>();
    private final Map<String, SiteStatus> statuses = new ConcurrentHashMap<>();
    private final Map<String, Double> gaps = new ConcurrentHashMap<>();
    private volatile Optional<Pipeline> pipeline = Optional.empty();
    private volatile Optional<Notifier> notifier = Optional.empty();
    private final Map<String, Long> lastDecisions = new ConcurrentHashMap<>();
    private final Counter decisions = Counter.builder()
            .name("headgate_decisions_total")
            .help("Decisions published.")
            .labelNames("site")
            .register(registry);
    private final Counter fallbacks = Counter.builder()
            .name("headgate_fallbacks_total")
            .help("Decisions that fell back.")
            .labelNames("site")
            .register(registry);
    private final Counter deadLetters = Counter.builder()
            .name("headgate_dead_letters_total")
            .help("Records set aside.")
            .labelNames("topic")
            .register(registry);
    private final Histogram solveSeconds = Histogram.builder()
            .name("headgate_solve_duration_seconds")
            .help("Time spent solving for an accepted plan.")
            .unit(Unit.SECONDS)
            .labelNames("kind")
            .classicOnly()
            .classicExponentialUpperBounds(0.01, 3, 10)
            .register(registry);
    private final HTTPServer server;
    private final String host;

    public Metrics(String host, int port) {
        this.host = host;
        JvmMetrics.builder().register(registry);
        registry.register((MultiCollector) this::gauges);
        try {
            server = HTTPServer.builder()
                    .hostname(host)
                    .port(port)
                    .registry(registry)
                    .buildAndStart();
        } catch (IOException | IllegalArgumentException e) {
            throw new BadInputException(
                    "--metrics-port",
                    "cannot listen on " + host + ":" + port + " (" + e.getMessage() + ").",
                    "Choose another port, or 0 for any free one.");
        }
    }

    public void watch(Pipeline watched) {
        pipeline = Optional.of(watched);
    }

    public void watch(Notifier watched) {
        notifier = Optional.of(watched);
    }

    /** Prometheus sees no increase in a count that first appears at 1, so each topic's starts at 0. */
    public void startDeadLetterCounts(Cluster cluster) {
        Topic.ALL.forEach(topic -> deadLetters.initLabelValues(cluster.name(topic)));
        deadLetters.initLabelValues(cluster.siteEvents());
    }

    private MetricSnapshots gauges() {
        Gauges gauges = new Gauges();
        statuses.values().forEach(gauges::addSite);
        gaps.forEach((site, gap) -> gauges.add(
                "solve_gap_ratio",
                "How far the last plan may be from the best, as a share of its objective.",
                gap,
                "site",
                site));
        reports.forEach((site, report) -> report.getValues()
                .forEach(kpi -> gauges.add(
                        report.getKind() + "_kpi_" + kpi.getName(),
                        "The " + kpi.getName() + " indicator, as on the kpis topic.",
                        kpi.getValue(),
                        "site",
                        site)));
        pipeline.map(Pipeline::health).ifPresent(gauges::addPipeline);
        notifier.ifPresent(gauges::addWebhook);
        return gauges.snapshots();
    }

    public String url() {
        return "http://" + host + ":" + server.getPort() + "/metrics";
    }

    @Override
    public void published(SpecificRecord record) {
        if (record instanceof SetPoint setPoint) {
            Long last = lastDecisions.put(setPoint.getSite(), setPoint.getDecisionId());
            if (last == null || last != setPoint.getDecisionId()) {
                decisions.labelValues(setPoint.getSite()).inc();
            }
        } else if (record instanceof Alert alert
                && alert.getCode().equals("fallback")
                && alert.getState() == AlertState.RAISED) {
            fallbacks.labelValues(alert.getSite()).inc();
        } else if (record instanceof Schedule schedule && schedule.getDecisionId() > 0) {
            solveSeconds.labelValues(schedule.getKind()).observe(schedule.getSolveSeconds());
            gaps.compute(
                    schedule.getSite(),
                    (site, old) -> schedule.getBound() == null
                            ? null
                            : (schedule.getObjective() - schedule.getBound())
                                    / Math.max(1e-9, Math.abs(schedule.getObjective())));
        } else if (record instanceof SiteStatus status) {
            statuses.put(status.getSite(), status);
            decisions.initLabelValues(status.getSite());
            fallbacks.initLabelValues(status.getSite());
        } else if (record instanceof DeadLetter letter) {
            deadLetters.labelValues(letter.getTopic()).inc();
        } else if (record instanceof KpiReport report) {
            reports.put(report.getSite(), report);
        }
    }

    @Override
    public void released(String site) {
        lastDecisions.remove(site);
        decisions.remove(site);
        fallbacks.remove(site);
        Stream.of(reports, statuses, gaps).forEach(bySite -> bySite.remove(site));
    }

    @Override
    public void close() {
        server.close();
    }
}
