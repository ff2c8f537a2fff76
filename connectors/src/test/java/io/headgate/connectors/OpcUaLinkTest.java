package io.headgate.connectors;

import static io.headgate.connectors.AwkwardPlc.node;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.schemas.Quality;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.source.SourceRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A link to a real OPC UA server, with no Kafka. */
@Timeout(120)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Tag("slow")
class OpcUaLinkTest {
    private static final String LEVEL = "tag.level.address=ns=1;s=Level";

    private AwkwardPlc plc;

    @BeforeAll
    void start(@TempDir Path folder) throws Exception {
        plc = new AwkwardPlc(folder);
    }

    @AfterAll
    void stop() {
        Optional.ofNullable(plc).ifPresent(AwkwardPlc::close);
    }

    private PlantLink open(boolean sink, String... lines) throws Exception {
        return Reconnecting.open(plc.settings(sink, lines));
    }

    private static List<PlantLink.Sample> samples(PlantLink link, int count) throws Exception {
        List<PlantLink.Sample> samples = new ArrayList<>();
        AwkwardPlc.until(() -> samples.addAll(link.read()) && samples.size() >= count);
        return samples;
    }

    @ParameterizedTest
    @CsvSource({"server, 0, true", "receipt, 0, false", "device, 60, true"})
    void aFallingLevelFromASlowDeviceKeepsOneClock(String clock, long minutesOld, boolean warns) throws Exception {
        try (PlantLink link = open(false, "tag.level.address=" + node("Falling"), "opcua.clock=" + clock)) {
            List<PlantLink.Sample> samples = samples(link, 6);

            assertThat(samples).extracting(PlantLink.Sample::time).isSorted();
            assertThat(samples.get(5).value()).isLessThan(samples.get(0).value());
            assertThat(samples)
                    .extracting(sample ->
                            Duration.between(sample.time(), Instant.now()).toMinutes())
                    .containsOnly(minutesOld);
            assertThat(link.warning().orElse(""))
                    .matches(warns ? "The device's time for level is about 60 min behind.*opcua.clock=receipt." : "");
        }
    }

    @Test
    void aSteadyValueStaysFreshAndRaisesNoWarning() throws Exception {
        try (PlantLink link = open(false, LEVEL)) {
            assertThat(samples(link, 3))
                    .extracting(PlantLink.Sample::time)
                    .isSorted()
                    .doesNotHaveDuplicates();
            assertThat(link.warning()).isEmpty();
        }
    }

