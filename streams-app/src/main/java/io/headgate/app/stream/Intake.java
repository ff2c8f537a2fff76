package io.headgate.app.stream;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.stored.InputHeader;
import io.headgate.app.stored.SiteEvent;
import io.headgate.schemas.AvroSerde;
import io.headgate.schemas.DeadLetter;
import io.headgate.schemas.Topic;
import io.headgate.solvers.Wording;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;

/** Decodes one input topic and re-keys it by the site id in each value, so that any producer's partitioner will do. */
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
    private final Topic<?> topic;
    private final OutputListener listener;

    private Intake(Cluster cluster, Topic<?> topic, OutputListener listener) {
        this.cluster = cluster;
        this.topic = topic;
        this.listener = listener;
    }

    static Topology topology(Cluster cluster, List<Topic<?>> inputs, OutputListener listener) {
        Topology topology = new Topology();
        for (Topic<?> topic : inputs) {
            topology.addSource("from-" + topic.suffix(), cluster.name(topic));
            topology.addProcessor(topic.suffix(), () -> new Intake(cluster, topic, listener), "from-" + topic.suffix());
        }
        String[] all = inputs.stream().map(Topic::suffix).toArray(String[]::new);
        return topology.addSink(EVENTS, cluster.siteEvents(), all)
                .addSink(DEAD_LETTERS, cluster.name(Topic.DEAD_LETTERS), all);
    }

    @Override
    public void process(Record<byte[], byte[]> record) {
        ConsumerRecord<byte[], byte[]> input =
                DeadLetters.asRead(context().recordMetadata().orElseThrow(), record);
        String site;
        byte[] event;
        try {
            boolean removal = topic.equals(Topic.SITES) && record.value() == null;
            SpecificRecord value = removal ? null : cluster.decode(topic, input);
            String key = record.key() == null ? "" : Text.tidy(new String(record.key(), UTF_8));
            site = value == null ? key : Text.tidy(Cluster.siteOf(value));
            requireSite(site, key);
            ByteBuffer payload = value == null ? null : ByteBuffer.wrap(StoredFormat.encode(value));
            event = StoredFormat.encode(new SiteEvent(
                    site,
                    input.topic(),
                    input.partition(),
                    input.offset(),
                    Instant.ofEpochMilli(record.timestamp()),
                    payload,
                    headersOf(input)));
            if (event.length > Cluster.MAX_VALUE_BYTES) {
                throw new SerializationException(
                        "The value is over " + Cluster.MAX_VALUE_BYTES + " bytes. Split it into several records.");
            }
        } catch (RuntimeException e) {
            if (Cluster.isPassing(e)) {
                // The transaction is aborted, and this record is tried again.
                throw e;
            }
            DeadLetter letter = DeadLetters.of(input, String.valueOf(e.getMessage()));
            context()
                    .forward(
                            new Record<>(
                                    new byte[0],
                                    cluster.encode(letter),
                                    context().currentSystemTimeMs()),
                            DEAD_LETTERS);
            listener.published(letter);
            return;
        }
        context().forward(new Record<>(site.getBytes(UTF_8), event, context().currentSystemTimeMs()), EVENTS);
    }

    /** A dead letter from the processor has its value encoded anew, so the writer's schema would no longer fit it. */
    private static List<InputHeader> headersOf(ConsumerRecord<byte[], byte[]> input) {
        return DeadLetters.kept(input.headers()).stream()
                .filter(header -> !header.getName().equals(AvroSerde.SCHEMA_HEADER))
                .map(header -> new InputHeader(header.getName(), header.getValue()))
                .toList();
    }

    private void requireSite(String site, String key) {
        if (!Node.isId(site)) {
            throw new SerializationException(Wording.quote(site) + " cannot be a site's id. Use 1 to " + Node.LONGEST_ID
                    + " characters, on one line.");
        }
        if (topic.equals(Topic.SITES) && !site.equals(key)) {
            throw new SerializationException(
                    "The key is not the site's id, so compaction could drop the wrong site. Key the record by "
                            + Wording.quote(site) + ".");
        }
    }
}
