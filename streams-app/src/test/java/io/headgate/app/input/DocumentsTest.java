package io.headgate.app.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DocumentsTest {
    @ParameterizedTest
    @CsvSource({"UTF-8, false", "UTF-8, true", "UTF-16LE, true", "UTF-16BE, true", "UTF-16LE, false", "UTF-32LE, true"})
    void everyUsualEncodingReadsAlikeGzippedOrNot(Charset charset, boolean mark) throws IOException {
        byte[] plain = ((mark ? "\uFEFF" : "") + "name: Dépôt\r\n").getBytes(charset);

        for (byte[] bytes : List.of(plain, gzip(plain))) {
            assertThat(Documents.parse("f", Text.read("f", new ByteArrayInputStream(bytes), 100))
                            .get("name")
                            .text())
                    .isEqualTo("Dépôt");
        }
    }

    @Test
    void aLegacyCodePageIsHarmlessInACommentAndNamedInAValue() throws IOException {
        byte[] bytes = "size: 5 # m³\nname: Dépôt".getBytes(StandardCharsets.ISO_8859_1);

        Node document = Documents.parse("f", Text.read("f", new ByteArrayInputStream(bytes), 100));

        assertThat(document.get("size").number()).isEqualTo(5);
        assertThatThrownBy(() -> document.get("name").text()).hasMessageContainingAll("f:2", "Save the file as UTF-8");
    }

    @Test
    void namesThatLookLikeOtherThingsStayNames() {
        assertThat(Documents.parse("f", "[no, 007, 1e3, 07:00]").items())
                .extracting(Node::text)
                .containsExactly("no", "007", "1e3", "07:00");
        assertThat(Documents.parse("f", "{\"a\": [10, 20]}").get("a").items())
                .extracting(Node::text)
                .containsExactly("10", "20");
    }

    @Test
    void anAccentTypedEitherWayIsOneNameAndJsonMayStartWithAComment() {
        assertThat(Documents.parse("f", "// note\n{\"de\u0301p\": \"d\u00e9p\"}")
                        .get("d\u00e9p")
                        .text())
                .isEqualTo("d\u00e9p");
    }

    @Test
    void anchorsAndMergeKeysWork() {
        Node copy = Documents.parse("f", "base: &pump {min: 1, max: 2}\ncopy: {<<: *pump, max: 3}")
                .get("copy");

        assertThat(List.of(copy.get("min").number(), copy.get("max").number())).containsExactly(1.0, 3.0);
    }

    @Test
    void aFaultInAJsonArrayOfNumbersHasItsLine() {
        Node series = Documents.parse("f", "{\"a\": [1,\n2,\nNaN]}").get("a");

        assertThatThrownBy(series::numbers).hasMessageStartingWith("f:3: an entry of a is \"NaN\"");
    }

    @Test
    void bombsAreRefused() throws IOException {
        String aliases = "a0: &a0 [x, x]\n"
                + IntStream.range(1, 40)
                        .mapToObj(i -> "a%d: &a%d [*a%d, *a%d]\n".formatted(i, i, i - 1, i - 1))
                        .collect(Collectors.joining());
        byte[] zeros = gzip("0".repeat(5_000_000).getBytes(UTF_8));

        assertThatThrownBy(() -> Documents.parse("f", aliases)).hasMessageContaining("too many values");
        assertThatThrownBy(() -> Documents.parse("f", "[".repeat(50_000))).hasMessageContaining("nested");
        assertThatThrownBy(() -> Documents.parse("f", "{\"a\":".repeat(50_000))).hasMessageContaining("nested");
        assertThatThrownBy(() -> Text.read("f", new ByteArrayInputStream(zeros), 1_000))
                .hasMessageContaining("limit of 1000");
    }

    @ParameterizedTest
    @CsvSource({
        "L/s, 3.6",
        "l/s, 3.6",
        "m³/s, 3600",
        "m3/d, 0.0416667",
        "ML/d, 41.6667",
        "Ml/day, 41.6667",
        "gpm, 0.227125",
        "MGD, 157.725",
        "cfs, 101.941"
    })
    void flowUnitsConvert(String unit, double cubicMetresAnHour) {
        assertThat(Dimension.FLOW.convert(1, unit)).isCloseTo(cubicMetresAnHour, withinPercentage(1e-3));
    }

    private static byte[] gzip(byte[] bytes) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(bytes);
        }
        return packed.toByteArray();
    }
}
