package io.headgate.connectors;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.schemas.AvroSerde;
import io.headgate.schemas.AvroTypes;
import io.headgate.schemas.LinkReport;
import io.headgate.schemas.SchemaRegistryClient;
import io.headgate.schemas.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells the site how its link stands. It has its own thread and producer, since a report that went through Connect
 * would hold up the readings behind it, or fail the task, whenever its topic is missing or forbidden.
 */
final class LinkReporter implements AutoCloseable {
    static final int PERIOD_SECONDS = 5;

    private static final Logger LOG = LoggerFactory.getLogger(LinkReporter.class);
    /** It leaves a second of the promised period for sending. */
    private static final Duration REPEAT = Duration.ofSeconds(PERIOD_SECONDS - 1);

    private static final long LOOK_MILLIS = 200;
    private static final long LONGEST_WAIT_SECONDS = 60;
    private static final String REGISTRY_PREFIX = "value.converter.";

    private final PlantSettings settings;
    private final LinkState state;
    private final String topic;
    private final CountDownLatch stopping = new CountDownLatch(1);
    private final Thread thread = new Thread(this::run, "link-reporter");
    private @Nullable AvroSerde<LinkReport> serde;
    private @Nullable KafkaProducer<byte[], byte[]> producer;
    private @Nullable LinkReport lastSent;
    private long waitSeconds;

    LinkReporter(PlantSettings settings, LinkState state) {
        this.settings = settings;
        this.state = state;
        topic = topicOf(settings);
    }

    /** The topic that is set, or the one with the prefix of the connector's own. Empty if neither can be told. */
    static String topicOf(PlantSettings settings) {
        if (!settings.getString("reports.topic").isEmpty()) {
            return settings.getString("reports.topic");
        }
        String suffix = (settings.sink ? Topic.SET_POINTS : Topic.SENSOR_READINGS).suffix();
        String own =
                settings.sink ? settings.originalsStrings().getOrDefault("topics", "") : settings.getString("topic");
        return Stream.of(own.split(",", -1))
                .map(String::strip)
                .filter(name -> name.endsWith(suffix))
                .map(name -> name.substring(0, name.length() - suffix.length()) + Topic.LINK_REPORTS.suffix())
                .findFirst()
                .orElse("");
    }

    /** Starts to report, or logs what the settings lack for that. */
    void start() {
        Map<String, String> given = settings.originalsStrings();
        List<String> missing = Stream.concat(
                        Stream.of("kafka.bootstrap.servers", REGISTRY_PREFIX + "schema.registry.url")
                                .filter(key -> given.getOrDefault(key, "").isBlank()),
                        topic.isEmpty() ? Stream.of("reports.topic") : Stream.empty())
                .toList();
        if (missing.isEmpty()) {
            thread.setDaemon(true);
            thread.start();
        } else {
            LOG.warn(
                    "{} works, but cannot report its link to its site. Add {} to its settings.",
                    settings.name(),
                    String.join(" and ", missing));
        }
    }

    private void run() {
        Instant firstDue = Instant.now().plus(REPEAT);
        try {
            while (!stopping.await(waitSeconds > 0 ? 1_000 * waitSeconds : LOOK_MILLIS, TimeUnit.MILLISECONDS)) {
                LinkReport report = state.report(Instant.now());
                if ((state.hasTried() || report.getTime().isAfter(firstDue)) && isNews(report)) {
                    send(report);
                }
            }
            if (producer != null) {
                // The task's thread may still be writing to the shared state.
                LinkState stopped = new LinkState(settings);
                stopped.disconnected("The connector has stopped. Start it again.");
                send(stopped.report(Instant.now()));
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            closeProducer();
        }
    }

    private boolean isNews(LinkReport report) {
        return lastSent == null
                || waitSeconds > 0
                || Duration.between(lastSent.getTime(), report.getTime()).abs().compareTo(REPEAT) >= 0
                || report.getConnected() != lastSent.getConnected()
                || report.getHolding() != lastSent.getHolding()
                || !report.getProblem().equals(lastSent.getProblem())
                || !report.getTags().equals(lastSent.getTags());
    }

    private void send(LinkReport report) throws InterruptedException {
        try {
            if (serde == null) {
                serde = openSerde();
            }
            byte[] value = serde.serializer().serialize(topic, report);
            if (producer == null) {
                producer = openProducer();
            }
            producer.send(new ProducerRecord<>(topic, report.getSite().getBytes(UTF_8), value))
                    .get();
            if (waitSeconds > 0) {
                LOG.info("{} now reports its link to {}", settings.name(), topic);
            }
            lastSent = report;
            waitSeconds = 0;
        } catch (ExecutionException | RuntimeException e) {
            if (waitSeconds == 0 && stopping.getCount() > 0) {
                LOG.warn(
                        "{} works, but cannot report its link to {}: {} Check that the topic exists, and that the"
                                + " kafka.* and registry settings may write to it. It keeps trying.",
                        settings.name(),
                        topic,
                        settings.withoutSecrets(Failures.describe(e)));
            }
            if (lastSent == null) {
                // Reports may never be possible, and an open producer would fill the log with its own attempts.
                closeProducer();
                waitSeconds = Math.min(LONGEST_WAIT_SECONDS, Math.max(1, 2 * waitSeconds));
            } else {
                waitSeconds = 1;
            }
        }
    }

    private AvroSerde<LinkReport> openSerde() {
        AvroTypes.trust();
        Map<String, String> registry = new HashMap<>();
        settings.originalsWithPrefix(REGISTRY_PREFIX).forEach((key, value) -> registry.put(key, String.valueOf(value)));
        return new AvroSerde<>(LinkReport.class, new SchemaRegistryClient(registry));
    }

    private KafkaProducer<byte[], byte[]> openProducer() {
        int patienceMillis = (int) PlantLink.PATIENCE.toMillis();
        Map<String, Object> properties = settings.kafkaClient("producer");
        // A repeated report does no harm, and this way the right to write to the topic is enough.
        properties.put(ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, false);
        properties.put(ProducerConfig.LINGER_MS_CONFIG, 0);
        properties.put(ProducerConfig.MAX_BLOCK_MS_CONFIG, patienceMillis);
        properties.put(ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG, patienceMillis);
        properties.put(ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG, patienceMillis);
        // Thousands of tags with a problem each fit a broker's limit only when they are compressed.
        properties.put(ProducerConfig.COMPRESSION_TYPE_CONFIG, "gzip");
        properties.put(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, 8 << 20);
        return new KafkaProducer<>(properties, new ByteArraySerializer(), new ByteArraySerializer());
    }

    private void closeProducer() {
        if (producer != null) {
            producer.close(Duration.ZERO);
            producer = null;
        }
    }

    /** Waits a moment for the last report, which says that the connector has stopped. */
    @Override
    public void close() {
        stopping.countDown();
        try {
            thread.join(1_000);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
