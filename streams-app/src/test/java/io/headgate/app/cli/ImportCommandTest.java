package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ImportCommandTest {
    private static final String CLEAN =
            "time,tank [m],pump (L/s)\n2026-01-01T00:00:00Z,3.5,10\n2026-01-01T01:00:00Z,,12\n";

    @TempDir
    private Path folder;

    @Test
    void aWideFileGivesAReadingForEachFilledCell() throws IOException {
        assertThat(read(CLEAN).json())
                .extracting(line -> String.join(
                        " ",
                        line.get("tag").asText(),
                        line.get("time").asText(),
                        line.get("value").asText(),
                        line.get("unit").asText()))
                .containsExactly(
                        "tank 2026-01-01T00:00:00Z 3.5 m",
                        "pump 2026-01-01T00:00:00Z 10.0 L/s",
                        "pump 2026-01-01T01:00:00Z 12.0 L/s");
    }

    @Test
    void filesAsSpreadsheetsSaveThemReadAlike() throws IOException {
        String expected = read(CLEAN).out();

        assertThat(read(CLEAN.replaceAll("(?m)^([^,]*),(.*)$", "$2,$1")).out()).isEqualTo(expected);

        assertThat(read("\uFEFF" + CLEAN.replace(",", "\t").replace("\n", "\t\r\n\r\n"))
                        .out())
                .isEqualTo(expected);
        assertThat(read(CLEAN.replace(',', ';').replace('.', ','), "--decimal-comma")
                        .out())
                .isEqualTo(expected);
        assertThat(read(
                                "Time,Tag,Value,Unit\n2026-01-01 01:00,tank,3.5,m\n2026-01-01 01:00,pump,10,L/s\n2026-01-01 2:00,pump,12,L/s",
                                "--zone",
                                "Europe/Rome")
                        .out())
                .isEqualTo(expected);
    }

    @Test
    void theDoubledAutumnHourIsToldApartByItsOrder() throws IOException {
        assertThat(read(
                                "t,a [m]\n2026-10-25 02:00,1\n2026-10-25 02:00,2\n2026-10-25 03:00,3\n",
                                "--zone",
                                "Europe/Rome")
                        .json())
                .extracting(line -> line.get("time").asText())
                .containsExactly("2026-10-25T00:00:00Z", "2026-10-25T01:00:00Z", "2026-10-25T02:00:00Z");
    }

    @Test
    void aGapInAForecastStaysAGap() throws IOException {
        List<JsonNode> forecasts = read(
                        "hour,d0,other\n0,5,x\n1,6,x\n2,,x\n3,8,x\n",
                        "--as",
                        "demand",
                        "--unit",
                        "L/s",
                        "--column",
                        "d0=homes",
                        "--start",
                        "2026-01-01T00:00:00Z")
                .json();

        assertThat(forecasts)
                .extracting(line ->
                        line.get("demand").asText() + " " + line.get("start").asText() + " " + line.get("values"))
                .containsExactly("homes 2026-01-01T00:00:00Z [5.0,6.0]", "homes 2026-01-01T03:00:00Z [8.0]");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            01:00:00Z            | 01:00:00         | data.csv:3 | --zone
            2026-01-01T01:00:00Z | 01/02/2026 01:00 | data.csv:3 | year first
            ,12                  | ,"1,200"         | data.csv:3 | --decimal-comma
            ,12                  | ,1,2             | data.csv:3 | 4 cells
            [m]                  |                  | data.csv:2 | --unit
            pump (L/s)           | tank (m)         | data.csv:1 | appears twice
            """)
    void aFaultAnywhereIsNamedBeforeAnythingIsSent(String right, String wrong, String place, String remedy)
            throws IOException {
        Cli run = read(CLEAN.replace(right, wrong == null ? "" : wrong));

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).contains(place, remedy);
    }

    private Cli read(String text, String... options) throws IOException {
        Path file = Files.writeString(folder.resolve("data.csv"), text);
        return Cli.run(Stream.concat(Stream.of("import", file, "--site", "town", "--dry-run"), Stream.of(options))
                .toArray());
    }
}
