package io.headgate.app.stream;

import static io.headgate.app.Rig.START;
import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Kinds;
import io.headgate.app.LiveCluster;
import io.headgate.app.Samples;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.Topic;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.message.BinaryMessageDecoder;
import org.apache.avro.message.BinaryMessageEncoder;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
@Timeout(120)
class NamedSerdeIT {
    private static final Map<String, Object> CONFIGURED = new ConcurrentHashMap<>();

    /** A format of its own, which no registry knows. */
    public static final class OwnSerde implements Serde<SpecificRecord> {
        @Override
        public void configure(Map<String, ?> settings, boolean isKey) {
            CONFIGURED.putAll(settings);
        }

        @Override
        public Serializer<SpecificRecord> serializer() {
            return (topic, record) -> {
                try {
                    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
                    new BinaryMessageEncoder<SpecificRecord>(
                                    SpecificData.getForClass(record.getClass()), record.getSchema())
                            .encode(record, bytes);
                    return bytes.toByteArray();
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            };
        }

        @Override
        public Deserializer<SpecificRecord> deserializer() {
            return (name, bytes) -> {
                Topic<?> topic = Topic.ALL.stream()
                        .filter(candidate -> name.equals("plant-" + candidate.suffix()))
                        .findFirst()
                        .orElseThrow();
                try {
                    return new BinaryMessageDecoder<SpecificRecord>(
                                    SpecificData.getForClass(topic.type()), topic.schema())
                            .decode(bytes);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            };
        }
    }

    @Test
    void aNamedSerdeAndPrefixCarryEveryTopic(@TempDir Path data) {
        try (LiveCluster live = new LiveCluster(
                data, Kinds.ALL, Map.of("serde.class", OwnSerde.class.getName(), "topics.prefix", "plant-"))) {
            live.addTown("town", Samples.SITE, SiteClock.DATA, START);
            live.send(Samples.volume("town", START, 400));

            assertThat(live.await(SetPoint.class, "town", 1).get(0).getOrigin()).isEqualTo(Origin.SOLVER);
            assertThat(CONFIGURED)
                    .containsEntry("specific.avro.reader", "true")
                    .containsEntry(
                            "schema.registry.url", live.cluster.settings().registryUrl());
        }
    }
}
