package io.headgate.app.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.schemas.Topic;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/** The outputs again as plain JSON, on topics of their own, for consumers that have no registry. */
public final class JsonCopies {
    private static final List<Topic<?>> OUTPUTS =
            List.of(Topic.SET_POINTS, Topic.SCHEDULES, Topic.KPIS, Topic.ALERTS, Topic.STATUS);

    private final ClusterSettings settings;
    private final List<Topic<?>> copied;

    JsonCopies(ClusterSettings settings) {
        this.settings = settings;
        copied = settings.copiesAsJson() ? OUTPUTS : List.of();
    }

    /** None, unless the settings ask for copies. */
    public List<Topic<?>> copied() {
        return copied;
    }

    public String name(Topic<?> topic) {
        return settings.prefix() + topic.suffix() + "-json";
    }

    /** Empty if the record's topic is not copied. */
    public Optional<ProducerRecord<byte[], byte[]>> of(SpecificRecord record) {
        Topic<?> topic = Topic.of(record);
        return copied.contains(topic)
                ? Optional.of(
                        new ProducerRecord<>(name(topic), Cluster.siteOf(record).getBytes(UTF_8), encode(record)))
                : Optional.empty();
    }

    /** JSON is larger than Avro, and a copy that the broker refused would hold up the original. */
    private static byte[] encode(SpecificRecord record) {
        byte[] whole = Json.text(record).getBytes(UTF_8);
        if (whole.length <= Cluster.MAX_VALUE_BYTES) {
            return whole;
        }
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        for (Schema.Field field : record.getSchema().getFields()) {
            Object value = record.get(field.pos());
            if (!(value instanceof Collection || value instanceof Map)) {
                fields.put(field.name(), value);
            }
        }
        fields.put("truncated", true);
        return Json.text(fields).getBytes(UTF_8);
    }
}
