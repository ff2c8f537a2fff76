package io.headgate.app.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.app.cli.Launched;
import io.headgate.app.embedded.OutsideRegistry;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.kafka.Scan;
import io.headgate.app.kafka.Topics;
import io.headgate.app.simulation.Simulator;
import io.headgate.app.site.Site;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** Three brokers, two processors and two workers, killed outright in a seeded order while all five kinds run. */
@Tag("slow")
class ChaosIT {
    private static final List<String> ROLES = List.of("processor", "processor", "worker", "worker");
    private static final List<String> FAULTS = List.of("processor", "worker", "broker", "processor and its folder");

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    private Path folder;

    private final Random random = new Random(Integer.getInteger("headgate.seed", 1));
    private final Launched[] instances = new Launched[ROLES.size()];
    private final Map<String, Long> decided = new HashMap<>();
    private Cluster cluster;
    private Simulator simulator;

    @AfterEach
    void stop() {
        Stream.of(instances).filter(Objects::nonNull).forEach(Launched::close);
    }

    @Test
    @Timeout(value = 60, unit = TimeUnit.MINUTES)
    void thePromisesHoldThroughKills() throws Exception {
        try (OutsideRegistry registry = new OutsideRegistry("");
                Brokers brokers = new Brokers(folder, 3, "PLAINTEXT", "")) {
            cluster = new Cluster(ClusterSettings.of(
                    Map.of(
                            ClusterSettings.BOOTSTRAP,
                            brokers.bootstrap(),
                            ClusterSettings.REGISTRY,
                            registry.url(),
                            ClusterSettings.PARTITIONS,
                            "2"),
                    Map.of()));
            brokers.awaitWhole(cluster);
            Topics.create(cluster);
            for (int i = 0; i < instances.length; i++) {
                start(i);
            }
            List<Simulator.Subject> subjects = Kinds.withExamples().stream()
                    .map(Scale::smallSite)
                    .map(text -> {
                        Site site = Kinds.ALL.read("site", text);
                        return new Simulator.Subject(
                                new SiteDefinition(site.settings().id(), text, "site", SiteClock.DATA),
                                site,
                                site.simulate(2));
                    })
                    .toList();
            Map<String, List<Long>> recoveries = new TreeMap<>();
            try (Simulator running = new Simulator(cluster, subjects, Rig.START, Instant.MAX, 7_200, this::note)) {
                simulator = running;
                awaitDecisions(subjects);
                for (int kill = 0; kill < Scale.of(3, 52); kill++) {
                    String fault = FAULTS.get((kill + 1) % FAULTS.size());
                    Instant killedAt = Instant.now();
                    strike(fault, brokers);
                    awaitDecisions(subjects);
                    recoveries
                            .computeIfAbsent(fault, any -> new ArrayList<>())
                            .add(Duration.between(killedAt, Instant.now()).toSeconds());
                    brokers.awaitWhole(cluster);
                }
                verify(subjects);
            }
            recoveries.forEach((fault, seconds) -> System.out.println("Seconds to recover from losing a " + fault + ": "
                    + seconds.stream().sorted().toList()));
        }
    }

    private void start(int index) throws IOException {
        instances[index] = new Launched(
                folder, Map.of("JAVA_OPTS", "-Xmx300m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC"), new Object[] {
                    "run",
                    "--roles",
                    ROLES.get(index),
                    "--data",
                    "instance-" + index,
                    "--metrics-port=0",
                    "--console-port=0",
                    "--bootstrap",
                    cluster.settings().bootstrap(),
                    "--registry",
                    cluster.settings().registryUrl()
                });
    }

    /** In the midst of the work, and with a new process at once, as a supervisor would do. */
    private void strike(String fault, Brokers brokers) throws Exception {
        for (int turns = random.nextInt(40); turns > 0; turns--) {
            simulator.advance();
        }
        int index = fault.equals("broker") ? random.nextInt(3) : random.nextInt(2) + (fault.equals("worker") ? 2 : 0);
        if (fault.equals("broker")) {
            brokers.kill(index);
            brokers.start(index);
            return;
        }
        instances[index].close();
        if (fault.endsWith("folder")) {
            Files.move(folder.resolve("instance-" + index), folder.resolve("wiped-" + random.nextLong()));
        }
        start(index);
    }

    private void note(SpecificRecord output) {
        if (output instanceof SetPoint setPoint && setPoint.getOrigin() == Origin.SOLVER) {
            decided.put(setPoint.getSite(), setPoint.getDecisionId());
        }
    }

    /** Three more at each site, since one or two may have been on their way already. */
    private void awaitDecisions(List<Simulator.Subject> subjects) throws IOException {
        Map<String, Long> before = Map.copyOf(decided);
        Instant end = Instant.now().plusSeconds(240);
        while (subjects.stream()
                .map(subject -> subject.definition().getSite())
                .anyMatch(site -> decided.getOrDefault(site, 0L) < before.getOrDefault(site, 0L) + 3)) {
            assertThat(Instant.now())
                    .as("decisions %s after %s, in %s", decided, before, folder)
                    .isBefore(end);
            simulator.advance();
        }
        for (Launched instance : instances) {
            assertThat(instance.isAlive()).as(instance.err()).isTrue();
        }
    }

    /** From the committed topics alone. The orders are read first, and the sites then get time to answer the last of them. */
    private void verify(List<Simulator.Subject> subjects) throws IOException {
        Map<String, Promises> sites = subjects.stream()
                .collect(Collectors.toMap(
                        subject -> subject.definition().getSite(), subject -> new Promises(subject.site())));
        BiConsumer<Instant, SpecificRecord> check =
                (time, record) -> sites.get(Cluster.siteOf(record)).accept(record);
        Scan.records(cluster, Topic.ORDER_REQUESTS, null, check::accept);
        awaitDecisions(subjects);
        Stream.of(Topic.SET_POINTS, Topic.SCHEDULES, Topic.ALERTS)
                .forEach(topic -> Scan.records(cluster, topic, null, check::accept));
        Scan.records(
                cluster,
                Topic.DEAD_LETTERS,
                null,
                (time, letter) -> assertThat(letter).isNull());
        int orders = sites.values().stream()
                .mapToInt(Promises::requireEveryOrderAnswered)
                .sum();
        System.out.println(orders + " orders, and decisions " + decided);
        assertThat(orders).isPositive();
    }
}
