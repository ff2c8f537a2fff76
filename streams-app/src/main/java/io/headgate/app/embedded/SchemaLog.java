package io.headgate.app.embedded;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.app.kafka.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** The registry's registrations, in order, on a compacted topic of one partition. */
final class SchemaLog implements AutoCloseable {
    private static final String TOPIC = "_headgate-schemas";
    private static final ObjectMapper JSON = new ObjectMapper();

    private final Map<String, Object> connection;
    private final KafkaProducer<String, String> producer;

    record Registration(String subject, int version, int id, String schema) {}

    SchemaLog(String bootstrap) {
        connection = Map.of("bootstrap.servers", bootstrap);
        try (Admin admin = Admin.create(connection)) {
            NewTopic topic = new NewTopic(TOPIC, 1, (short) 1)
                    .configs(Map.of("cleanup.policy", "compact", "flush.messages", "1"));
            Topics.await(admin.createTopics(List.of(topic)).all(), "create the registry's topic");
        }
        producer = new KafkaProducer<>(connection, new StringSerializer(), new StringSerializer());
    }

    List<Registration> readAll() {
        List<Registration> all = new ArrayList<>();
        Map<String, Object> properties = new HashMap<>(connection);
        properties.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 10);
        try (KafkaConsumer<String, String> consumer =
                new KafkaConsumer<>(properties, new StringDeserializer(), new StringDeserializer())) {
            TopicPartition partition = new TopicPartition(TOPIC, 0);
            consumer.assign(List.of(partition));
            consumer.seek(partition, 0);
            long end = requireNonNull(consumer.endOffsets(List.of(partition)).get(partition));
            while (consumer.position(partition) < end) {
                for (ConsumerRecord<String, String> record : consumer.poll(Duration.ofMillis(200))) {
                    all.add(JSON.readValue(record.value(), Registration.class));
                }
            }
        } catch (JsonProcessingException e) {
            throw new KafkaException("The topic " + TOPIC + " is damaged. Restore the data folder from a backup.", e);
        }
        return all;
    }

    /** Returns once it is stored. */
    void append(Registration registration) {
        String key = registration.subject() + "/" + registration.version();
        Topics.await(
                producer.send(new ProducerRecord<>(
                        TOPIC, key, JSON.valueToTree(registration).toString())),
                "store a schema");
    }

    @Override
    public void close() {
        producer.close(Duration.ofSeconds(5));
    }
}
