package io.headgate.app.released;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.cli.Launched;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Publisher;
import io.headgate.app.kafka.Tail;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/** {@code headgate run} on a data folder, seen only through its topics. */
final class RunningInstance implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(3);
    private static final Duration POLL = Duration.ofMillis(50);

    private final Launched process;
    private final Publisher publisher;
    private final Tail tail;
    private final List<Arrival> arrivals = new ArrayList<>();

    /** A committed record, and when the broker took it. */
    record Arrival(Instant time, SpecificRecord record) {}

    /** Starts in a folder, which holds the data folder under its usual name. */
    RunningInstance(Path folder, Map<String, String> environment, String roles) throws IOException {
        process = Launched.run(List.of(), folder, environment, "--roles=" + roles, "-X", "topics.partitions=2");
        try {
            Cluster cluster = process.cluster();
            publisher = new Publisher(cluster);
            tail = new Tail(cluster, Topic.ALL, true);
            catchUp();
        } catch (IOException | RuntimeException | AssertionError e) {
            process.close();
            throw e;
        }
    }

    void send(List<? extends SpecificRecord> records) {
        records.forEach(publisher::send);
        publisher.flush();
    }

    List<Arrival> catchUp() throws IOException {
        tail.extendToEnd();
        await("the end of the topics", tail::hasCaughtUp);
        return List.copyOf(arrivals);
    }

    <T> Stream<T> seen(Class<T> type, String site) {
        return arrivals.stream()
                .map(Arrival::record)
                .filter(record ->
                        type.isInstance(record) && Cluster.siteOf(record).equals(site))
                .map(type::cast);
    }

    /** The first such record of a site, once there is one. */
    <T> T await(Class<T> type, String site, Predicate<T> wanted) throws IOException {
        await(
                "a " + type.getSimpleName() + " of " + site,
                () -> seen(type, site).anyMatch(wanted));
        catchUp();
        return seen(type, site).filter(wanted).findFirst().orElseThrow();
    }

    /** Waits for the decision of the cycle that starts at this time. A timed move of an earlier one does not count. */
    long awaitDecision(String site, Instant cycle, long earlierDecision) throws IOException {
        return await(
                        SetPoint.class,
                        site,
                        setPoint -> setPoint.getDecisionId() > earlierDecision
                                && !setPoint.getValidFrom().isBefore(cycle))
                .getDecisionId();
    }

    long lastDecision(String site) {
        return seen(SetPoint.class, site)
                .mapToLong(SetPoint::getDecisionId)
                .max()
                .orElse(0);
    }

    private void await(String what, BooleanSupplier done) throws IOException {
        Instant end = Instant.now().plus(PATIENCE);
        while (!done.getAsBoolean()) {
            assertThat(process.isAlive() && Instant.now().isBefore(end))
                    .withFailMessage("Waited in vain for %s. The log says:%n%s", what, process.err())
                    .isTrue();
            tail.poll(POLL, (time, record) -> arrivals.add(new Arrival(time, record)));
        }
    }

    /** Stops it cleanly, as an operator would before an upgrade. */
    @Override
    public void close() throws InterruptedException {
        try (publisher) {
            tail.close();
        } finally {
            process.stop();
        }
    }
}
