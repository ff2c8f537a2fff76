package io.headgate.app.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.SmallTown;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ScheduleCommandTest {
    private static final int DAY = 1_440;
    private static final String PRICES =
            "[PATTERNS]\ntariff 1 1 3 4 3 2\n[ENERGY]\nGLOBAL PRICE 0.05\nGLOBAL PATTERN tariff\n";
    private static final String PRICED = SmallTown.with(PRICES);
    private static final String WITH_BYPASS = PRICED.replace("250 120 0 CV", "250 120")
            .replace(
                    "[CONTROLS]",
                    "[CONTROLS]\nLINK bypass CLOSED IF NODE hill BELOW 1\nLINK bypass OPEN IF NODE hill ABOVE 2");
    private static final String WITH_VALVE = SmallTown.with(PRICES + """
            [JUNCTIONS]
            gate 5 0
            [VALVES]
            feed low gate 100 FCV 5
            [PIPES]
            loop gate high 900 100 120
            [CONTROLS]
            LINK feed CLOSED AT TIME 6
            LINK feed 5 AT TIME 9
            """);

    @TempDir
    private Path folder;

    private Path model() {
        return folder.resolve("town.inp");
    }

    private Path copy() {
        return folder.resolve("copy.inp");
    }

    private Cli run(String text, String options, Object... more) throws IOException {
        Files.writeString(model(), text, ISO_8859_1);
        String all = options.contains("--simulations") ? options : "--simulations 400 " + options;
        return Cli.run(Stream.of(new Object[] {"schedule", model()}, all.split(" +"), more)
                .flatMap(Stream::of)
                .toArray());
    }

    private JsonNode json(String text, String options) throws IOException {
        return run(text, options, "--json", "--out", copy()).json().get(0);
    }

    private JsonNode feasible(String text, String options) throws IOException {
        JsonNode day = json(text, options);
        assertThat(day.get("feasible").asBoolean()).as("%s", day).isTrue();
        assertThat(day.get("shortfalls")).isEmpty();
        return day;
    }

    private static JsonNode simulated(Path file) {
        return Cli.run("simulate", file, "--hours", 24, "--json").json().get(0);
    }

    private DoubleSummaryStatistics headsInCopy(String node) {
        DoubleSummaryStatistics heads = new DoubleSummaryStatistics();
        IntStream.range(0, 24)
                .mapToObj(simulated(copy()).get("heads").get(node)::get)
                .forEach(head -> heads.accept(head.asDouble()));
        return heads;
    }

    private static BitSet minutesOn(JsonNode day, String link) {
        BitSet on = new BitSet();
        day.get("runs")
                .get(link)
                .forEach(run -> on.set(run.get(0).asInt(), run.get(1).asInt()));
        return on;
    }

    private static int[] switches(BitSet on) {
        return IntStream.range(0, DAY)
                .filter(minute -> on.get(minute) != on.get((minute + DAY - 1) % DAY))
                .toArray();
    }

    @Test
    void theTextSetsTheScheduleBesideTheOwnControls() throws IOException {
        JsonNode day = feasible(PRICED, "");
        double own = simulated(model()).get("cost").asDouble();
        assertThat(day.get("ownControlsCost").asDouble()).isCloseTo(own, withinPercentage(0.01));
        assertThat(day.get("cost").asDouble()).isLessThan(0.9 * own);
        assertThat(day.get("simulations").asInt()).isEqualTo(400);
        assertThat(run(PRICED, "").out())
                .containsPattern(String.format(
                        Locale.ROOT, "Cost +%.2f +%.2f", day.get("cost").asDouble(), own))
                .containsPattern("pump lift: \\d+:\\d\\d to \\d+:\\d\\d")
                .contains("after 400 simulations", "Least pressure", "hill")
                .doesNotContain("a kWh costs", "No schedule");
    }

    @Test
    void assumedPricesAreStatedAndFollowTheClock() throws IOException {
        String fromNoon = SmallTown.with("[TIMES]\nSTART CLOCKTIME 12 PM");
        assertThat(run(fromNoon, "").out()).contains("0.07 from 23:00 to 07:00");
        assertThat(minutesOn(feasible(fromNoon, ""), "lift")
                        .get(11 * 60, 19 * 60)
                        .cardinality())
                .isGreaterThan(6 * 60);
    }

    @ParameterizedTest
    @CsvSource({"1, 0, 0, 1", "2, 0, 0, 15", "4, 290, 0, 60", "4, 0, 400, 5", "3, 130, 130, 120"})
    void startsRunsRestsAndStepsAreKeptRoundTheClock(int starts, int run, int rest, int step) throws IOException {
        JsonNode day = feasible(
                PRICED,
                "--max-starts " + starts + " --min-run-minutes " + run + " --min-rest-minutes " + rest
                        + " --step-minutes " + step);
        for (String pump : List.of("lift", "boost")) {
            BitSet on = minutesOn(day, pump);
            int[] switches = switches(on);
            assertThat(switches).hasSizeLessThanOrEqualTo(2 * starts);
            for (int i = 0; i < switches.length; i++) {
                assertThat(switches[i] % step).isZero();
                assertThat(Math.floorMod(switches[(i + 1) % switches.length] - switches[i], DAY))
                        .isGreaterThanOrEqualTo(on.get(switches[i]) ? run : rest);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"36", "high=36", "60 --min-pressure high=36 --min-pressure low=20"})
    void aLimitOnPressureHolds(String limit) throws IOException {
        feasible(PRICED, "");
        assertThat(headsInCopy("high").getMin() - 15).isLessThan(36);
        feasible(PRICED, "--min-pressure " + limit);
        assertThat(headsInCopy("high").getMin() - 15).isGreaterThanOrEqualTo(36);
    }

    @Test
    void theSeedChangesTheAnswerAndTheThreadsDoNot() throws IOException {
        JsonNode day = json(PRICED, "--threads 1");
        assertThat(json(PRICED, "--threads 3 --seed 1")).isEqualTo(day);
        assertThat(json(PRICED, "--threads 1 --seed 2")).isNotEqualTo(day);
    }

    @ParameterizedTest
    @ValueSource(strings = {"--allow-full", "--may-fill hill"})
    void aTankStandsFullOnlyIfThatIsAllowed(String option) throws IOException {
        assertThat(run(PRICED, "--max-starts 0").out()).contains("No schedule was found", "Tank \"hill\"");
        feasible(PRICED, "--max-starts 0 " + option);
        assertThat(headsInCopy("hill").getMax()).isCloseTo(56, within(1e-3));
    }

    @Test
    void anUnreachablePressureIsNamedWithItsTimeAndShortfall() throws IOException {
        JsonNode day = json(PRICED, "--min-pressure high=80");
        JsonNode gravest = day.get("shortfalls").get(0);
        assertThat(day.get("feasible").asBoolean()).isFalse();
        assertThat(gravest.get("cause").asText()).isEqualTo("low-pressure");
        assertThat(gravest.get("node").asText()).isEqualTo("high");
        assertThat(gravest.get("metres").asDouble()).isBetween(30.0, 50.0);
        int minute = gravest.get("minute").asInt();
        Cli text = run(PRICED, "--min-pressure high=80", "--out", copy());
        assertThat(text.out())
                .contains(String.format(
                        Locale.ROOT,
                        "Node \"high\" is %.2f m below its least pressure at %d:%02d",
                        gravest.get("metres").asDouble(),
                        minute / 60,
                        minute % 60));
        assertThat(text.err()).contains("copy.inp was not written");
        assertThat(folder.toFile().list()).containsExactly("town.inp");
    }

    @Test
    void aTankThatCannotBeRefilledIsNamedWithItsTimeAndShortfall() throws IOException {
        String thirsty = PRICED.replace("low 5 10 day", "low 5 60 day");
        assertThat(run(thirsty, "").out()).containsPattern("Tank \"hill\" ends \\d+\\.\\d\\d m too low at 24:00");
    }

    @Test
    void aBypassIsOpenWhileItsPumpIsOff() throws IOException {
        JsonNode day = feasible(WITH_BYPASS.replace("low 5 10 day", "low 5 33 day"), "");
        BitSet resting = minutesOn(day, "boost");
        resting.flip(0, DAY);
        assertThat(resting.cardinality()).isStrictlyBetween(0, DAY);
        assertThat(minutesOn(day, "bypass")).isEqualTo(resting);
    }

    @Test
    void aValveKeepsItsControlsUnlessItIsNamed() throws IOException {
        assertThat(feasible(WITH_VALVE, "").get("runs").fieldNames())
                .toIterable()
                .containsExactly("lift", "boost");
        assertThat(Files.readAllLines(copy())).contains("LINK feed CLOSED AT TIME 6");
        JsonNode day = feasible(WITH_VALVE, "--switch feed");
        assertThat(day.get("runs").has("feed")).isTrue();
        assertThat(Files.readAllLines(copy())).contains(";LINK feed CLOSED AT TIME 6");
        assertThat(simulated(copy()).get("cost").asDouble())
                .isCloseTo(day.get("cost").asDouble(), withinPercentage(0.01));
    }

    static Stream<Arguments> models() {
        String rules = """
                [RULES]
                RULE low
                IF TANK hill LEVEL BELOW 2
                THEN PUMP lift STATUS IS OPEN
                PRIORITY 2
                RULE high
                IF TANK hill LEVEL ABOVE 4
                THEN PUMP lift STATUS IS CLOSED
                AND PUMP boost STATUS IS CLOSED
                """;
        return Stream.of(
                Arguments.of("CRLF", PRICED.replace("\n", "\r\n")),
                Arguments.of("Latin-1", PRICED.replace("boost", "süd")),
                Arguments.of("a pump's pattern", PRICED.replace("HEAD large", "PATTERN day HEAD large ;old")),
                Arguments.of("a pump's speed", PRICED.replace("HEAD large", "HEAD large SPEED 0.9")),
                Arguments.of("a closed start", SmallTown.with(PRICES + "[STATUS]\nlift CLOSED\nboost 0.8")),
                Arguments.of("rules", PRICED.replace(SmallTown.CONTROLS, rules)),
                Arguments.of("a start clock time", SmallTown.with(PRICES + "[TIMES]\nSTART CLOCKTIME 7:20 PM")),
                Arguments.of("a bypass", WITH_BYPASS),
                Arguments.of("no end", PRICED.replace("[END]", "").strip()));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("models")
    void theWrittenModelCostsTheSameAndKeepsEveryLine(String name, String text) throws IOException {
        JsonNode day = feasible(text, "");
        JsonNode replay = simulated(copy());
        assertThat(replay.get("cost").asDouble()).isCloseTo(day.get("cost").asDouble(), withinPercentage(0.01));
        assertThat(replay.get("kwh").asDouble()).isCloseTo(day.get("kwh").asDouble(), withinPercentage(0.01));
        assertThat(replay.at("/heads/hill/24").asDouble()).isGreaterThanOrEqualTo(53);
        String written = Files.readString(copy(), ISO_8859_1);
        assertThat(written)
                .containsSubsequence(
                        text.lines().filter(line -> !line.isEmpty()).toList());
        assertThat(written.replace(text.contains("\r") ? "\r\n" : "\n", "")).doesNotContain("\r", "\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --max-starts -1 | Use 0 to 720
            --min-run-minutes 1441 | Use 0 to 1440
            --min-rest-minutes -5 | it is -5
            --step-minutes 0 | it is 0
            --step-minutes 7 | a part of an hour
            --step-minutes 300 | divide a day
            --simulations 0 | Use 1 or more
            --threads 0 | Use 1 or more
            --seed many | many
            --min-pressure NaN | not a number of metres
            --min-pressure high= | not a number of metres
            --min-pressure hihg=20 | Did you mean "high"
            --min-pressure 20 --min-pressure 25 | repeats an earlier limit
            --may-fill low | has no tank "low"
            --switch mian | Did you mean "main"
            --switch bypass | is a check valve
            """)
    void aBadOptionIsNamedWithItsCause(String options, String cause) throws IOException {
        Cli result = run(PRICED, options);
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.out()).isEmpty();
        assertThat(result.err()).contains(options.split(" ")[0], cause);
    }

    @Test
    void theModelIsNotOverwritten() throws IOException {
        assertThat(run(PRICED, "--out", folder.resolve("./town.inp")).err()).contains("it names the model itself");
        assertThat(model()).hasContent(PRICED);
    }

    @Test
    void aModelWithNoPumpIsRefused() throws IOException {
        Cli result = run("[JUNCTIONS]\ntap 0 1\n[RESERVOIRS]\nlake 50\n[PIPES]\nmain lake tap 100 12 120\n", "");
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).contains("has no pump", "--switch");
    }
}
