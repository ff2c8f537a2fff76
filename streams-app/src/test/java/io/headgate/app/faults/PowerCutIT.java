package io.headgate.app.faults;

import static io.headgate.app.faults.LoadedRun.LONGEST_LIE;
import static io.headgate.app.faults.LoadedRun.SITES;
import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Samples;
import io.headgate.app.faults.LoadedRun.Moment;
import io.headgate.app.kafka.Cluster;
import io.headgate.schemas.Alert;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.Mode;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.SetPoint;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/** Cuts each of the embedded broker's logs back to what was synced, at seeded moments of one loaded run, and starts again. */
@Tag("slow")
class PowerCutIT {
    private static final int SEED = Integer.getInteger("headgate.seed", 0);
    private static final int MOMENTS = Scale.of(6, 30);

    /** A restart mostly waits, for the controller to give up the broker from before the cut, so several run at once. */
    private static final ExecutorService RESTARTS = Executors.newFixedThreadPool(6);

    private static Path folder;
    private static LoadedRun run;

    @BeforeAll
    static void runUnderLoad(@TempDir Path temporary) throws IOException {
        folder = temporary;
        run = new LoadedRun(folder, MOMENTS, SEED);
    }

    @AfterAll
    static void stop() {
        RESTARTS.shutdownNow();
    }

    @TestFactory
    List<DynamicTest> aCutLosesNothingThatWasAcknowledgedOrSeen() {
        return run.moments().stream()
                .map(moment -> begin("moment " + moment.number(), () -> survive(moment)))
                .toList();
    }

    /** Release 0.1.0 left the same, since it synced each log once a second. */
    @TestFactory
    List<DynamicTest> sitesRunAgainOnADiskThatOnlyClaimedToSync() {
        List<String> losers =
                List.of("__transaction_state.*", "__consumer_offsets.*", "[^_].*", "[^_].*|__(con|tra).*");
        List<DynamicTest> tests = new ArrayList<>();
        for (Moment moment : run.moments()) {
            String partitions = losers.get(Math.min(moment.number(), losers.size() - 1));
            tests.add(begin("moment " + moment.number() + ", in " + partitions, () -> recover(moment, partitions)));
        }
        return tests;
    }

    private static DynamicTest begin(String name, Callable<Path> restart) {
        Future<Path> outcome = RESTARTS.submit(restart);
        return DynamicTest.dynamicTest(
                name + " of seed " + SEED, () -> Utils.delete(outcome.get().toFile()));
    }

    private static Path survive(Moment moment) throws IOException {
        Path data = folder.resolve("cut-" + moment.number());
        run.cut(moment, partition -> Duration.ZERO, randomFor(moment), data);
        try (Restart restart = new Restart(data)) {
            restart.startSites();
            Map<String, Mode> found = steer(restart);

            restart.committed();
            for (String site : SITES) {
                List<Mode> chosen = restart.read(OperatorCommand.class, site).stream()
                        .takeWhile(command -> command.getAction() == CommandAction.SET_MODE)
                        .map(OperatorCommand::getMode)
                        .toList();
                assertThat(found.get(site))
                        .as("the mode of %s", site)
                        .isEqualTo(chosen.isEmpty() ? Mode.ADVISORY : chosen.get(chosen.size() - 1));
                List<SetPoint> issued = restart.read(SetPoint.class, site);
                assertThat(issued).extracting(SetPoint::getDecisionId).doesNotHaveDuplicates();
                assertThat(Stream.concat(moment.seen().stream(), issued.stream())
                                .filter(setPoint -> setPoint.getSite().equals(site))
                                .collect(Collectors.groupingBy(SetPoint::getDecisionId, Collectors.toSet())))
                        .allSatisfy((id, versions) -> assertThat(versions)
                                .as("decision %d of %s", id, site)
                                .hasSize(1));
            }
            assertThat(restart.committed()).containsAll(moment.acknowledged()).containsAll(moment.seen());
        }
        return data;
    }

    private static Path recover(Moment moment, String losers)
            throws IOException, InterruptedException, ExecutionException {
        Path data = folder.resolve("lie-" + moment.number());
        Random random = randomFor(moment);
        Function<String, Duration> lie = partition -> partition.matches(losers)
                ? LONGEST_LIE.multipliedBy(1 + random.nextInt(100)).dividedBy(100)
                : Duration.ZERO;
        run.cut(moment, lie, random, data);
        try (Restart restart = new Restart(data)) {
            assertNoOffsetIsPastItsLog(restart.cluster);
            restart.startSites();
            steer(restart);
        }
        return data;
    }

    private static Random randomFor(Moment moment) {
        return new Random(new SplittableRandom(1_000L * SEED + moment.number()).nextLong());
    }

    /** Has each site answer a command, decide on a reading and change its mode. Returns the modes that they woke in. */
    private static Map<String, Mode> steer(Restart restart) {
        for (String site : SITES) {
            // Refused, since nothing is held. Its answer shows that the commands from before the cut are through.
            restart.send(Samples.command(site, CommandAction.RELEASE)
                    .setCommandId("probe")
                    .setAsset("pump")
                    .build());
        }
        for (String site : SITES) {
            restart.await(
                    "answered a command",
                    Alert.class,
                    site,
                    alert -> alert.getSubject().equals("probe"));
            // A data clock crosses a gap only after a whole cycle of readings.
            restart.send(Samples.volume(site, run.afterwards().minus(Duration.ofHours(1)), 401));
            restart.send(Samples.volume(site, run.afterwards(), 402));
        }
        Map<String, SetPoint> decided = new HashMap<>();
        for (String site : SITES) {
            SetPoint setPoint = restart.await("decided on a reading", SetPoint.class, site, PowerCutIT::isAfterwards);
            decided.put(site, setPoint);
            restart.send(
                    LoadedRun.switchTo(site, setPoint.getMode() == Mode.ADVISORY ? Mode.AUTOMATIC : Mode.ADVISORY));
        }
        Map<String, Mode> modes = new HashMap<>();
        decided.forEach((site, before) -> {
            restart.await(
                    "changed its mode",
                    SetPoint.class,
                    site,
                    next -> isAfterwards(next) && next.getMode() != before.getMode());
            modes.put(site, before.getMode());
        });
        return modes;
    }

    private static boolean isAfterwards(SetPoint setPoint) {
        return !setPoint.getValidFrom().isBefore(run.afterwards());
    }

    private static void assertNoOffsetIsPastItsLog(Cluster cluster) throws InterruptedException, ExecutionException {
        try (Admin admin = cluster.admin()) {
            for (String group : List.of("intake", "processor", "workers")) {
                Map<TopicPartition, OffsetAndMetadata> committed = admin.listConsumerGroupOffsets(
                                cluster.settings().prefix() + group)
                        .partitionsToOffsetAndMetadata()
                        .get();
                for (Map.Entry<TopicPartition, OffsetAndMetadata> offset : committed.entrySet()) {
                    long end = admin.listOffsets(Map.of(offset.getKey(), OffsetSpec.latest()))
                            .partitionResult(offset.getKey())
                            .get()
                            .offset();
                    assertThat(offset.getValue().offset())
                            .as("the offset of %s on %s", group, offset.getKey())
                            .isLessThanOrEqualTo(end);
                }
            }
        }
    }
}
