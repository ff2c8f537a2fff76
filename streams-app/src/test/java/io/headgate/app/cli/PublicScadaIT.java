package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.Outside;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** C-Town's export, as a new user would run it. */
@Timeout(400)
@Tag("slow")
class PublicScadaIT {
    @Test
    void cTownRunsWithNoRenamingAndItsRecordedCostIsAPlainSumOverTheRows(@TempDir Path folder) throws IOException {
        Path export = Outside.shared("data/scada/batadal_dataset03.csv");
        Path site = Files.writeString(
                folder.resolve("ctown.yaml"),
                Cli.run("init", "--flows-only", "--epanet", Outside.shared("data/epanet/CTOWN.INP"))
                        .out());

        JsonNode controllers = Cli.run(
                        "backtest",
                        site,
                        export,
                        "--unit",
                        "L_*=m",
                        "--unit",
                        "F_*=L/s",
                        "--unit",
                        "P_*=m",
                        "--from",
                        "2014-02-03",
                        "--to",
                        "2014-02-17",
                        "--compare",
                        "recorded,ce",
                        "--json")
                .json()
                .get(0)
                .get("controllers");

        assertThat(controllers).allSatisfy(outcome -> {
            assertThat(outcome.get("steps").asInt()).isEqualTo(14 * 24);
            assertThat(outcome.get("fallbacks").asInt()).isZero();
        });
        assertThat(controllers.at("/0/cost").asDouble()).isCloseTo(plainSum(site, export), within(1e-6));
        assertThat(controllers.at("/1/saving/share").asDouble()).isPositive();
    }

    private static double plainSum(Path site, Path export) throws IOException {
        List<String> rows = Files.readAllLines(export);
        List<String> header = List.of(rows.get(0).split(","));
        double sum = 0;
        for (Node link :
                Documents.parse("site", Files.readString(site)).get("links").items()) {
            int column = header.indexOf(link.get("id").text().replaceFirst("\\w+-", "F_"));
            for (String row : rows.stream()
                    .filter(line -> line.matches("(0[3-9]|1[0-6])/02/14 .*"))
                    .toList()) {
                int hour = Integer.parseInt(row.substring(9, 11));
                sum += 3.6
                        * Double.parseDouble(row.split(",")[column])
                        * link.number("kwhPerM3", 0)
                        * (hour < 7 || hour == 23 ? 0.07 : 0.19);
            }
        }
        return sum;
    }
}
