package io.headgate.app.metrics;

import io.headgate.app.input.BadInputException;
import io.headgate.app.stream.OutputListener;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.DeadLetter;
import io.headgate.schemas.Kpi;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SetPoint;
import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.Gauge;
import io.prometheus.metrics.core.metrics.Histogram;
import io.prometheus.metrics.exporter.httpserver.HTTPServer;
import io.prometheus.metrics.instrumentation.jvm.JvmMetrics;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.prometheus.metrics.model.snapshots.Unit;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.specific.SpecificRecord;

/** Serves {@code /metrics} for the sites on this instance. A transaction that is aborted and redone counts twice. */
public final class Metrics implements OutputListener, AutoCloseable {
    public static final int PORT = 9464;

    private final PrometheusRegistry registry = new PrometheusRegistry();
    private final Map<String, Gauge> kpis = new ConcurrentHashMap<>();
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

    public String url() {
        return "http://" + host + ":" + server.getPort() + "/metrics";
    }

    @Override
    public void published(SpecificRecord record) {
        if (record instanceof SetPoint setPoint) {
            Long last = lastDecisions.put(setPoint.getSite(), setPoint.getDecisionId());
            if (last == null || last != setPoint.getDecisionId()) {
                decisions.labelValues(setPoint.getSite()).inc();
                fallbacks.initLabelValues(setPoint.getSite());
            }
        } else if (record instanceof Alert alert
                && alert.getCode().equals("fallback")
                && alert.getState() == AlertState.RAISED) {
            fallbacks.labelValues(alert.getSite()).inc();
        } else if (record instanceof Schedule schedule && schedule.getDecisionId() > 0) {
            solveSeconds.labelValues(schedule.getKind()).observe(schedule.getSolveSeconds());
        } else if (record instanceof DeadLetter letter) {
            deadLetters.labelValues(letter.getTopic()).inc();
        } else if (record instanceof KpiReport report) {
            report.getValues()
                    .forEach(kpi -> gauge(report.getKind(), kpi)
                            .labelValues(report.getSite())
                            .set(kpi.getValue()));
        }
    }

    private Gauge gauge(String kind, Kpi kpi) {
        return kpis.computeIfAbsent(
                "headgate_" + kind + "_kpi_" + kpi.getName(),
                name -> Gauge.builder()
                        .name(name)
                        .help("The " + kpi.getName() + " indicator, as on the kpis topic.")
                        .labelNames("site")
                        .register(registry));
    }

    @Override
    public void released(String site) {
        lastDecisions.remove(site);
        decisions.remove(site);
        fallbacks.remove(site);
        kpis.values().forEach(gauge -> gauge.remove(site));
    }

    @Override
    public void close() {
        server.close();
    }
}
