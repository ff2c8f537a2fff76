package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.headgate.app.LiveCluster;
import io.headgate.app.Outside;
import io.headgate.schemas.Alert;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SiteClock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** An export of levels and pump flows goes through the topics to a running site that has only an EPANET model's names. */
@Timeout(240)
@Tag("slow")
class ImportedHistoryIT {
    private static final int HOURS = 72;

    @Test
    void theSiteDecidesOnDemandFromTheBalanceAndABacktestOfTheTopicsCostsWhatTheFilesDo(@TempDir Path folder)
            throws Exception {
        // With a tenth of the model's demand as its profile, a right forecast can only have come from the balance.
        Path model = Files.writeString(
                folder.resolve("town.inp"),
                Files.readString(Outside.ROOT.resolve("examples/town/town.inp"))
                        .replace(" Units LPS", " Units LPS\n Demand Multiplier 0.1"));
        Path site = Files.writeString(
                folder.resolve("town.yaml"),
                Cli.run("init", "--flows-only", "--epanet", model).out());
        List<String[]> rows = Files.readAllLines(Outside.ROOT.resolve("examples/town/scada.csv")).stream()
                .limit(2 + 4 * HOURS)
                .map(row -> row.split(","))
                .toList();
        Path levels = Files.write(
                folder.resolve("levels.csv"),
                rows.stream()
                        .map(row -> String.join(",", row[0], row[1], row[2]))
                        .toList());
        Path flows = Files.write(
                folder.resolve("flows.csv"),
                rows.stream()
                        .map(row -> String.join(",", row[0], row[3], row[4], row[5]))
                        .toList());
        Instant end = Instant.parse("2026-03-02T00:00:00Z").plus(HOURS, ChronoUnit.HOURS);

        try (LiveCluster live = new LiveCluster(folder.resolve("data"))) {
            live.send(SiteFile.read(site).definition(SiteClock.DATA));
            live.await(Alert.class, "town", 1);

            Cli sent = Cli.run(live.addressed("import", levels, flows, "--site", "town", "--zone", "UTC"));

            assertThat(sent.err()).contains("\"F_PU3\" is the flow of \"pump-PU3\", and is sent with the tag");
            List<Schedule> schedules = live.await(Schedule.class, "town", 1);
            while (schedules.get(schedules.size() - 1).getStart().isBefore(end)) {
                schedules = live.await(Schedule.class, "town", schedules.size() + 1);
            }
            // At midnight the model draws 0.45 times 30 L/s from the lower zone.
            assertThat(schedules.get(schedules.size() - 1).getInputs())
                    .filteredOn(input -> input.getName().equals("demand-tank-T1"))
                    .singleElement()
                    .satisfies(input -> {
                        assertThat(input.getSource()).isEqualTo("forecaster");
                        assertThat(input.getValue()).isCloseTo(0.45 * 30 * 3.6, withinPercentage(35));
                    });

            Object[] period = {
                "--from",
                "2026-03-03",
                "--to",
                "2026-03-04",
                "--compare",
                "recorded",
                "--json",
                "--signal",
                "mean-starting"
            };
            assertThat(cost(live.addressed(Stream.concat(Stream.of("backtest", "town"), Stream.of(period))
                            .toArray())))
                    .isEqualTo(cost(Stream.concat(Stream.of("backtest", site, levels, flows), Stream.of(period))
                            .toArray()));
        }
    }

    private static double cost(Object[] arguments) {
        return Cli.run(arguments).json().get(0).at("/controllers/0/cost").asDouble();
    }
}
