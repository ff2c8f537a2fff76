package io.headgate.app.epanet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.app.Kinds;
import io.headgate.app.Outside;
import io.headgate.app.recording.Histories;
import io.headgate.app.recording.History;
import io.headgate.app.site.Site;
import io.headgate.app.site.layout.Actuator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** EPANET runs a town under its own controls, and the demand from its levels and flows is set against what it drew. */
@Tag("slow")
class DerivedDemandIT {
    private static final Instant START = Instant.parse("2026-03-02T00:00:00Z");
    private static final int DAYS = 8;
    private static final int LINES_A_DAY = 288;

    @TempDir
    private Path folder;

    /** How a historian may have kept the record. Levels have this much noise, in metres, and two decimals. */
    private record Export(int minutes, boolean means, double noise) {}

    /** Van Zyl's model has no controls, so its pumps chatter against full tanks in step with any sampling. Only means show their flow. */
    @ParameterizedTest
    @CsvSource({"CTOWN.INP, true", "Net1.inp, true", "Net3.inp, true", "L-TOWN.inp, true", "van_zyl.inp, false"})
    void eachZonesDailyDemandIsWithinThreePercentOfTheTrueOne(String name, boolean sampledToo) throws Exception {
        Path file = Outside.shared("data/epanet/" + name);
        Site site = Kinds.ALL.read(name, EpanetSite.ofFlowsAlone(EpanetModel.read(file), "town", Set.of()));
        List<String> links = site.actuators().stream()
                .map(Actuator::id)
                .filter(id -> !id.startsWith("gravity-"))
                .map(id -> id.substring(id.indexOf('-') + 1))
                .toList();
        List<JsonNode> lines = scada(file, DAYS, links);
        FlowFigures model = new FlowFigures(EpanetModel.read(file));
        Zones zones = new Zones(model, Set.of());

        List<Export> exports = List.of(
                new Export(60, true, 0),
                new Export(5, false, 0.01),
                new Export(15, false, 0.005),
                new Export(60, false, 0));
        for (Export export : sampledToo ? exports : exports.subList(0, 1)) {
            History history = Histories.of(site, write(export, lines));
            double worst = 0;
            double squares = 0;
            int count = 0;
            for (String tank : model.tanks.keySet()) {
                String demand = Stream.of("demand-tank-" + tank, "demand-zone-" + tank)
                        .filter(site.demands()::contains)
                        .findFirst()
                        .orElse(null);
                // The first day is the filter's to learn from.
                for (int day = 1; demand != null && day < DAYS; day++) {
                    JsonNode drawn = lines.get(LINES_A_DAY * (day + 1)).get("drawn");
                    double truth = zones.members().get(zones.of(tank)).stream()
                            .mapToDouble(node -> drawn.path(node).asDouble())
                            .sum();
                    Instant from = START.plus(day, ChronoUnit.DAYS);
                    double error = 24 * history.demands().mean(demand, from, from.plus(1, ChronoUnit.DAYS)) / truth - 1;
                    worst = Math.max(worst, Math.abs(error));
                    squares += error * error;
                    count++;
                }
            }
            System.out.printf(
                    "%s, %s: %d zone-days, worst %.2f%%, root mean square %.2f%%%n",
                    name, export, count, 100 * worst, 100 * Math.sqrt(squares / count));
            assertThat(count).isGreaterThanOrEqualTo(DAYS - 1);
            assertThat(worst).as("%s", export).isLessThan(0.03);
        }
    }

    @Test
    void theShippedExportIsWhatEpanetGivesForTheShippedModel() throws Exception {
        List<JsonNode> lines = scada(Outside.ROOT.resolve("examples/town/town.inp"), 15, List.of("PU1", "PU2", "PU3"));
        List<String> rows = Files.readAllLines(Outside.ROOT.resolve("examples/town/scada.csv"));

        assertThat(rows).hasSize(2 + 15 * 96);
        for (int row = 1; row < rows.size(); row++) {
            JsonNode line = lines.get(3 * (row - 1));
            double[] expected = Stream.of("/levels/T1", "/levels/T2", "/flows/PU1", "/flows/PU2", "/flows/PU3")
                    .mapToDouble(path -> line.at(path).asDouble())
                    .toArray();
            assertThat(Stream.of(rows.get(row).split(","))
                            .skip(1)
                            .mapToDouble(Double::parseDouble)
                            .toArray())
                    .containsExactly(expected, within(0.051));
        }
    }

    private static List<JsonNode> scada(Path model, int days, List<String> links) throws Exception {
        ObjectMapper json = new ObjectMapper();
        List<JsonNode> lines = new ArrayList<>();
        for (String line : Outside.node(
                        "scada.mjs",
                        Stream.concat(Stream.of(model, days), links.stream()).toArray())
                .lines()
                .toList()) {
            lines.add(json.readTree(line));
        }
        return lines;
    }

    private Path write(Export export, List<JsonNode> lines) throws IOException {
        Random random = new Random(1);
        int stride = export.minutes / 5;
        List<String> tanks = lines.get(0).get("levels").properties().stream()
                .map(Map.Entry::getKey)
                .toList();
        List<String> links = lines.get(0).get("flows").properties().stream()
                .map(Map.Entry::getKey)
                .toList();
        List<String> rows = new ArrayList<>(List.of("time,"
                + Stream.concat(
                                tanks.stream().map(tank -> "L_" + tank + " [m]"),
                                links.stream().map(link -> "F_" + link + " [L/s]"))
                        .collect(Collectors.joining(","))));
        for (int at = 0; at < lines.size(); at += stride) {
            List<JsonNode> interval = lines.subList(at + 1, Math.min(lines.size(), at + stride + 1));
            JsonNode line = lines.get(at);
            DoubleStream levels = tanks.stream()
                    .mapToDouble(tank -> Math.rint(100
                                    * (line.get("levels").get(tank).asDouble() + export.noise * random.nextGaussian()))
                            / 100);
            DoubleStream flows = links.stream()
                    .mapToDouble(link -> export.means
                            ? interval.stream()
                                    .mapToDouble(later ->
                                            later.get("means").get(link).asDouble())
                                    .average()
                                    .orElse(0)
                            : line.get("flows").get(link).asDouble());
            rows.add(START.plus(5L * at, ChronoUnit.MINUTES) + ","
                    + DoubleStream.concat(levels, flows)
                            .mapToObj(value -> String.format(Locale.ROOT, "%.4f", value))
                            .collect(Collectors.joining(",")));
        }
        return Files.write(Files.createTempFile(folder, "scada", ".csv"), rows);
    }
}
