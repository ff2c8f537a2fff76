package io.headgate.app.notify;

import static io.headgate.schemas.AlertState.CLEARED;
import static io.headgate.schemas.AlertState.RAISED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.headgate.app.embedded.DataFolder;
import io.headgate.app.embedded.EmbeddedCluster;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.kafka.Publisher;
import io.headgate.app.kafka.Topics;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.Severity;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A real broker and a real HTTP server, with the notifier's clock running a hundred times too fast. */
@Timeout(180)
@Tag("slow")
class NotifierIT {
    private DataFolder folder;
    private EmbeddedCluster embedded;
    private Cluster cluster;
    private Publisher publisher;
    private Receiver receiver;

    @BeforeEach
    void start(@TempDir Path data) throws IOException {
        folder = new DataFolder(data);
        embedded = new EmbeddedCluster(folder, 0, 0);
        cluster =
                new Cluster(embedded.addressIn(ClusterSettings.of(Map.of(ClusterSettings.PARTITIONS, "2"), Map.of())));
        Topics.create(cluster);
        publisher = new Publisher(cluster);
        receiver = new Receiver();
    }

    @AfterEach
    void stop() {
        receiver.close();
        publisher.close();
        embedded.close();
        folder.close();
    }

    @Test
    void itSendsNoHistoryAndNothingAbortedAndLosesNothingAcrossARestart() throws Exception {
        publisher.sendAndWait(alert("history", RAISED));
        try (Notifier first = notifier();
                KafkaProducer<byte[], byte[]> aborting =
                        cluster.producer(Map.of(ProducerConfig.TRANSACTIONAL_ID_CONFIG, "aborting"))) {
            publisher.sendAndWait(alert("town", RAISED));
            aborting.initTransactions();
            aborting.beginTransaction();
            aborting.send(cluster.toRecord(alert("aborted", RAISED))).get();
            aborting.abortTransaction();
            publisher.send(new ProducerRecord<>(cluster.name(Topic.ALERTS), "not Avro".getBytes(UTF_8)));
            eventually(() -> !receiver.alerts().isEmpty());

            receiver.status = 503;
            publisher.sendAndWait(alert("hill", RAISED));
            eventually(() -> first.isFailing() && first.waiting() == 1);
        }
        publisher.sendAndWait(alert("town", CLEARED));
        receiver.status = 200;

        try (Notifier second = notifier()) {
            eventually(() -> receiver.alerts().contains("CLEARED town"));

            assertThat(receiver.alerts()).containsExactly("RAISED town", "RAISED hill", "CLEARED town");
            assertThat(second.isFailing()).isFalse();
        }
    }

    @Test
    void twoInstancesSendEachAlertOnce() {
        List<String> sites =
                IntStream.range(0, 40).mapToObj(site -> "site-" + site).toList();
        try (Notifier one = notifier();
                Notifier other = notifier();
                Admin admin = cluster.admin()) {
            sites.subList(0, 20).forEach(site -> publisher.sendAndWait(alert(site, RAISED)));
            eventually(() -> membersWithAPartition(admin) == 2);
            sites.subList(20, 40).forEach(site -> publisher.sendAndWait(alert(site, RAISED)));
            eventually(() -> receiver.alerts().size() >= sites.size() && one.waiting() + other.waiting() == 0);
        }

        assertThat(receiver.alerts())
                .containsExactlyInAnyOrderElementsOf(
                        sites.stream().map(site -> "RAISED " + site).toList());
    }

    private static long membersWithAPartition(Admin admin) throws Exception {
        return admin.describeConsumerGroups(List.of("headgate.webhook")).all().get().values().stream()
                .flatMap(group -> group.members().stream())
                .filter(member -> !member.assignment().topicPartitions().isEmpty())
                .count();
    }

    private Notifier notifier() {
        long start = System.nanoTime();
        return new Notifier(
                cluster,
                new Webhook("test", receiver.url()),
                () -> Instant.EPOCH.plusNanos(100 * (System.nanoTime() - start)));
    }

    private static void eventually(Callable<Boolean> condition) {
        await().atMost(Duration.ofSeconds(60)).until(condition);
    }

    private static Alert alert(String site, AlertState state) {
        return new Alert(site, Instant.now(), "fallback", "", Severity.CRITICAL, state, "There is no reading.");
    }
}
