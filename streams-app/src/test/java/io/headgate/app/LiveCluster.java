package io.headgate.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.headgate.app.embedded.DataFolder;
import io.headgate.app.embedded.EmbeddedCluster;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.kafka.Publisher;
import io.headgate.app.kafka.Tail;
import io.headgate.app.site.SiteKinds;
import io.headgate.app.stream.OutputListener;
import io.headgate.app.stream.Pipeline;
import io.headgate.schemas.Alert;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.Topic;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/** A real embedded broker and registry on free ports, with a pipeline on them. */
public final class LiveCluster implements AutoCloseable {
    public static final OutputListener DEAF = new OutputListener() {
        @Override
        public void published(SpecificRecord record) {}

        @Override
        public void released(String site) {}
    };

    public final Cluster cluster;
    public final Publisher publisher;
    public final Pipeline pipeline;

    private final DataFolder folder;
    private final EmbeddedCluster embedded;

    private final Tail tail;
    private final List<SpecificRecord> seen = new ArrayList<>();

    public LiveCluster(Path data) {
        this(data, Kinds.ALL, Map.of());
    }

    public LiveCluster(Path data, SiteKinds kinds, Map<String, String> settings) {
        folder = new DataFolder(data);
        embedded = new EmbeddedCluster(folder, 0, 0);
        cluster = new Cluster(
                embedded.addressIn(ClusterSettings.of(settings, Map.of()).orElse(ClusterSettings.PARTITIONS, "2")));
        pipeline = new Pipeline(
                cluster,
                kinds,
                new Pipeline.Options(EnumSet.allOf(Pipeline.Role.class), folder.instance(), folder.streams(), 2),
                DEAF);
        publisher = new Publisher(cluster);
        tail = new Tail(
                cluster,
                List.of(
                        Topic.SET_POINTS,
                        Topic.SCHEDULES,
                        Topic.KPIS,
                        Topic.ALERTS,
                        Topic.DEAD_LETTERS,
                        Topic.SOLVE_RESULTS),
                true);
    }

    public void send(SpecificRecord... records) {
        Stream.of(records).forEach(publisher::send);
        publisher.flush();
    }

    /** Adds a one-tank site with two days of forecasts from this time, and waits until it is there. */
    public void addTown(String id, String text, SiteClock clock, Instant start) {
        send(Samples.site(id, text, clock), Samples.demand(id, start, 48), Samples.prices(id, start, 48));
        await(Alert.class, id, 1);
    }

    /** Every committed record of a type for a site, once there are at least this many. */
    public <T extends SpecificRecord> List<T> await(Class<T> type, String site, int count) {
        for (Instant end = Instant.now().plusSeconds(90); all(type, site).size() < count; ) {
            assertThat(Instant.now())
                    .as("waiting for %d %s of %s among %s", count, type.getSimpleName(), site, seen)
                    .isBefore(end);
            pipeline.requireAlive();
            seen.addAll(tail.poll(Duration.ofMillis(50)));
        }
        for (tail.extendToEnd(); !tail.hasCaughtUp(); ) {
            seen.addAll(tail.poll(Duration.ofMillis(50)));
        }
        return all(type, site);
    }

    private <T extends SpecificRecord> List<T> all(Class<T> type, String site) {
        return seen.stream()
                .filter(record ->
                        type.isInstance(record) && Cluster.siteOf(record).equals(site))
                .map(type::cast)
                .toList();
    }

    /** These arguments, with the options that point a command at this cluster. */
    public Object[] addressed(Object... arguments) {
        return Stream.concat(
                        Stream.of(arguments),
                        Stream.of(
                                "--bootstrap",
                                cluster.settings().bootstrap(),
                                "--registry",
                                cluster.settings().registryUrl()))
                .toArray();
    }

    @Override
    public void close() {
        tail.close();
        publisher.close();
        pipeline.close();
        embedded.close();
        folder.close();
    }
}
