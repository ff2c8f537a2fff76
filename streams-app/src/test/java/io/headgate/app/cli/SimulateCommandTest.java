package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimulateCommandTest {
    /** A pump of 10 kW fills a tank, from which a town draws 10 L/s. */
    private static final String MODEL = """
            [JUNCTIONS]
            town 10 10
            [RESERVOIRS]
            well 0
            [TANKS]
            hill 50 2 0 6 20 0
            [PIPES]
            main hill town 1000 200 100
            [PUMPS]
            lift well hill POWER 10
            [CONTROLS]
            LINK lift CLOSED AT TIME 2
            [ENERGY]
            Global Efficiency 80
            Global Price 0.2
            [TIMES]
            Duration 6
            [OPTIONS]
            Units LPS
            """;

    @TempDir
    private Path folder;

    private Cli simulate(String text, Object... options) throws IOException {
        Path file = Files.writeString(folder.resolve("model.inp"), text);
        return Cli.run(
                Stream.concat(Stream.of("simulate", file), Stream.of(options)).toArray());
    }

    @Test
    void theSummaryGivesPressuresLevelsEnergyAndCost() throws IOException {
        assertThat(simulate(MODEL + "[QUALITY]\ntown 1\n").out())
                .contains(
                        "3 nodes and 2 links, simulated for 6:00 hours",
                        "Energy: 25.0 kWh. Cost: 5.00",
                        "Ignored: The section [QUALITY].")
                .containsPattern("\ntown +40\\.\\d\\d ")
                .containsPattern("\nhill +0.00 +6.00 +2.00 ")
                .containsPattern("\nlift +2:00 ")
                .doesNotContain("Warning");
    }

    @Test
    void jsonGivesEveryHeadAtEachWholeHour() throws IOException {
        JsonNode run = simulate(MODEL, "--hours", 4.5, "--json").json().get(0);
        JsonNode hill = run.at("/heads/hill");

        assertThat(run.get("kwh").asDouble()).isCloseTo(2 * 10 / 0.8, within(0.01));
        assertThat(hill).hasSize(5);
        assertThat(hill.get(3).asDouble() - hill.get(4).asDouble()).isCloseTo(36 / (Math.PI * 100), within(2e-4));
        assertThat(run.at("/heads/town/0").asDouble())
                .isCloseTo(52 - 10.67 * 1000 * Math.pow(0.01 / 100, 1.852) / Math.pow(0.2, 4.871), within(0.002));
    }

    @Test
    void aCustomerThatIsCutOffIsNamedAndItsHeadsAreNull() throws IOException {
        String text = MODEL + "[CONTROLS]\nLINK main CLOSED AT TIME 3:30\n";
        JsonNode run = simulate(text, "--json").json().get(0);

        assertThat(simulate(text).out()).contains("Warning: No water can reach 1 node, first at 3:30: \"town\"");
        assertThat(run.at("/cutOff/town").asInt()).isEqualTo(12_600);
        assertThat(run.at("/heads/town/3").isNumber()).isTrue();
        assertThat(run.at("/heads/town/4").isNull()).isTrue();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            town 10 10     | town 10 1,5    | model.inp:2: column 3 is "1,5"
            2 0 6 20       | 2 7 6 20       | model.inp:6: tank "hill" does not hold more as it rises
            main hill town | main hill city | model.inp:8: there is no node "city"
            1000 200       | 1000 0         | model.inp:8: column 5 is 0
            POWER 10       | HEAD big       | model.inp:10: there is no curve "big"
            LINK lift      | LINK left      | model.inp:12: there is no link "left"
            AT TIME 2      | AT TIME 2h     | model.inp:12: "2h" is not a time
            Duration 6     | Duration 6 WEEKS | model.inp:17: "WEEKS" is not a unit of time
            Units LPS      | Units pints    | model.inp:19: "PINTS" is not a unit of flow
            """)
    void aFaultIsNamedWithItsLine(String right, String wrong, String message) throws IOException {
        Cli run = simulate(MODEL.replace(right, wrong));

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.err()).contains(message);
    }

    @Test
    void spacesThatDoNotBreakPartWordsLikeAnyOthers() throws IOException {
        assertThat(simulate(MODEL.replace(" ", "\u00A0")).out())
                .isNotEmpty()
                .isEqualTo(simulate(MODEL).out());
    }

    @Test
    void hoursBelowZeroAreRefused() throws IOException {
        assertThat(simulate(MODEL, "--hours", -1).err()).contains("--hours: it is -1");
    }

    @Test
    void yearsInStepsOfASecondAreRefused() throws IOException {
        assertThat(simulate(MODEL + "[TIMES]\nDuration 3000 DAYS\nPattern Timestep 1 SEC\n")
                        .err())
                .contains("steps of 1 s", "over 2000000 steps");
    }

    @Test
    void yearsOfRulesCheckedEverySecondAreStoppedEarly() throws IOException {
        String rule = "RULE 1\nIF SYSTEM TIME < 0\n" + "AND SYSTEM TIME < 0\n".repeat(500)
                + "THEN PUMP lift STATUS IS OPEN\n";

        assertThat(simulate(MODEL + "[TIMES]\nDuration 3000 DAYS\nRule Timestep 1 SEC\n[RULES]\n" + rule)
                        .err())
                .contains("would pass the limit on work");
    }
}
