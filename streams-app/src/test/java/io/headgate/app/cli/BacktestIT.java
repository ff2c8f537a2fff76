package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.Kinds;
import io.headgate.app.LiveCluster;
import io.headgate.app.Outside;
import io.headgate.app.simulation.Simulator;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SiteClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** All five kinds run live on a real broker, and are then replayed from its topics. */
@Tag("slow")
@Timeout(300)
class BacktestIT {
    private static final Instant START = Instant.parse("2026-03-02T00:00:00Z");

    @Test
    void shadowReplayRepeatsTheLiveRunAndTouchesNothing(@TempDir Path folder) throws Exception {
        List<SiteFile> sites = Kinds.withExamples().stream()
                .map(kind -> SiteFile.read(Outside.ROOT.resolve("examples/" + kind + ".yaml")))
                .toList();
        try (LiveCluster live = new LiveCluster(folder.resolve("data"))) {
            List<Simulator.Subject> subjects = sites.stream()
                    .map(file -> new Simulator.Subject(
                            file.definition(SiteClock.DATA),
                            file.site(),
                            file.site().simulate(3)))
                    .toList();
            try (Simulator simulator = new Simulator(
                    live.cluster,
                    subjects,
                    START,
                    START.plus(6, ChronoUnit.HOURS),
                    Double.POSITIVE_INFINITY,
                    output -> {})) {
                while (simulator.advance()) {
                    assertThat(Thread.interrupted()).isFalse();
                }
            }
            Schedule published = live.await(Schedule.class, "hillside", 4).get(3);
            Set<String> groups = groups(live);
            String readings =
                    Cli.run(live.addressed("export", "sensor-readings")).out();

            for (SiteFile file : sites) {
                JsonNode agreement = Cli.run(live.addressed(
                                "backtest", file.site().settings().id(), "--shadow", "--json"))
                        .json()
                        .get(0)
                        .at("/controllers/0/agreement");
                assertThat(agreement.get("setPoints").asInt()).as(file.source()).isGreaterThan(5);
                assertThat(agreement.get("largestDifference").asDouble())
                        .as(file.source())
                        .isZero();
            }
            JsonNode closedLoop = Cli.run(live.addressed(
                            "backtest",
                            "hillside",
                            "--compare",
                            "recorded,site",
                            "--to",
                            "2026-03-02T06:00Z",
                            "--json"))
                    .json()
                    .get(0)
                    .get("controllers");
            assertThat(closedLoop.get(1).get("cost").asDouble())
                    .isCloseTo(closedLoop.get(0).get("cost").asDouble(), withinPercentage(25));

            anExportedCaseSolvesTo(published, live, folder);
            assertThat(groups(live)).isEqualTo(groups);
            assertThat(Cli.run(live.addressed("export", "sensor-readings"))
                            .out()
                            .lines())
                    .containsExactlyInAnyOrderElementsOf(readings.lines().toList());
            Path exported = Files.writeString(
                    folder.resolve("readings.csv"),
                    Cli.run(live.addressed("export", "sensor-readings", "--site", "hillside", "--zone", "Europe/Rome"))
                            .out());
            assertThat(Cli.run("import", exported, "--site", "hillside", "--dry-run")
                            .out())
                    .isEqualTo(Cli.run(live.addressed("tail", "sensor-readings", "--site", "hillside", "--no-follow"))
                            .out());
        }
    }

    private static void anExportedCaseSolvesTo(Schedule published, LiveCluster live, Path folder) throws IOException {
        Path caseFile = Files.writeString(
                folder.resolve("case.json"),
                Cli.run(live.addressed("export", "--site", "hillside", "--decision", published.getDecisionId()))
                        .out());
        JsonNode solved = Cli.run("solve", caseFile).json().get(0);
        assertThat(solved.get("objective").asDouble()).isEqualTo(published.getObjective());
        assertThat(solved.at("/firstFlows/well-pump").asDouble())
                .isEqualTo(published.getSeries().get(0).getMean().get(0));
    }

    private static Set<String> groups(LiveCluster live) throws Exception {
        try (Admin admin = live.cluster.admin()) {
            return admin.listGroups().all().get().stream()
                    .map(group -> group.groupId())
                    .collect(Collectors.toSet());
        }
    }
}
