package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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
        assertThat(read(CLEAN.replace(',', ';').replace('.', ',')).out()).isEqualTo(expected);
        assertThat(read(
                                "Time,Tag,Value,Unit\n2026-01-01 01:00,tank,3.5,m\n2026-01-01 01:00,pump,10,L/s\n2026-01-01 2:00,pump,12,L/s",
                                "--zone",
                                "Europe/Rome")
                        .out())
                .isEqualTo(expected);
    }

    @Test
    void dashesUnderTheHeaderAreNeitherNamesNorUnits() throws IOException {
        String expected = read(CLEAN).out();

        assertThat(read(CLEAN.replaceFirst("\n", "\n----,--------,----------\n"))
                        .out())
                .isEqualTo(expected);
        assertThat(read(CLEAN.replaceFirst("\n", "\n,-,-\n")).out()).isEqualTo(expected);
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
            2026-01-01T01:00:00Z | 01/02/2026 01:00 | data.csv:3 | --date-order dmy or --date-order mdy
            ,12                  | ,"1,20"          | data.csv:3 | --decimal
            ,12                  | ,1,2             | data.csv:3 | 4 cells
            ,12                  | ,twelve          | data.csv:3 | not a number
            [m]                  |                  | data.csv:2 | --unit
            pump (L/s)           | tank (m)         | data.csv:1 | appears twice
            """)
    void aFaultAnywhereIsNamedBeforeAnythingIsSent(String right, String wrong, String place, String remedy)
            throws IOException {
        Cli run = read(CLEAN.replace(right, wrong == null ? "" : wrong), "--strict");

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).contains(place, remedy);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2026-03-25 14:30",
                "25/03/2026 14:30:00",
                "3/25/2026 2:30 PM",
                "25.03.26 14.30",
                "25-Mar-26 14:30:00.000",
                "Mar 25, 2026 2:30:00 pm",
                "Wed, 25 Mar 2026 13:30:00 GMT",
                "25. März 2026 14:30",
                "20260325T1430",
                "20260325143000",
                "2026/3/25 14:30 (CET)",
                "2026-03-25T15:30+0200",
                "1774445400",
                "1774445400000",
                "46106.6041666667"
            })
    void everyUsualSpellingOfATimeIsRead(String time) throws IOException {
        assertThat(read("Timestamp\ta [m]\n" + time + "\t1\n", "--zone", "Europe/Rome")
                        .json())
                .singleElement()
                .satisfies(line -> assertThat(line.get("time").asText()).isEqualTo("2026-03-25T13:30:00Z"));
    }

    @Test
    void aReportsTitlesUnitsRowAndFooterAreNoData() throws IOException {
        Cli run = read("""
   sep=;
   Pumping report
   Exported;2026-02-01

   Date;Time;tank;pump
   ;;m;L/s
   01.01.2026;00:00;3,5;10
   01.01.2026;01:00;;12
   Total;;;1.022,5
   """, "--zone", "UTC");
        assertThat(run.out()).isEqualTo(read(CLEAN).out());
        assertThat(run.err()).contains("data.csv:9", "2 gave 3 values, and 1 were refused");
    }

    @ParameterizedTest
    @ValueSource(ints = {15, 30, 60})
    void theDoubledHourIsRightInEitherDirection(int minutes) throws IOException {
        List<Instant> times = new ArrayList<>(IntStream.range(0, 300 / minutes)
                .mapToObj(i -> Instant.parse("2026-10-24T22:00:00Z").plusSeconds(60L * i * minutes))
                .toList());
        for (int direction = 0; direction < 2; direction++) {
            String rows = times.stream()
                    .map(time -> LocalDateTime.ofInstant(time, ZoneId.of("Europe/Rome")) + ",1\n")
                    .collect(Collectors.joining());
            assertThat(read("time,a [m]\n" + rows, "--zone", "Europe/Rome").json())
                    .extracting(line -> Instant.parse(line.get("time").asText()))
                    .isEqualTo(times);
            Collections.reverse(times);
        }
    }

    @Test
    void aWorkbookWithRealDatesReadsLikeTheCsv() throws IOException {
        Path file = folder.resolve("data.xlsx");
        try (OutputStream out = Files.newOutputStream(file);
                Workbook book = new Workbook(out, "test", "1.0")) {
            book.newWorksheet("Notes").value(0, 0, "Nothing here");
            Worksheet sheet = book.newWorksheet("Data");
            sheet.value(0, 0, "A title");
            sheet.value(2, 1, "time");
            sheet.value(2, 2, "tank [m]");
            sheet.value(2, 3, "pump (L/s)");
            sheet.value(3, 2, 3.5);
            for (int hour = 0; hour < 2; hour++) {
                sheet.value(3 + hour, 1, LocalDateTime.of(2026, 1, 1, hour, 0));
                sheet.style(3 + hour, 1).format("dd/mm/yyyy hh:mm").set();
                sheet.value(3 + hour, 3, 10 + 2 * hour);
            }
        }
        assertThat(Cli.run("import", file, "--site", "town", "--dry-run", "--zone", "UTC")
                        .out())
                .isEqualTo(read(CLEAN).out());
    }

    @Test
    void unitsAreConvertedOnRequest() throws IOException {
        assertThat(read(CLEAN, "--to", "m3/h", "--to", "cm").json())
                .extracting(line ->
                        line.get("value").asDouble() + " " + line.get("unit").asText())
                .startsWith("350.0 cm", "36.0 m3/h");
    }

    private Cli read(String text, String... options) throws IOException {
        Path file = Files.writeString(folder.resolve("data.csv"), text);
        return Cli.run(Stream.concat(Stream.of("import", file, "--site", "town", "--dry-run"), Stream.of(options))
                .toArray());
    }

    @Test
    void aDailySeriesHasNoHoleWhereTheClocksChange() throws IOException {
        assertThat(read(
                                "day,a [L/s]\n2026-03-27,1\n2026-03-28,2\n2026-03-29,3\n2026-03-30,4\n",
                                "--as",
                                "demand",
                                "--zone",
                                "Europe/Rome")
                        .json())
                .extracting(
                        line -> line.get("start").asText() + " " + line.get("stepMinutes") + " " + line.get("values"))
                .containsExactly(
                        "2026-03-26T23:00:00Z 1440 [1.0,2.0]",
                        "2026-03-28T23:00:00Z 1380 [3.0]",
                        "2026-03-29T22:00:00Z 1440 [4.0]");
    }

    @Test
    void anIntervalIsNotTakenForAnOffset() throws IOException {
        String rows = IntStream.range(0, 9)
                .mapToObj(hour -> "2026-03-01 0%d:00-0%d:00,1\n".formatted(hour, hour + 1))
                .collect(Collectors.joining());
        assertThat(read("time,a [m]\n" + rows).err()).contains("a space on each side of the dash");
    }

    @Test
    void anInchMarkOpensNoQuoteAndReadingsCanBeShifted() throws IOException {
        String rows = IntStream.range(0, 6_000)
                .mapToObj(i -> Instant.ofEpochSecond(1_800_000_000L + 60 * i) + ",1" + " ".repeat(200) + "\n")
                .collect(Collectors.joining());
        assertThat(read("time,12\" main [gpm]\n" + rows, "--shift-minutes=60").json())
                .hasSize(6_000)
                .first()
                .satisfies(line -> assertThat(line.get("time").asText()).isEqualTo("2027-01-15T09:00:00Z"));
    }

    @Test
    void ordersWithoutIdsDifferBetweenFiles() throws IOException {
        String order = "asset,start,durationMinutes,flow [L/s]\npool,2026-03-01T10:00Z,60,";
        assertThat(read(order + 5, "--as=orders").json().get(0).get("orderId"))
                .isEqualTo(read(order + 5, "--as=orders").json().get(0).get("orderId"))
                .isNotEqualTo(read(order + 6, "--as=orders").json().get(0).get("orderId"));
    }
}
