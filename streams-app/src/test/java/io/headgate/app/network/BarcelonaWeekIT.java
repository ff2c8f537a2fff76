package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.headgate.app.Kinds;
import io.headgate.app.LiveCluster;
import io.headgate.app.Outside;
import io.headgate.app.cli.Cli;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Tail;
import io.headgate.app.simulation.Scoreboard;
import io.headgate.app.simulation.Simulator;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.Topic;
import io.headgate.solvers.network.Network;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Recorded demand and pumping costs of Sampathirao et al., in closed loop through a real broker. */
@Tag("slow")
@Timeout(400)
class BarcelonaWeekIT {
    private static final Instant YEAR = Instant.parse("2007-01-01T00:00:00Z");
    private static final int FIRST_HOUR = 181 * 24;
    private static final int HOURS = 168;
    private static final List<String> PUMPS = List.of("pump-3", "pump-4", "pump-5");

    private double[][] rows;

    @Test
    void demandIsMetTanksStayInTheirLimitsAndPumpingMovesToTheCheapHours(@TempDir Path data) throws IOException {
        Path year = Outside.shared("data/barcelona/year-hourly.csv");
        rows = rowsOf(year);
        ObjectNode json = (ObjectNode) new ObjectMapper()
                .readTree(Outside.shared("cases/network-barcelona-three-tanks.json")
                        .toFile())
                .get("site");
        ((ObjectNode) json.get("weights"))
                .put("smoothness", 1e-5)
                .put("safety", 5)
                .put("bounds", 25);
        NetworkSite site = (NetworkSite) Kinds.ALL.read("three-tanks", json.toString());
        String id = site.settings().id();
        SiteDefinition definition = new SiteDefinition(id, json.toString(), "three-tanks", SiteClock.DATA);
        NetworkPlant plant = new NetworkPlant(site.file(), new Recorded(id));
        List<SensorReading> readings;
        Scoreboard scoreboard = new Scoreboard(List.of(site.settings()), hour(FIRST_HOUR + HOURS));

        try (LiveCluster live = new LiveCluster(data)) {
            live.send(definition);
            Cli.run(live.addressed(
                            "import",
                            year,
                            "--site",
                            id,
                            "--as",
                            "prices",
                            "--unit",
                            "EUR/kWh",
                            "--start",
                            YEAR,
                            "--column",
                            "alpha2_u2=pump-3",
                            "--column",
                            "alpha2_u3=pump-4",
                            "--column",
                            "alpha2_u4=pump-5"))
                    .json();
            try (Simulator simulator = new Simulator(
                    live.cluster,
                    List.of(new Simulator.Subject(definition, site, plant)),
                    hour(FIRST_HOUR),
                    hour(FIRST_HOUR + HOURS),
                    Double.POSITIVE_INFINITY,
                    scoreboard)) {
                while (simulator.advance()) {
                    assertThat(plant.unmetM3()).isLessThan(1e-6);
                }
            }
            readings = readingsOn(live.cluster);
            List<Schedule> schedules = live.await(Schedule.class, id, HOURS);
            assertThat(schedules.get(HOURS - 1).getScenarios())
                    .as("learnt from the forecast's errors")
                    .isGreaterThan(3);
        }

        assertThat(scoreboard.summaries().get(0))
                .extracting(Scoreboard.SiteSummary::decisions, Scoreboard.SiteSummary::fallbacks)
                .containsExactly(HOURS, 0);
        for (Network.Tank tank : site.file().network().tanks()) {
            assertThat(of(readings, tank.id()))
                    .hasSize(HOURS + 1)
                    .allSatisfy(
                            reading -> assertThat(reading.getValue()).isBetween(tank.minVolume(), tank.maxVolume()));
        }
        assertPumpingIsCheap(readings);
    }

    private static List<SensorReading> readingsOn(Cluster cluster) {
        List<SensorReading> readings = new ArrayList<>();
        try (Tail tail = new Tail(cluster, List.of(Topic.SENSOR_READINGS), true)) {
            while (!tail.hasCaughtUp()) {
                tail.poll(Duration.ofMillis(50)).forEach(record -> readings.add((SensorReading) record));
            }
        }
        return readings;
    }

    /** Against pumping each hour's demand in that hour, which is what a network without storage must do. */
    private void assertPumpingIsCheap(List<SensorReading> readings) {
        double[] pumped = new double[2];
        double[] drawn = new double[2];
        int cheapHours = 0;
        for (int k = 0; k < HOURS; k++) {
            int index = k;
            int day = FIRST_HOUR + k / 24 * 24;
            double lowest = IntStream.range(day, day + 24)
                    .mapToDouble(at -> rows[at][7])
                    .min()
                    .orElseThrow();
            int dear = rows[FIRST_HOUR + k][7] > lowest ? 1 : 0;
            cheapHours += 1 - dear;
            pumped[dear] += PUMPS.stream()
                    .mapToDouble(pump -> of(readings, pump).get(index + 1).getValue())
                    .sum();
            drawn[dear] += rows[FIRST_HOUR + k][1] + rows[FIRST_HOUR + k][4];
        }
        double pumpedShare = pumped[0] / (pumped[0] + pumped[1]);
        double drawnShare = drawn[0] / (drawn[0] + drawn[1]);
        System.out.printf(
                "The %d cheapest hours have %.0f%% of the demand and %.0f%% of the pumping.%n",
                cheapHours, 100 * drawnShare, 100 * pumpedShare);
        assertThat(pumpedShare).isGreaterThan(drawnShare + 0.25);
    }

    private static List<SensorReading> of(List<SensorReading> readings, String tag) {
        return readings.stream().filter(reading -> reading.getTag().equals(tag)).toList();
    }

    private static double[][] rowsOf(Path csv) throws IOException {
        return Files.readAllLines(csv).stream()
                .skip(1)
                .map(line -> Stream.of(line.split(","))
                        .mapToDouble(Double::parseDouble)
                        .toArray())
                .toArray(double[][]::new);
    }

    private static Instant hour(int hour) {
        return YEAR.plus(hour, ChronoUnit.HOURS);
    }

    /** The plant draws what was recorded. The forecast is the same hour a week earlier, so it is really wrong. */
    private final class Recorded implements Conditions {
        private final String site;

        Recorded(String site) {
            this.site = site;
        }

        @Override
        public double[] demand(Instant time) {
            return Arrays.copyOfRange(rows[(int) Duration.between(YEAR, time).toHours()], 1, 5);
        }

        @Override
        public List<SpecificRecord> forecasts(Instant time) {
            return IntStream.range(0, 4)
                    .<SpecificRecord>mapToObj(d -> new DemandForecast(
                            site,
                            "demand-" + (d + 1),
                            time,
                            time,
                            60,
                            "m3/h",
                            IntStream.range(0, 26)
                                    .mapToObj(k -> demand(time.plus(k - 168, ChronoUnit.HOURS))[d])
                                    .toList(),
                            List.of()))
                    .toList();
        }
    }
}
