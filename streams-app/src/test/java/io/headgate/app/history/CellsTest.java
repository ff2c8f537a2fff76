package io.headgate.app.history;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.cli.Cli;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CellsTest extends ImportedFiles {
    /** A column's header, and then its cells a minute apart. */
    private static String column(String header, String... cells) {
        return IntStream.range(0, cells.length)
                .mapToObj(row -> Instant.parse("2026-05-20T10:00:00Z").plusSeconds(60L * row) + "," + cells[row] + "\n")
                .collect(Collectors.joining("", "time," + header + "\n", ""));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "-9999",
                "-999.0",
                "9999",
                "-3.4028235E+38",
                "NaN",
                "NULL",
                "#N/A",
                "I/O Timeout",
                "Pt Created",
                "Bad_CommFailure",
                "Ice"
            })
    void aMarkOfAGapIsNeitherSentNorAFault(String mark) {
        assertThat(read(column("a [m]", mark, "3.5"), "--strict")).containsExactly("a 05-20T10:01 3.5 m");
    }

    @Test
    void aNumberThatFitsItsSeriesIsNoSentinel() {
        assertThat(read(column("total [m3]", "9990", "9999", "10004"))).hasSize(3);
        assertThat(read(column("p [EUR/MWh]", "40", "-999", "9999"))).hasSize(3);
        assertThat(read(column("a [m]", "1", "-9999"), "--missing=none")).hasSize(2);
    }

    @Test
    void theFileOrTheUserMayNameTheMark() {
        assertThat(read("No data value:,-1\n" + column("a [m]", "-1.0", "2"))).containsExactly("a 05-20T10:01 2.0 m");
        assertThat(read(column("a [m]", "dry", "2"), "--missing=dry", "--strict"))
                .containsExactly("a 05-20T10:01 2.0 m");
    }

    @Test
    void aMarkedGapReachesAReaderAndABlankDoesNot() {
        FileOptions options = new FileOptions(
                UTF_8,
                null,
                null,
                null,
                null,
                null,
                List.of(),
                Map.of(),
                false,
                List.of(),
                List.of(),
                null,
                null,
                null,
                new OptionUse());
        List<String> values = new ArrayList<>();
        new SeriesFile(file(column("a,quality", "1,", ",", "Shutdown,", ",bad")), options)
                .forEach(value -> values.add(value.value() + " " + value.quality() + value.unit()), line -> {});
        assertThat(values).containsExactly("1.0 GOOD", "NaN BAD", "NaN BAD");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Bad Input", "no signal today", ""})
    void aColumnThatIsBadForItsFirstHundredsOfRowsIsKept(String start) {
        String[] cells = IntStream.range(0, 402)
                .mapToObj(row -> "1," + (row < 400 ? start : "2"))
                .toArray(String[]::new);
        assertThat(read(column("a [m],b [m]", cells))).endsWith("b 05-20T16:41 2.0 m");
    }

    @Test
    void statusWordsAreOneAndZeroWhateverTheUsualUnit() {
        assertThat(read(column("tank,pump", "2,Running", "2,stopped"), "--unit=m"))
                .contains("tank 05-20T10:00 2.0 m", "pump 05-20T10:00 1.0 status", "pump 05-20T10:01 0.0 status");
        assertThat(refusal(column("pump [L/s]", "12", "ON"), "--strict")).contains("not a number");
    }

    @Test
    void onlyZerosAndOnesWithoutAUnitAreAStatus() {
        assertThat(read(column("pump", "1", "0")))
                .containsExactly("pump 05-20T10:00 1.0 status", "pump 05-20T10:01 0.0 status");
        assertThat(refusal(column("pump", "1", "2"))).contains("--unit");
        assertThat(refusal(column("pump", "0", "2 L/s"))).contains("--unit");
    }

    @Test
    void pricesAndForecastsLeaveOutStatusesAndGaps() {
        assertThat(read(column("p [EUR/MWh],final", "5,TRUE", "6,TRUE", "NaN,FALSE"), "--as=prices"))
                .containsExactly("p 05-20T10:00/1 [5.0,6.0] EUR/MWh");
        String[] cells = IntStream.range(0, 3_000)
                .mapToObj(row -> (row % 7 == 0 ? "-9999" : "4") + ",ON")
                .toArray(String[]::new);
        assertThat(Cli.run("forecast", file(column("a,pump", cells)), "--zone=UTC", "--hours=1")
                        .out()
                        .lines())
                .startsWith("time,a")
                .last()
                .asString()
                .matches(".*,4(\\.0)?");
    }

    @Test
    void aUnitMayFollowEachNumber() {
        assertThat(read(column("power,fill", "500 W,45%", "1.5 kW,46 %")))
                .contains("power 05-20T10:00 500.0 W", "power 05-20T10:01 1500.0 W", "fill 05-20T10:01 46.0 %");
    }

    @Test
    void penceAreSentAsPounds() {
        assertThat(read(column("rate (p/kWh) with tax", "21.5"), "--as=prices"))
                .containsExactly("rate with tax 05-20T10:00/60 [0.215] GBP/kWh");
    }

    @ParameterizedTest
    @CsvSource({
        "Feet, m, 0.3048",
        "acre-feet, m3, 1233.48",
        "MG, m3, 3785.41",
        "cubic metres per second, m3/h, 3600",
        "m3 s-1, m3/h, 3600",
        "Megalitres/day, m3/d, 1000",
        "litres/sec, m3/h, 3.6"
    })
    void unitsMayBeSpelledOut(String unit, String target, double value) {
        assertThat(run(column("a [" + unit + "]", "1"), "--to=" + target)
                        .json()
                        .get(0)
                        .get("value")
                        .asDouble())
                .isBetween(0.9999 * value, 1.0001 * value);
    }

    @ParameterizedTest
    @ValueSource(strings = {"mg", "ml", "millilitres", "mm3", "milligrams"})
    void smallUnitsAreNotTakenForLargeOnes(String unit) {
        assertThat(refusal(column("a [" + unit + "]", "1"), "--to=m3")).contains("--to");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Quality            | Good    | Suspect    | Bad
            Status             | OK      | Estimated  | Comm Fail
            a quality          | 192     | 68         | 0
            StatusCode         | Good    | Uncertain  | BadNoCommunication
            Quality            | 0       | 0x40000000 | 2147483648
            Quality Code       | 10      | 110        | 210
            Quality            | 0       | 16         | 1
            Quality,OPCQuality | 0,192   | 0,64       | 0,24
            Good,Questionable  | true,no | true,yes   | false,no
            """)
    void qualityIsReadUnderItsManyNamesAndCodes(String name, String good, String uncertain, String bad) {
        assertThat(read(column("a [m]," + name, "1," + good, "2," + uncertain, "3," + bad), "--strict"))
                .containsExactly("a 05-20T10:00 1.0 m", "a 05-20T10:01 2.0 m UNCERTAIN", "a 05-20T10:02 3.0 m BAD");
    }

    @Test
    void eachSeriesMayHaveItsOwnQuality() {
        assertThat(read(column("a,Quality,b,Quality", "1,Bad,2,Good"), "--unit=m"))
                .containsExactly("a 05-20T10:00 1.0 m BAD", "b 05-20T10:00 2.0 m");
    }

    @Test
    void codesOfNoKnownSystemAreAskedAbout() {
        String text = column("a [m],quality", "1,0", "2,1");
        assertThat(refusal(text)).contains("data.csv:1", "--good-quality");
        assertThat(read(text, "--good-quality=1")).containsExactly("a 05-20T10:00 1.0 m BAD", "a 05-20T10:01 2.0 m");
    }
}
