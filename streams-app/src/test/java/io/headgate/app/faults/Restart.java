package io.headgate.app.faults;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Kinds;
import io.headgate.app.LiveCluster;
import io.headgate.app.embedded.DataFolder;
import io.headgate.app.embedded.EmbeddedCluster;
import io.headgate.app.embedded.Ports;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.kafka.Publisher;
import io.headgate.app.kafka.Tail;
import io.headgate.app.stream.Pipeline;
import io.headgate.schemas.Topic;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** Headgate on a folder that a power cut has left. Several can run at once. */
final class Restart implements AutoCloseable {
    /** A broker binds its port seconds after choosing it. Left to the system, another could be given the same one. */
    private static final AtomicInteger PORTS =
            new AtomicInteger(20_000 + (int) (ProcessHandle.current().pid() % 100) * 100);

    final Cluster cluster;

    private final DataFolder folder;
    private final EmbeddedCluster embedded;
    private final Publisher publisher;
    private final Tail tail;
    private final List<SpecificRecord> records = new ArrayList<>();
    private @Nullable Pipeline pipeline;

    /** Starts only the broker and the registry. */
    Restart(Path data) {
        folder = new DataFolder(data);
        embedded = new EmbeddedCluster(
                folder, Ports.preferring(PORTS.getAndIncrement()), Ports.preferring(PORTS.getAndIncrement()));
        cluster = new Cluster(embedded.addressIn(ClusterSettings.of(Map.of(), Map.of())));
        publisher = new Publisher(cluster);
        tail = new Tail(
                cluster, List.of(Topic.SENSOR_READINGS, Topic.OPERATOR_COMMANDS, Topic.SET_POINTS, Topic.ALERTS), true);
    }

    void startSites() {
        pipeline = new Pipeline(
                cluster,
                Kinds.ALL,
                new Pipeline.Options(EnumSet.allOf(Pipeline.Role.class), folder.instance(), folder.streams(), 2),
                LiveCluster.DEAF);
    }

    void send(SpecificRecord record) {
        publisher.sendAndWait(record);
    }

    /** The first of a site's committed records that passes the test. */
    <T extends SpecificRecord> T await(String what, Class<T> type, String site, Predicate<T> test) {
        Pipeline running = requireNonNull(pipeline);
        Instant deadline = Instant.now().plusSeconds(90);
        while (true) {
            Optional<T> found = read(type, site).stream().filter(test).findFirst();
            if (found.isPresent()) {
                return found.get();
            }
            running.requireAlive();
            assertThat(Instant.now())
                    .withFailMessage(() -> site + " never " + what + ". " + running.health())
                    .isBefore(deadline);
            records.addAll(tail.poll(Duration.ofMillis(100)));
        }
    }

    /** Every reading, command, set-point and alert that is committed by now. */
    List<SpecificRecord> committed() {
        for (tail.extendToEnd(); !tail.hasCaughtUp(); ) {
            records.addAll(tail.poll(Duration.ofMillis(50)));
        }
        return List.copyOf(records);
    }

    /** Those of a site's records that have been read so far. */
    <T extends SpecificRecord> List<T> read(Class<T> type, String site) {
        return records.stream()
                .filter(record ->
                        type.isInstance(record) && Cluster.siteOf(record).equals(site))
                .map(type::cast)
                .toList();
    }

    @Override
    public void close() {
        try (folder;
                embedded;
                publisher;
                tail) {
            if (pipeline != null) {
                pipeline.close();
            }
        }
    }
}
