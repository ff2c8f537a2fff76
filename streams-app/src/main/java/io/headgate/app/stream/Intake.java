package io.headgate.app.stream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.stored.BatchedReading;
import io.headgate.app.stored.InputHeader;
import io.headgate.app.stored.SiteEvent;
import io.headgate.schemas.AvroSerde;
import io.headgate.schemas.DeadLetter;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.Topic;
import io.headgate.solvers.Wording;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;

/**
 * Decodes the inputs and re-keys them by the site id in each value, so that any producer's partitioner will do. Readings
 * go on in batches, which leave before the task's next other event and before each commit.
 */
final class Intake extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
    static final List<Topic<?>> INPUTS = List.of(
            Topic.SITES,
            Topic.SENSOR_READINGS,
            Topic.DEMAND_FORECASTS,
            Topic.PRICE_FORECASTS,
            Topic.ORDER_REQUESTS,
            Topic.OPERATOR_COMMANDS,
            Topic.SOLVE_RESULTS,
            Topic.LINK_REPORTS);
    private static final String EVENTS = "events";
    private static final String DEAD_LETTERS = "dead-letters";

    private final Cluster cluster;
    private final Map<String, Topic<?>> inputsByName = new HashMap<>();
    private final int partitions;
    private final OutputListener listener;
    private PendingReadings pending;

    /** The time to put on what is forwarded. */
    private long nowMillis;

    @SuppressWarnings("NullAway.Init") // Streams calls init before anything else.
    private Intake(Cluster cluster, List<Topic<?>> inputs, int partitions, OutputListener listener) {
        this.cluster = cluster;
        this.partitions = partitions;
        this.listener = listener;
        inputs.forEach(topic -> inputsByName.put(cluster.name(topic), topic));
    }

    /** {@code partitions} are those of the site events, or zero if a site's partition is unknown and so nothing is batched. */
    static Topology topology(Cluster cluster, List<Topic<?>> inputs, int partitions, OutputListener listener) {
        return new Topology()
                .addSource("inputs", inputs.stream().map(cluster::name).toArray(String[]::new))
                .addProcessor("intake", () -> new Intake(cluster, inputs, partitions, listener), "inputs")
                .addStateStore(new CommitHook.Builder(), "intake")
                .addSink(EVENTS, cluster.siteEvents(), "intake")
                .addSink(DEAD_LETTERS, cluster.name(Topic.DEAD_LETTERS), "intake");
    }

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
        super.init(context);
        pending = new PendingReadings(
                cluster.name(Topic.SENSOR_READINGS),
                context.taskId().partition(),
                partitions,
                (key, batch) -> forward(key, StoredFormat.encode(batch), EVENTS));
        CommitHook.install(context, () -> {
            // A backtest orders events by time, and the task's clock has stood since its last record.
            nowMillis = System.currentTimeMillis();
            pending.send();
        });
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        nowMillis = context().currentSystemTimeMs();
        ConsumerRecord<byte[], byte[]> input =
                DeadLetters.asRead(context().recordMetadata().orElseThrow(), record);
        Runnable passOn;
        try {
            passOn = prepare(input);
        } catch (RuntimeException e) {
            if (Cluster.isPassing(e)) {
                // The transaction is aborted, and this record is tried again.
                throw e;
            }
            DeadLetter letter = DeadLetters.of(input, String.valueOf(e.getMessage()));
            forward(new byte[0], cluster.encode(letter), DEAD_LETTERS);
            listener.published(letter);
            return;
        }
        passOn.run();
    }

    /** Does all that a bad record could make fail, and returns the step that passes it on. */
    private Runnable prepare(ConsumerRecord<byte[], byte[]> input) {
        Topic<?> topic = requireNonNull(inputsByName.get(input.topic()));
        boolean isDefinition = topic.equals(Topic.SITES);
        SpecificRecord value = isDefinition && input.value() == null ? null : cluster.decode(topic, input);
        String key = !isDefinition || input.key() == null ? "" : Text.tidy(new String(input.key(), UTF_8));
        String site = value == null ? key : Text.tidy(Cluster.siteOf(value));
        requireSite(site, isDefinition ? key : site);
        List<InputHeader> headers = headersOf(input);
        if (value instanceof SensorReading reading && partitions > 0) {
            BatchedReading batched = SiteEvents.batched(reading, input, headers);
            if (PendingReadings.bytesOf(batched) <= PendingReadings.LARGEST_READING_BYTES) {
                return () -> pending.add(site, batched);
            }
        }
        byte[] event = StoredFormat.encode(new SiteEvent(
                site,
                input.topic(),
                input.partition(),
                input.offset(),
                Instant.ofEpochMilli(input.timestamp()),
                value == null ? null : ByteBuffer.wrap(StoredFormat.encode(value)),
                headers));
        if (event.length > Cluster.MAX_VALUE_BYTES) {
            throw new SerializationException(
                    "The value is over " + Cluster.MAX_VALUE_BYTES + " bytes. Split it into several records.");
        }
        return () -> {
            pending.send();
            forward(site.getBytes(UTF_8), event, EVENTS);
        };
    }

    private void forward(byte[] key, byte[] value, String sink) {
        context().forward(new Record<>(key, value, nowMillis), sink);
    }

    /** A dead letter from the processor has its value encoded anew, so the writer's schema would no longer fit it. */
    private static List<InputHeader> headersOf(ConsumerRecord<byte[], byte[]> input) {
        if (!input.headers().iterator().hasNext()) {
            return List.of();
        }
        return DeadLetters.kept(input.headers()).stream()
                .filter(header -> !header.getName().equals(AvroSerde.SCHEMA_HEADER))
                .map(header -> new InputHeader(header.getName(), header.getValue()))
                .toList();
    }

    private static void requireSite(String site, String key) {
        if (!Node.isId(site)) {
            throw new SerializationException(Wording.quote(site) + " cannot be a site's id. Use 1 to " + Node.LONGEST_ID
                    + " characters, on one line.");
        }
        if (!site.equals(key)) {
            throw new SerializationException(
                    "The key is not the site's id, so compaction could drop the wrong site. Key the record by "
                            + Wording.quote(site) + ".");
        }
    }
}