    @Test
    void moreTagsThanTheServersLimitsAreReadAndWritten() throws Exception {
        String[] tags = IntStream.rangeClosed(0, 100)
                .mapToObj(i -> "tag.t%03d.address=%s".formatted(i, node("Many" + i)))
                .toArray(String[]::new);
        try (PlantLink link = open(true, tags)) {
            List<PlantLink.Write> writes = IntStream.rangeClosed(0, 100)
                    .mapToObj(i -> new PlantLink.Write(node("Many" + i), i + 0.5, Instant.MAX))
                    .toList();

            assertThat(link.writeAll(writes, () -> true)).isEmpty();
            assertThat(link.read())
                    .extracting(PlantLink.Sample::value)
                    .isEqualTo(writes.stream().map(PlantLink.Write::value).toList());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "sign, auto",
        "sign, Aes256_Sha256_RsaPss",
        "encrypt, Aes128_Sha256_RsaOaep",
        "encrypt, Aes256_Sha256_RsaPss"
    })
    void signingAloneAndTheAesPoliciesConnect(String security, String policy) throws Exception {
        try (PlantLink link = open(false, LEVEL, "security=" + security, "security.policy=" + policy)) {
            assertThat(link.read()).extracting(PlantLink.Sample::value).containsExactly(1.5);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            security=none             | sign with Basic256Sha256
            password=wrong            | Check the username and the password
            keystore.password=wrong   | keystore.location cannot be used
            keystore.location=absent  | --make-certificate
            """)
    void aConnectionThatFailsNamesItsRemedy(String setting, String remedy) {
        assertThatThrownBy(() -> open(false, LEVEL, setting))
                .isInstanceOf(IOException.class)
                .hasMessageContaining(remedy);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ns=1;s=Levle              | BAD       | Bad_NodeIdUnknown. The server has no such node
            nsu=urn:other;s=Level     | BAD       | Bad_NodeIdUnknown
            nsu=urn:plant;s=Broken    | BAD       | Bad_SensorFailure
            nsu=urn:plant;s=Doubtful  | UNCERTAIN | Uncertain_LastUsableValue
            nsu=urn:plant;s=Text      | BAD       | holds no number
            """)
    void aValueThatIsNotGoodNamesItsStatusAndSparesTheOthers(String address, Quality quality, String problem)
            throws Exception {
        try (PlantLink link = open(false, "tag.faulty.address=" + address, LEVEL)) {
            List<PlantLink.Sample> samples = link.read();

            assertThat(samples).extracting(PlantLink.Sample::quality).containsExactly(quality, Quality.GOOD);
            assertThat(samples.get(0).problem()).contains(address, problem);
        }
    }

    @Test
    void aBooleanHeartbeatToggles() throws Exception {
        try (PlantLink link = open(true, "tag.beat.address=" + node("Toggle"))) {
            List<Double> seen = new ArrayList<>();
            for (int count : new int[] {29_999, 30_000, 1, 2}) {
                link.beat(node("Toggle"), count, Instant.MAX);
                seen.add(samples(link, 1).get(0).value());
            }
            assertThat(seen).containsExactly(1.0, 0.0, 1.0, 0.0);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Whole       | 12.6  | tolerance=0                           | ''
            WriteOnly   | 12.6  | tolerance=0                           | ''
            Late0       | 12.6  | tolerance=0                           | ''
            Late0       | 47.9  | readback=nsu=urn:plant;s=Echo         | ''
            Late1       | 99    | readback=nsu=urn:plant;s=Echo         | s=Echo reads back
            Late1       | 99    | readback=nsu=urn:plant;s=Ecko         | cannot be read back
            Overwritten | 12.6  | tolerance=0                           | reads back 0.0
            Overwritten | 12.6  | tolerance=13                          | ''
            Overwritten | 12.6  | readback=none                         | ''
            Whole       | 40000 | tolerance=0                           | does not fit
            ReadOnly    | 1     | tolerance=0                           | Bad_NotWritable
            Absent      | 1     | tolerance=0                           | Bad_NodeIdUnknown
            Text        | 1     | tolerance=0                           | holds a String
            """)
    void aWriteCountsOnlyOnceItReadsBack(String name, double value, String key, String refusal) throws Exception {
        String timeout = "opcua.readback.timeout.ms=" + (refusal.isEmpty() ? 15_000 : 100);
        try (PlantLink link = open(true, "tag.pump.address=" + node(name), "tag.pump." + key, timeout)) {
            if (refusal.isEmpty()) {
                link.write(node(name), value, Instant.MAX);
            } else {
                assertThatThrownBy(() -> link.write(node(name), value, Instant.MAX))
                        .isInstanceOf(PlantLink.WriteRefusedException.class)
                        .hasMessageContaining(refusal);
            }
        }
    }

    @Test
    void slowNodesAreWaitedForTogether() throws Exception {
        try (PlantLink link = open(true, LEVEL)) {
            List<PlantLink.Write> writes = IntStream.range(0, 8)
                    .mapToObj(i -> new PlantLink.Write(node("Late" + i), 3.3, Instant.MAX))
                    .toList();
            Instant start = Instant.now();

            assertThat(link.writeAll(writes, () -> true)).isEmpty();
            assertThat(Duration.between(start, Instant.now())).isLessThan(Duration.ofMillis(8 * 600));
        }
    }

    @Test
    void aSourceScalesRawCountsAndKeepsReadingWhenItCannotReport() throws Exception {
        String nowhere = "127.0.0.1:" + AwkwardPlc.freePort();
        PlantSource.Reader reader = new PlantSource.Reader();
        reader.start(plc.given(
                false,
                "tag.level.address=" + node("Counts"),
                "tag.level.factor=0.0009765625",
                "tag.level.offset=-1.5",
                "kafka.bootstrap.servers=" + nowhere,
                "value.converter.schema.registry.url=http://" + nowhere));
        try {
            List<SourceRecord> records = new ArrayList<>();
            AwkwardPlc.until(() -> records.addAll(reader.poll()) && records.size() >= 10);

            assertThat(records)
                    .extracting(record -> ((Struct) record.value()).getFloat64("value"))
                    .containsOnly(12.0);
        } finally {
            reader.stop();
        }
    }
}
