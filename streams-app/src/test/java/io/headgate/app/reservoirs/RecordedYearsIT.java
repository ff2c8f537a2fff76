package io.headgate.app.reservoirs;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.headgate.app.Outside;
import io.headgate.app.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The São Francisco's recorded natural flows (ONS), by the day, through five plants with their real limits and invented prices. */
@Tag("slow")
class RecordedYearsIT {
    private static final double HM3_A_DAY = 0.0864;
    private static final List<String> PLANTS = List.of("156", "169", "172", "176", "178");

    /** Each plant's column in the flows file. */
    private static final int[] GAUGES = {2, 4, 5, 6, 7};

    @TempDir
    Path folder;

    @Test
    void theWettestYearSpillsAndKeepsEveryLimit() throws Exception {
        JsonNode result = solve(year(1), 1300, false);

        assertThat(result.get("status").asText()).isEqualTo("optimal");
        assertThat(result.get("releases").get("169-spill")).anyMatch(water -> water.asDouble() > 1);
    }

    @Test
    void theDriestYearKeepsALowRiverFlowButNotTheUsualOne() throws Exception {
        JsonNode usual = solve(year(-1), 1300, false);
        JsonNode relaxed = solve(year(-1), 1300, true);

        assertThat(solve(year(-1), 550, false).get("status").asText()).isEqualTo("optimal");
        assertThat(usual.get("status").asText()).isEqualTo("infeasible");
        assertThat(usual.get("reason").asText()).containsPattern("reservoir \"\\d+\" runs short at step \\d+, by ");
        assertThat(relaxed.get("relaxed").findValuesAsText("limit"))
                .contains("final volume")
                .doesNotContain("minimum volume");
    }

    /** The wettest whole year for a sign of 1, and the driest for -1. */
    private static List<String[]> year(int sign) throws IOException {
        return rows("monthly-natural-flow.csv").stream()
                .collect(Collectors.groupingBy(row -> row[0].substring(0, 4)))
                .values()
                .stream()
                .filter(months -> months.size() == 12)
                .max(Comparator.comparingDouble(months -> sign
                        * months.stream()
                                .mapToDouble(row -> Double.parseDouble(row[7]))
                                .sum()))
                .orElseThrow();
    }

    private static List<String[]> rows(String file) throws IOException {
        return Files.readAllLines(Outside.shared("data/hydro/" + file)).stream()
                .skip(1)
                .map(line -> line.split(","))
                .toList();
    }

    private JsonNode solve(List<String[]> months, double riverFlow, boolean relax) throws Exception {
        ObjectMapper mapper = new ObjectMapper();
        ObjectNode json = mapper.createObjectNode();
        ObjectNode site = json.putObject("site")
                .put("id", "river")
                .put("kind", "reservoirs")
                .put("stepMinutes", 1440);
        ObjectNode inputs = json.putObject("inputs").put("relax", relax);
        IntStream.range(0, 360).forEach(day -> inputs.withArrayProperty("price").add(day % 7 < 5 ? 60 + day % 7 : 35));
        for (String[] plant : rows("plants.csv").stream()
                .filter(row -> PLANTS.contains(row[0]))
                .toList()) {
            String id = plant[0];
            int i = PLANTS.indexOf(id);
            double least = Double.parseDouble(plant[4]);
            double most = Double.parseDouble(plant[5]);
            double turbines = HM3_A_DAY * Double.parseDouble(plant[8]);
            site.withArrayProperty("reservoirs")
                    .addObject()
                    .put("id", id)
                    .put("minVolume", least)
                    .put("maxVolume", most);
            ObjectNode turbine = site.withArrayProperty("releases")
                    .addObject()
                    .put("id", id + "-turbines")
                    .put("from", id)
                    .put("max", turbines)
                    .put("powerLinear", Double.parseDouble(plant[9]) / turbines);
            ObjectNode spill = site.withArrayProperty("releases")
                    .addObject()
                    .put("id", id + "-spill")
                    .put("from", id);
            if (i + 1 < PLANTS.size()) {
                Stream.of(turbine, spill).forEach(release -> release.put("to", PLANTS.get(i + 1)));
            } else {
                turbine.put("min", HM3_A_DAY * riverFlow);
            }
            inputs.withObjectProperty("volumes").put(id, (least + most) / 2);
            inputs.withObjectProperty("minFinalVolumes").put(id, (least + most) / 2);
            for (int day = 0; day < 360; day++) {
                String[] month = months.get(day / 30);
                inputs.withObjectProperty("inflows")
                        .withArrayProperty(id)
                        .add(HM3_A_DAY
                                * (Double.parseDouble(month[GAUGES[i]])
                                        - (i == 0 ? 0 : Double.parseDouble(month[GAUGES[i - 1]]))));
            }
        }
        JsonNode result = Cli.run("solve", Files.writeString(folder.resolve("year.json"), json.toString()))
                .json()
                .get(0);
        if (!relax && result.has("releases")) {
            assertBalances(site, inputs, result.get("releases"));
        }
        return result;
    }

    private static void assertBalances(JsonNode site, JsonNode inputs, JsonNode releases) {
        for (JsonNode reservoir : site.get("reservoirs")) {
            String id = reservoir.get("id").asText();
            double volume = inputs.get("volumes").get(id).asDouble();
            for (int day = 0; day < 360; day++) {
                volume += inputs.get("inflows").get(id).get(day).asDouble();
                for (JsonNode release : site.get("releases")) {
                    int sign = release.get("from").asText().equals(id)
                            ? -1
                            : release.path("to").asText().equals(id) ? 1 : 0;
                    volume += sign
                            * releases.get(release.get("id").asText()).get(day).asDouble();
                }
                assertThat(volume)
                        .isBetween(
                                reservoir.get("minVolume").asDouble() - 1e-4,
                                reservoir.get("maxVolume").asDouble() + 1e-4);
            }
            assertThat(volume)
                    .isGreaterThan(inputs.get("minFinalVolumes").get(id).asDouble() - 1e-4);
        }
    }
}
