package io.headgate.app.cli;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.console.Console;
import io.headgate.app.embedded.EmbeddedCluster;
import io.headgate.app.embedded.EmbeddedConnect;
import io.headgate.app.embedded.Ports;
import io.headgate.app.input.BadInputException;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.kafka.Publisher;
import io.headgate.app.metrics.Metrics;
import io.headgate.app.recording.TopicSource;
import io.headgate.app.site.Site;
import io.headgate.app.stream.Pipeline;
import io.headgate.app.watch.Watcher;
import io.headgate.schemas.SiteClock;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "run", description = "Operate continuously, on embedded Kafka or your own cluster.")
final class RunCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Mixin
    private Connection connection;

    @Mixin
    private ConsoleOptions console;

    @Mixin
    private WebhookOptions webhook;

    @Mixin
    private WatchOptions watch;

    @Parameters(paramLabel = "SITE", description = "Site files to add or update. Sites added earlier stay.")
    private List<Path> files = List.of();

    @Option(
            names = "--clock",
            description = "What these sites' time follows: wall (the default), or data for a replay.")
    private SiteClock clock = SiteClock.WALL;

    @Option(
            names = "--data",
            paramLabel = "FOLDER",
            description = "This instance's own folder (default: ${DEFAULT-VALUE}).")
    private Path data = Path.of("headgate-data");

    @Option(
            names = "--min-free-mb",
            paramLabel = "N",
            description = "Stop cleanly when its disk has less (default: ${DEFAULT-VALUE}).")
    private long minFreeMb = 100;

    @Option(
            names = "--roles",
            split = ",",
            paramLabel = "ROLE",
            description = "processor, worker or both (the default).")
    private Set<Pipeline.Role> roles = EnumSet.allOf(Pipeline.Role.class);

    @Option(names = "--solves", paramLabel = "N", description = "How many solves run at once (default: one a core).")
    private int solves = Runtime.getRuntime().availableProcessors();

    @Option(
            names = "--kafka-port",
            paramLabel = "PORT",
            description = "Of the embedded broker (default: ${DEFAULT-VALUE}).")
    private int kafkaPort = EmbeddedCluster.KAFKA_PORT;

    @Option(
            names = "--registry-port",
            paramLabel = "PORT",
            description = "Of the embedded registry (default: ${DEFAULT-VALUE}).")
    private int registryPort = EmbeddedCluster.REGISTRY_PORT;

    @Option(names = "--metrics-port", paramLabel = "PORT", description = "Of /metrics (default: ${DEFAULT-VALUE}).")
    private int metricsPort = Metrics.PORT;

    @Option(
            names = "--metrics-host",
            paramLabel = "ADDRESS",
            description = "Where /metrics listens (default: ${DEFAULT-VALUE}).")
    private String metricsHost = Ports.LOOPBACK;

    @Option(
            names = "--connector",
            paramLabel = "FILE",
            description = "A source's or a sink's properties, to run it in this process.")
    private List<Path> connectorFiles = new ArrayList<>();

    @Override
    public void run() {
        Map<String, Map<String, String>> connectors = new LinkedHashMap<>();
        connectorFiles.forEach(file -> connectors.put(file.toString(), ClusterSettings.read(file)));
        connectors
                .values()
                .forEach(given ->
                        given.replaceAll((key, value) -> ClusterSettings.filledIn(key, value, System.getenv())));

        List<SiteFile> sites = SiteFile.readAll(files);
        connectors.forEach((file, properties) ->
                given(sites, properties).ifPresent(site -> ConnectorCheck.requireFit(file, properties, site)));
        ClusterSettings settings = connection.settings();

        if (solves < 1) {
            throw new BadInputException("--solves", "it is " + solves + ".", "Use 1 or more.");
        }
        watch.prepare(data);
        AtomicBoolean starting = new AtomicBoolean(true);
        PrintWriter err = spec.commandLine().getErr();
        try (StopSignal stop = new StopSignal()) {
            try (Instance instance = new Instance(
                            new Instance.Options(
                                    data,
                                    minFreeMb,
                                    settings,
                                    roles,
                                    solves,
                                    kafkaPort,
                                    registryPort,
                                    metricsHost,
                                    metricsPort,
                                    console.options(Console.PORT),
                                    webhook.webhook(System.getenv())),
                            starting::get);
                    EmbeddedConnect connect = connectors.isEmpty() ? null : host(connectors, sites, instance.cluster)) {
                try (Publisher publisher = new Publisher(instance.cluster)) {
                    sites.forEach(site -> publisher.send(site.definition(clock)));
                }
                starting.set(false);
                try (Watcher watcher = watch.start(data, instance.cluster, err::println)) {
                    err.println("Running. Ctrl-C stops it.\n" + instance.addresses);
                    while (!stop.within(Duration.ofMillis(500))) {
                        instance.requireAlive();
                        Optional.ofNullable(connect).ifPresent(EmbeddedConnect::requireAlive);
                        Optional.ofNullable(watcher).ifPresent(Watcher::requireAlive);
                    }
                }
            }
            err.println("Stopped.");
        }
    }

    private static Optional<Site> given(List<SiteFile> sites, Map<String, String> connector) {
        return sites.stream()
                .map(SiteFile::site)
                .filter(site -> site.settings().id().equals(ConnectorCheck.siteOf(connector)))
                .findFirst();
    }

    /** A connector whose site was not given now is checked against the stored one. A site may also be added later. */
    private EmbeddedConnect host(Map<String, Map<String, String>> connectors, List<SiteFile> sites, Cluster cluster) {
        connectors.forEach((file, properties) -> {
            String id = ConnectorCheck.siteOf(properties);
            if (given(sites, properties).isEmpty()) {
                TopicSource.definition(cluster, id)
                        .ifPresentOrElse(
                                stored -> ConnectorCheck.requireFit(
                                        file,
                                        properties,
                                        SiteFile.of(id, stored).site()),
                                () -> spec.commandLine()
                                        .getErr()
                                        .println(file + ": there is no site " + quote(id)
                                                + " yet. Check its id, or add it with \"site put\"."));
            }
        });
        return new EmbeddedConnect(cluster, connectors);
    }
}
