package io.headgate.app.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.app.stored.DataTime;
import io.headgate.app.stored.DecisionCounter;
import io.headgate.app.stored.TagState;
import io.headgate.schemas.AvroTypes;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;

class StoredFormatTest {
    /** Every class that can be stored: the parts of state, and the inputs that travel as site events. */
    private static List<Schema> present() throws Exception {
        List<Schema> schemas =
                new ArrayList<>(Intake.INPUTS.stream().map(Topic::schema).toList());
        try (Stream<Path> files = Files.list(Path.of("target/generated-sources/avro/io/headgate/app/stored"))) {
            for (Path file : files.sorted().toList()) {
                Class<?> type = Class.forName(TagState.class.getPackageName() + "."
                        + file.getFileName().toString().replace(".java", ""));
                if (SpecificRecord.class.isAssignableFrom(type)) {
                    schemas.add(AvroTypes.schemaOf(type.asSubclass(SpecificRecord.class)));
                }
            }
        }
        return schemas;
    }

    @Test
    void everyPresentSchemaIsOnRecord() throws Exception {
        Set<String> recorded = StoredFormat.written().stream()
                .map(SchemaNormalization::toParsingForm)
                .collect(Collectors.toSet());
        List<String> missing = present().stream()
                .map(SchemaNormalization::toParsingForm)
                .filter(form -> !recorded.contains(form))
                .toList();
        Files.write(Path.of("target/missing-schemas.jsonl"), missing);

        assertThat(missing)
                .as("append target/missing-schemas.jsonl to stored-schemas.jsonl")
                .isEmpty();
    }

    @Test
    void everySchemaEverWrittenCanStillBeRead() throws Exception {
        Map<String, Schema> readers =
                present().stream().collect(Collectors.toMap(Schema::getFullName, schema -> schema));

        assertThat(StoredFormat.written())
                .allSatisfy(written -> assertThat(SchemaCompatibility.checkReaderWriterCompatibility(
                                        readers.get(written.getFullName()), written)
                                .getResult()
                                .getIncompatibilities())
                        .isEmpty());
    }

    @Test
    void itIsAvrosOwnSingleObjectEncoding() throws IOException {
        DataTime part = new DataTime(Instant.ofEpochMilli(5), Instant.ofEpochMilli(6), Instant.ofEpochMilli(7));

        assertThat(DataTime.fromByteBuffer(ByteBuffer.wrap(StoredFormat.encode(part))))
                .isEqualTo(part);
        assertThat(StoredFormat.decode(part.toByteBuffer())).isEqualTo(part);
    }

    @Test
    void stateFromANewerVersionStopsTheInstanceInsteadOfBeingDropped() {
        byte[] bytes = StoredFormat.encode(new DecisionCounter(1L));
        bytes[5]++;

        assertThatThrownBy(() -> StoredFormat.decode(bytes)).isInstanceOf(StoredFormat.NewerFormatException.class);
    }
}
