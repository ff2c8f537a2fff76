package io.headgate.app.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.headgate.app.embedded.DataFolder;
import io.headgate.app.embedded.EmbeddedCluster;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.kafka.Topics;
import io.headgate.schemas.Topic;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class LagWatchIT {
    @Test
    void aTransactionLeftOpenIsAFaultUntilItEnds(@TempDir Path data) {
        try (DataFolder folder = new DataFolder(data);
                EmbeddedCluster embedded = new EmbeddedCluster(folder, 0, 0)) {
            Cluster cluster = new Cluster(embedded.addressIn(ClusterSettings.of(Map.of(), Map.of())));
            Topics.create(cluster);
            List<String> topics = List.of(cluster.siteEvents(), cluster.name(Topic.SET_POINTS));
            try (LagWatch watch = new LagWatch(cluster, Intake.INPUTS, Duration.ofSeconds(1));
                    KafkaProducer<byte[], byte[]> producer = cluster.producer(Map.of("transactional.id", "open"))) {
                producer.initTransactions();
                producer.beginTransaction();
                topics.forEach(topic ->
                        Topics.await(producer.send(new ProducerRecord<>(topic, 1, null, new byte[1])), "write"));

                await().atMost(Duration.ofSeconds(40))
                        .until(() -> watch.view().faults().size() == topics.size());
                assertThat(watch.view().lags()).allMatch(lag -> lag.records() == 0);
                topics.forEach(topic -> assertThat(watch.view().faults())
                        .anyMatch(fault -> fault.contains("open transaction") && fault.contains(topic + "-1")));

                producer.abortTransaction();
                await().atMost(Duration.ofSeconds(40))
                        .until(() -> watch.view().reachable()
                                && watch.view().faults().isEmpty());
            }
        }
    }
}
