package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.headgate.app.Kinds;
import io.headgate.app.Outside;
import io.headgate.app.epanet.EpanetModel;
import io.headgate.app.epanet.EpanetSite;
import io.headgate.app.input.AttachmentFiles;
import io.headgate.app.site.plant.Plant;
import io.headgate.schemas.SensorReading;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The plant, on the town whose export in examples/ is what EPANET gives under the model's own controls. */
class HydraulicPlantTest {
    private static final Path TOWN = Outside.ROOT.resolve("examples/town");
    private static final Instant MONDAY = Instant.parse("2026-03-02T00:00:00Z");
    private static final double HILL_AREA = Math.PI * 6.5 * 6.5;

    @TempDir
    private Path folder;

    private record SteadyDemand(double town, double hill) implements Conditions {
        @Override
        public double[] demand(Instant time) {
            return new double[] {town, hill};
        }

        @Override
        public List<SpecificRecord> forecasts(Instant time) {
            return List.of();
        }
    }

    private Plant plant(double hillDemand) throws IOException {
        Path model =
                Files.copy(TOWN.resolve("town.inp"), folder.resolve("town.inp"), StandardCopyOption.REPLACE_EXISTING);
        String text = EpanetSite.of(EpanetModel.parse("town.inp", Files.readString(model)), "town", Set.of())
                .replace("model: town.inp", "model: town.inp\n  nodes: [{id: Hill, tag: PT}]")
                .replace("onOff: {", "onOff: {minSpeed: 0.7, ");
        NetworkSite site =
                (NetworkSite) Kinds.ALL.read("town.yaml", text, AttachmentFiles.beside(folder.resolve("town.yaml")));
        Plant plant = new HydraulicPlant(site.file(), new SteadyDemand(Double.NaN, hillDemand), Map.of());
        plant.advanceTo(MONDAY);
        return plant;
    }

    private static Map<String, Double> readingsAt(Plant plant, int hour) {
        return plant.advanceTo(MONDAY.plusSeconds(3_600L * hour)).stream()
                .map(SensorReading.class::cast)
                .collect(Collectors.toMap(SensorReading::getTag, SensorReading::getValue));
    }

    @Test
    void withNoSetPointsItsLevelsAreThoseOfEpanet() throws IOException {
        List<String> rows = Files.readAllLines(TOWN.resolve("scada.csv"));
        Plant plant = plant(Double.NaN);

        for (int hour = 1; hour <= 48; hour++) {
            Map<String, Double> read = readingsAt(plant, hour);
            String[] row = rows.get(1 + 4 * hour).split(",");
            assertThat(read.get("tank-T1") / (Math.PI * 11 * 11)).isCloseTo(Double.parseDouble(row[1]), within(0.03));
            assertThat(read.get("tank-T2") / HILL_AREA).isCloseTo(Double.parseDouble(row[2]), within(0.03));
        }
    }

    @Test
    void aPumpRunsForTheMinutesThatItIsToldAndItsTankGainsWhatIsNotDrawn() throws IOException {
        Plant whole = plant(30);
        whole.set("pump-PU3", MONDAY, 1);
        Plant part = plant(30);
        part.set("pump-PU3", MONDAY, 0);
        part.set("pump-PU3", MONDAY.plusSeconds(45 * 60), 1);

        Map<String, Double> read = readingsAt(part, 1);

        assertThat(read.get("pump-PU3")).isCloseTo(readingsAt(whole, 1).get("pump-PU3") / 4, withinPercentage(3));
        assertThat(read.get("tank-T2")).isCloseTo(2.5 * HILL_AREA + read.get("pump-PU3") - 30, within(0.05));
    }

    @Test
    void aDriveFollowsThePumpsCurveAtItsSpeed() throws IOException {
        Plant plant = plant(0);
        plant.set("pump-PU3", MONDAY, 1);
        plant.set("pump-PU3.speed", MONDAY, 90);

        Map<String, Double> read = readingsAt(plant, 1);

        // The curve through 16 L/s at 54 m shuts off at 72 m. EPANET's usual efficiency is 75%.
        double litresASecond = read.get("pump-PU3") / 3.6;
        double lift = 72 * 0.9 * 0.9 - 18 * Math.pow(litresASecond / 16, 2);
        assertThat(read.get("pump-PU3.power")).isCloseTo(9.81e-3 * litresASecond * lift / 0.75, withinPercentage(1));
    }

    @Test
    void aPumpThatIsHandedBackObeysItsLevelSwitchAgain() throws IOException {
        Plant plant = plant(60);
        plant.set("pump-PU3", MONDAY, 0);

        // Three hours take the tank from 2.5 m to well below the 1.8 m at which its switch starts the pump.
        Map<String, Double> held = readingsAt(plant, 3);
        plant.handBack("pump-PU3");

        assertThat(held.get("pump-PU3")).isZero();
        assertThat(held.get("PT")).isCloseTo(96 + 2.5 - 180 / HILL_AREA - 62, within(0.7));
        assertThat(readingsAt(plant, 4).get("pump-PU3")).isGreaterThan(60);
    }
}
