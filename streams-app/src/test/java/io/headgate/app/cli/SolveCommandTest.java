package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SolveCommandTest {
    private static final String CASE = "site:\n" + Samples.SITE.indent(2) + """
              weights: {smoothness: 0}
            inputs:
              volumes: {tank: 200}
              previousFlows: {pump: 0}
              pricePerKwh: {grid: [0.1, 0.4, 0.4]}
              forecast: {homes: [50, 50, 50]}
            reference: {objective: 12345}
            """;

    @TempDir
    private Path folder;

    @Test
    void aYamlCaseWithoutATreeBuysAllItsWaterInTheCheapHour() throws IOException {
        JsonNode result = solve(CASE).json().get(0);

        assertThat(result.get("status").asText()).isEqualTo("optimal");
        assertThat(result.at("/firstFlows/pump").asDouble()).isCloseTo(150, within(0.1));
        assertThat(result.get("objective").asDouble()).isCloseTo(7.5, withinPercentage(0.1));
        assertThat(result.get("bound").asDouble()).isLessThanOrEqualTo(7.5 + 1e-9);
    }

    @Test
    void aProofOfInfeasibilityIsAnAnswer() throws IOException {
        JsonNode result = solve(CASE.replace("node: tank}", "node: tee}\n  junctions: [tee]"))
                .json()
                .get(0);

        assertThat(result.get("status").asText()).isEqualTo("infeasible");
        assertThat(result.get("reason").asText()).contains("\"tee\"", "step 0", "50 m3/h short");
        assertThat(result.has("objective")).isFalse();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {homes: [50, 50, 50]} | {}              | there is no series
            [0.1, 0.4, 0.4]       | [0.1]           | :15: "grid" has 1 values where 3 are needed
            {tank: 200}           | {tnak: 200}     | Did you mean "tank"?
            {tank: 200}           | {tank: 1e200}   | :13: the problem has volumes 1E+200
            {smoothness: 0}       | {smoothness: 0}\\n  solver: {method: apg} | :12: the apg method needs
            """)
    void aWrongCaseIsBadInput(String right, String wrong, String message) throws IOException {
        Cli run = solve(CASE.replace(right, wrong.translateEscapes()));

        assertThat(run.status()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        assertThat(run.err()).contains(message);
    }

    @Test
    void wrongArgumentsAreBadInput() throws IOException {
        Path file = Files.writeString(folder.resolve("case.yaml"), CASE);

        assertThat(List.of(
                        Cli.run("solve", folder.resolve("absent")),
                        Cli.run("solve", file, "--method", "simplex"),
                        Cli.run("solve", file, "--threads", 0),
                        Cli.run("slove"),
                        Cli.run()))
                .extracting(Cli::status)
                .containsOnly(2);
    }

    private Cli solve(String text) throws IOException {
        return Cli.run("solve", Files.writeString(folder.resolve("case.yaml"), text));
    }
}
