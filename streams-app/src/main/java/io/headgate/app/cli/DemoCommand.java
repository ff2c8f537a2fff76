package io.headgate.app.cli;

import io.headgate.app.Kinds;
import io.headgate.app.console.Console;
import io.headgate.app.embedded.EmbeddedCluster;
import io.headgate.app.embedded.Ports;
import io.headgate.app.input.BadInputException;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.kafka.Json;
import io.headgate.app.metrics.Metrics;
import io.headgate.app.simulation.Scoreboard;
import io.headgate.app.simulation.Simulator;
import io.headgate.app.stream.Pipeline;
import io.headgate.schemas.SiteClock;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "demo", description = "Control simulated plants through embedded Kafka, on a fast clock.")
final class DemoCommand implements Runnable {
    private static final Duration ENDLESS = Duration.ofDays(365_000);
    /** The example of a network that has a hydraulic model. It runs beside the example of each kind. */
    private static final String MODELLED_TOWN = "riverton";

    @Spec
    private CommandSpec spec;

    @Mixin
    private ConsoleOptions console;

    @Parameters(paramLabel = "SITE", description = "Site files to simulate (default: the examples).")
    private List<Path> files = List.of();

    @Option(
            names = "--hours",
            paramLabel = "N",
            description = "Run this many simulated hours flat out, on free ports, and exit.")
    private @Nullable Integer hours;

    @Option(names = "--json", description = "With --hours: print one summary instead of each decision.")
    private boolean json;

    @Option(names = "--speed", description = "Simulated seconds a second, without --hours (default: ${DEFAULT-VALUE}).")
    private int speed = 1_800;

    @Option(names = "--seed", description = "Of the simulated demand (default: ${DEFAULT-VALUE}).")
    private long seed = 1;

    @Override
    public void run() {
        if (hours == null ? json : hours < 1) {
            throw new BadInputException(
                    "--hours", "the number of hours is missing or below 1.", "Give it like --hours 48.");
        }
        if (speed < 1) {
            throw new BadInputException("--speed", "it is " + speed + ".", "Use 1 or more.");
        }
        List<SiteFile> sites = files.isEmpty()
                ? Stream.concat(Kinds.withExamples().stream(), Stream.of(MODELLED_TOWN))
                        .map(SiteFile::example)
                        .toList()
                : SiteFile.readAll(files);
        PrintWriter err = spec.commandLine().getErr();
        err.println("Starting Kafka. The plants, their demand and the prices are simulated.");
        IntUnaryOperator port = usual -> hours == null ? Ports.preferring(usual) : 0;
        try (StopSignal stop = new StopSignal()) {
            try (TemporaryFolder temporary = new TemporaryFolder();
                    Instance instance = new Instance(new Instance.Options(
                            temporary.path(),
                            20,
                            ClusterSettings.of(Map.of(ClusterSettings.PARTITIONS, "1"), Map.of()),
                            EnumSet.allOf(Pipeline.Role.class),
                            Runtime.getRuntime().availableProcessors(),
                            port.applyAsInt(EmbeddedCluster.KAFKA_PORT),
                            port.applyAsInt(EmbeddedCluster.REGISTRY_PORT),
                            Ports.LOOPBACK,
                            port.applyAsInt(Metrics.PORT),
                            console.options(port.applyAsInt(Console.PORT)),
                            Optional.empty()))) {
                err.println(instance.addresses + " Ctrl-C stops it.");
                simulate(instance, sites, stop);
            }
            err.println("Stopped.");
        }
    }

    private void simulate(Instance instance, List<SiteFile> sites, StopSignal stop) {
        PrintWriter out = spec.commandLine().getOut();
        Instant start = Instant.now().truncatedTo(ChronoUnit.DAYS);
        Instant end = start.plus(hours == null ? ENDLESS : Duration.ofHours(hours));
        Scoreboard scoreboard = new Scoreboard(
                sites.stream().map(file -> file.site().settings()).toList(), end);
        Consumer<SpecificRecord> observer = json
                ? scoreboard
                : new Commentary(out, sites.stream().map(SiteFile::site).toList());
        List<Simulator.Subject> subjects = sites.stream()
                .map(file -> new Simulator.Subject(
                        file.definition(SiteClock.DATA),
                        file.site(),
                        file.site().simulate(seed + sites.indexOf(file))))
                .toList();
        try (Simulator simulator = new Simulator(
                instance.cluster, subjects, start, end, hours == null ? speed : Double.POSITIVE_INFINITY, observer)) {
            while (simulator.advance()) {
                instance.requireAlive();
                if (stop.within(Duration.ZERO) || out.checkError()) {
                    return;
                }
            }
            simulator.drain();
        }
        if (json) {
            Json.println(out, Map.of("sites", scoreboard.summaries()));
        }
    }
}
