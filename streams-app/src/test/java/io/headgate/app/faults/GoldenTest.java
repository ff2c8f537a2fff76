package io.headgate.app.faults;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.released.AvroFiles;
import io.headgate.app.site.Site;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.stored.SiteEvent;
import io.headgate.app.stream.StoredFormat;
import io.headgate.schemas.AvroTypes;
import io.headgate.schemas.OrderAction;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.file.DataFileReader;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * What each release stored and published, which every later one must read. A folder under {@code golden} is never
 * changed. {@code -Dheadgate.golden=VERSION} writes a new one.
 */
class GoldenTest {
    private static final Path GOLDEN = Path.of("src/test/resources/golden");
    private static final int CYCLES = 12;
    private static final Schema PART = SchemaBuilder.record("Part")
            .fields()
            .requiredString("key")
            .requiredBytes("stored")
            .requiredString("meaning")
            .endRecord();

    static Stream<Path> samples() throws IOException {
        if (System.getProperty("headgate.golden") != null) {
            write(Files.createDirectory(
                    Files.createDirectories(GOLDEN).resolve(System.getProperty("headgate.golden"))));
        }
        try (Stream<Path> files = Files.walk(GOLDEN)) {
            return files.filter(Files::isRegularFile).sorted().toList().stream();
        }
    }

    @ParameterizedTest
    @MethodSource("samples")
    void itStillOpensWhole(Path file) throws IOException {
        AvroTypes.trust();
        try (DataFileReader<GenericRecord> reader = new DataFileReader<>(file.toFile(), new GenericDatumReader<>())) {
            Schema written = reader.getSchema();
            if (written.equals(PART)) {
                resume(reader);
                return;
            }
            Schema present = Topic.ALL.stream()
                    .filter(topic -> file.endsWith(topic.suffix() + ".avro"))
                    .findFirst()
                    .orElseThrow()
                    .schema();
            assertThat(SchemaCompatibility.checkReaderWriterCompatibility(present, written)
                            .getResult()
                            .getIncompatibilities())
                    .isEmpty();
            assertThat(SchemaCompatibility.checkReaderWriterCompatibility(written, present)
                            .getResult()
                            .getIncompatibilities())
                    .isEmpty();
        }
    }

    private static void resume(Iterable<GenericRecord> parts) throws IOException {
        Map<String, SpecificRecord> state = new HashMap<>();
        ObjectMapper json = JsonMapper.builder()
                .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
                .build();
        for (GenericRecord part : parts) {
            SpecificRecord decoded = StoredFormat.decode((ByteBuffer) part.get("stored"));
            requireWithin(json.readTree(part.get("meaning").toString()), json.readTree(decoded.toString()));
            state.put(part.get("key").toString(), decoded);
        }
        state.remove("event");
        SiteDefinition definition = (SiteDefinition) state.get("definition");
        Site site = Kinds.ALL.read("golden", definition.getText());
        Rig rig = new Rig(definition);
        rig.state.putAll(state);

        rig.cycle(site.simulate(1), 1 + CYCLES * site.settings().cycleMinutes() / 60.0, record -> record);

        assertThat(rig.alerts("internal-error")).isEmpty();
        assertThat(rig.last(SetPoint.class))
                .matches(setPoint -> setPoint.getDecisionId() > CYCLES && setPoint.getOrigin() == Origin.SOLVER);
    }

    /** Fields may have been added since. */
    private static void requireWithin(JsonNode old, JsonNode now) {
        old.forEachEntry((name, value) -> requireWithin(value, now.path(name)));
        IntStream.range(0, old.isArray() ? old.size() : 0).forEach(i -> requireWithin(old.get(i), now.path(i)));
        assertThat(now.asText()).isEqualTo(old.asText());
    }

    private static void write(Path folder) throws IOException {
        List<SpecificRecord> records = new ArrayList<>(List.of(Samples.site("town", Samples.SITE, SiteClock.DATA)));
        for (String kind : Kinds.withExamples()) {
            String text = Scale.smallSite(kind)
                    .replace("safeFlow: 150}\n  - {id: bulk-valve", "onOff: {minRunMinutes: 20}}\n  - {id: bulk-valve");
            Site site = Kinds.ALL.read(kind, text);
            Plant plant = site.simulate(1);
            Rig rig = new Rig(new SiteDefinition(site.settings().id(), text, kind, SiteClock.DATA));
            site.explainer().orderAssets().stream()
                    .limit(1)
                    .forEach(asset -> rig.send(new OrderRequest(
                            site.settings().id(),
                            "first",
                            0,
                            OrderAction.PLACE,
                            Rig.START,
                            asset,
                            Rig.START.plusSeconds(7_200),
                            60.0,
                            5.0,
                            "m3/h",
                            null,
                            null)));
            IntStream.range(0, CYCLES)
                    .forEach(cycle -> rig.cycle(
                            plant,
                            1 + cycle * site.settings().cycleMinutes() / 60.0,
                            record -> records.add(record) ? record : null));
            records.addAll(rig.outputs);
            rig.state.put(
                    "event",
                    new SiteEvent(
                            "town",
                            "topic",
                            0,
                            1L,
                            Rig.START,
                            ByteBuffer.wrap(StoredFormat.encode(records.get(0))),
                            List.of()));
            save(
                    folder.resolve("state-" + kind + ".avro"),
                    PART,
                    new TreeMap<>(rig.state)
                            .entrySet().stream()
                                    .map(part -> new GenericRecordBuilder(PART)
                                            .set("key", part.getKey())
                                            .set("stored", ByteBuffer.wrap(StoredFormat.encode(part.getValue())))
                                            .set("meaning", part.getValue().toString())
                                            .build()));
        }
        for (Topic<?> topic : Topic.ALL) {
            save(
                    folder.resolve(topic.suffix() + ".avro"),
                    topic.schema(),
                    records.stream().filter(topic.type()::isInstance).limit(1));
        }
    }

    private static void save(Path file, Schema schema, Stream<?> records) throws IOException {
        AvroFiles.write(file, schema, records.toList());
    }
}
