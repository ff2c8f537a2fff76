package io.headgate.app.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.headgate.app.Kinds;
import io.headgate.app.Outside;
import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.site.plant.Plant;
import io.headgate.schemas.Alert;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.Origin;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.SolveResult;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ProcessSiteTest {
    /** The model's optimum is at 1.5. The plant's is at 1.2, where its cost is 1.8. */
    private static final String SITE = """
            id: works
            kind: process
            mode: automatic
            cycleMinutes: 6
            steadyState: {windowCycles: 6, averageCycles: 2, timeoutMinutes: 180}
            units:
              - id: tank
                setPoints: {dose: {initial: 4, min: 0, max: 5, maxMove: 1}}
                outputs: {level: dose}
                cost: (level - 3)^2 + dose^2
                constraints: [dose^2 >= 0.25]
            simulation: {lagMinutes: 3, noise: 0.001, plant: {level: 2*dose}}
            """;

    /** The limit is met at a dose of 5.899, where the curve is twenty times as steep as the model. */
    private static final String TITRATION = """
            id: works
            kind: process
            mode: automatic
            cycleMinutes: 6
            steadyState: {windowCycles: 6, averageCycles: 2, timeoutMinutes: 180}
            units:
              - id: tank
                setPoints: {dose: {initial: 9, min: 0, max: 10}}
                parameters: [offset]
                outputs: {level: offset + 0.3*dose}
                cost: dose
                constraints: [level >= 7]
            simulation: {lagMinutes: 1, noise: 0.0002, plant: {level: 7 + 2*tanh(3*(dose - 6)) + 0.1*dose}}
            """;

    private Rig rig = rig(SITE);
    private ProcessPlant plant = plant(SITE);
    private int cycles;

    @Test
    void itFindsThePlantsOptimumInLimitedMovesRestsAndWakesWhenThePlantDrifts() {
        run(200, record -> record);

        assertThat(dose()).isCloseTo(1.2, within(0.02));
        assertThat(kpi("converged")).isOne();
        assertThat(kpi("measured_cost")).isCloseTo(1.8, within(0.02));
        assertThat(kpi("model_mismatch")).isCloseTo(50, within(1.0));
        List<Double> doses =
                rig.all(SetPoint.class).stream().map(SetPoint::getValue).toList();
        IntStream.range(1, doses.size())
                .forEach(i -> assertThat(doses.get(i)).isCloseTo(doses.get(i - 1), within(1 + 1e-9)));
        double moves = kpi("plant_moves");
        run(200, record -> record);
        assertThat(kpi("plant_moves")).isEqualTo(moves).isLessThan(10);

        run(200, level(reading -> reading.setValue(1.5 * reading.getValue())));

        assertThat(rig.alerts("plant-drifted")).hasSize(1);
        assertThat(dose()).isCloseTo(0.9, within(0.02));
        assertThat(rig.all(SetPoint.class)).extracting(SetPoint::getOrigin).containsOnly(Origin.SOLVER);
    }

    @Test
    void aRestartAfterEveryCycleChangesNoSetPoint() {
        run(80, record -> record);
        List<SetPoint> undisturbed = rig.all(SetPoint.class);
        rig = rig(SITE);
        plant = plant(SITE);
        cycles = 0;

        for (int cycle = 0; cycle < 80; cycle++) {
            rig.restart();
            run(1, record -> record);
        }

        assertThat(rig.all(SetPoint.class)).isEqualTo(undisturbed);
    }

    @Test
    void inAdvisoryModeItWaitsUntilTheReadingsShowTheMove() {
        rig = rig(SITE.replace("automatic", "advisory"));
        Plant unattended = new Plant() {
            @Override
            public List<SpecificRecord> advanceTo(Instant time) {
                return plant.advanceTo(time);
            }

            @Override
            public void set(String asset, Instant time, double value) {}
        };
        while (cycles < 80) {
            rig.cycle(unattended, cycles++ / 10.0, record -> record);
        }
        assertThat(rig.all(SolveRequest.class)).hasSize(1);
        assertThat(rig.alerts("move-not-applied")).hasSize(1);

        run(200, record -> record);

        assertThat(dose()).isCloseTo(1.2, within(0.02));
    }

    @Test
    void itStartsFromTheSetPointsReadingEvenIfThatComesAfterTheOutputs() {
        rig.send(
                new SensorReading("works", "level", Rig.START, 4.0, "", Quality.GOOD),
                new SensorReading("works", "dose", Rig.START, 2.0, "", Quality.GOOD));
        assertThat(rig.all(SetPoint.class)).extracting(SetPoint::getValue).containsExactly(2.0);
    }

    @Test
    void aSiteThatHasHeardNothingHoldsItsSafeValues() {
        rig = rig(SITE.replace("initial: 4,", "initial: 4, safe: 3,")).at(0.05).tick();
        assertThat(dose()).isEqualTo(3);
    }

    @Test
    void theWorkerIsNeverSentThePlantsFormulas() {
        run(30, record -> record);

        assertThat(rig.request().plain().toString()).contains("(level - 3)^2").doesNotContain("2*dose", "simulation");
    }

    static Stream<Arguments> faults() {
        return Stream.of(
                Arguments.of(
                        level(reading -> reading.setValue(reading.getValue()
                                + Duration.between(Rig.START, reading.getTime()).toMinutes() / 60.0)),
                        "has not settled"),
                Arguments.of(level(reading -> reading.setQuality(Quality.BAD)), "no usable reading"),
                Arguments.of(level(reading -> reading.setValue(6)), "exactly the same"));
    }

    @ParameterizedTest
    @MethodSource("faults")
    void aFaultLeadsToAHoldAndAnAlertUntilItEnds(UnaryOperator<SpecificRecord> fault, String cause) {
        rig = rig(SITE + "operation: {stuckAfterMinutes: 30}");
        run(14, record -> record);
        run(60, fault);
        double held = dose();

        run(30, fault);

        assertThat(rig.last(SetPoint.class))
                .extracting(SetPoint::getOrigin, SetPoint::getValue)
                .containsExactly(Origin.FALLBACK, held);
        assertThat(held).isLessThan(4);
        assertThat(rig.alerts("fallback"))
                .last()
                .extracting(Alert::getMessage)
                .asString()
                .contains(cause);
        run(300, record -> record);
        assertThat(dose()).isCloseTo(1.2, within(0.03));
    }

    @Test
    void aFormulaThatYieldsNaNLeadsToAHoldAndAnAlert() {
        rig = rig(SITE.replace("+ dose^2", "+ sqrt(5 - level)"));

        run(30, record -> record);

        assertThat(rig.last(SetPoint.class))
                .extracting(SetPoint::getOrigin, SetPoint::getValue)
                .containsExactly(Origin.FALLBACK, 4.0);
        assertThat(rig.last(SetPoint.class).getReason()).contains("gives NaN");
    }

    @ParameterizedTest
    @CsvSource({"0.2, breaks", "2, more than 1", "5.5, more than"})
    void aWorkersMoveIsNotBelieved(double dose, String fault) {
        while (rig.all(SolveRequest.class).isEmpty()) {
            plant.advanceTo(rig.at(cycles++ / 10.0).wall).forEach(rig::send);
        }

        rig.send(SolveResult.newBuilder(rig.answer())
                .setDetails("{\"ending\": \"moving\", \"setPoints\": {\"dose\": " + dose + "}}")
                .build());

        assertThat(rig.last(SetPoint.class).getReason()).contains(fault);
        assertThat(dose()).isEqualTo(4);
    }

    @Test
    void theExampleWorksComesWithinAPercentOfTheBestOnAGridAndTheRestMovesAroundAnOverride() throws IOException {
        String text = Files.readString(Outside.ROOT.resolve("examples/process.yaml"))
                .replace("riverside-works", "works")
                .replace("cycleMinutes: 20", "cycleMinutes: 6");
        ProcessFile file = ((ProcessSite) Kinds.ALL.read("process.yaml", text)).file();
        TruePlant truth = TruePlant.read(file.simulation().get("plant"), file.model());
        double least = IntStream.range(0, 41 * 31 * 81)
                .mapToObj(i -> truth.state(new double[] {10 + i % 41, i / 41 % 31 / 50.0, 4 + i / (41 * 31) / 10.0}))
                .filter(state -> file.model().brokenLimit(state, 0).isEmpty())
                .mapToDouble(file.model()::cost)
                .min()
                .orElseThrow();
        rig = rig(text);
        plant = plant(text);

        run(400, record -> record);

        assertThat(plant.trueCost()).isCloseTo(least, withinPercentage(1));
        assertThat(kpi("converged")).isOne();
        rig.send(Samples.command("works", CommandAction.OVERRIDE)
                .setAsset("rate")
                .setValue(9.0)
                .setUntil(rig.wall.plus(Duration.ofDays(9)))
                .build());
        plant.set("rate", rig.wall, 9);
        double before = plant.trueCost();
        run(400, record -> record);
        assertThat(plant.trueCost()).as("more coagulant, to meet the limit").isGreaterThan(before);
    }

    @Test
    void onASteepCurveItRestsInsideTheLimitWithNoAlert() {
        start(TITRATION);

        run(400, record -> record);

        assertThat(dose()).isBetween(5.898, 5.91);
        assertThat(kpi("converged")).isOne();
        assertThat(rig.alerts("limit-breached")).isEmpty();
    }

    @Test
    void afterABreachItAlertsAndGoesBackToWhereTheLimitHeld() {
        start(TITRATION);
        while (cycles < 100 && (cycles < 2 || dose() > 8.5)) {
            run(1, record -> record);
        }
        double breaching = dose();

        while (cycles < 200 && dose() == breaching) {
            run(1, level(reading -> reading.setValue(reading.getValue() - 4)));
        }

        assertThat(dose()).isCloseTo(8.8, within(1e-9));
        assertThat(rig.alerts("limit-breached")).singleElement().asString().contains("level >= 7", "CRITICAL");
    }

    @Test
    void aSmallDriftAcrossALimitEndsTheRest() {
        start(TITRATION);
        run(400, record -> record);
        double before = dose();

        run(400, level(reading -> reading.setValue(reading.getValue() - 0.08)));

        assertThat(rig.alerts("plant-drifted")).isEmpty();
        assertThat(rig.alerts("limit-breached")).hasSize(2);
        assertThat(dose()).isBetween(before + 0.01, before + 0.03);
        assertThat(kpi("converged")).isOne();
    }

    @Test
    void aLimitThatCannotBeKeptLeadsToAFallbackAndNeverToConvergence() {
        start(TITRATION.replace(">= 7", ">= 11"));

        run(400, record -> record);

        assertThat(kpi("converged")).isZero();
        assertThat(rig.alerts("limit-breached")).hasSize(1);
        assertThat(rig.last(SetPoint.class).getOrigin()).isEqualTo(Origin.FALLBACK);
        assertThat(rig.last(SetPoint.class).getReason()).contains("level >= 11");
    }

    @Test
    void aWorkerThatClaimsConvergenceOutsideALimitIsAskedAgain() {
        start(TITRATION);
        while (cycles < 100 && (cycles < 2 || dose() == 9)) {
            run(1, record -> record);
        }
        UnaryOperator<SpecificRecord> low = level(reading -> reading.setValue(reading.getValue() - 4));
        for (int asked = rig.all(SolveRequest.class).size();
                rig.all(SolveRequest.class).size() == asked; ) {
            plant.advanceTo(rig.at(cycles++ / 10.0).wall).stream().map(low).forEach(rig::send);
        }
        rig.send(SolveResult.newBuilder(rig.answer())
                .setDetails("{\"ending\": \"converged\", \"setPoints\": {\"dose\": 8.8}}")
                .build());

        run(3, low);

        assertThat(dose()).isEqualTo(9);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            constraints: [level = 7]          | Give a band
            crossableConstraints: [dose >= 1] | List it under constraints
            """)
    void aLimitOfTheWrongSortHasItsLineAndRemedy(String limit, String remedy) {
        assertThatThrownBy(() -> Kinds.ALL.read("works.yaml", SITE.replace("constraints: [dose^2 >= 0.25]", limit)))
                .hasMessageStartingWith("works.yaml:11:")
                .hasMessageContaining(remedy);
    }

    @Test
    void aCrossableLimitReachesTheWorkerAndRaisesNoAlertOnTheWay() {
        start(TITRATION.replace("constraints:", "crossableConstraints:"));

        run(500, record -> record);

        assertThat(rig.all(SetPoint.class)).anyMatch(setPoint -> setPoint.getValue() < 5.8);
        assertThat(rig.alerts("limit-breached")).isEmpty();
        assertThat(dose()).isBetween(5.898, 5.91);
    }

    private void start(String site) {
        rig = rig(site);
        plant = plant(site);
    }

    @Test
    void aFaultInAFormulaHasItsLineAndColumn() {
        assertThatThrownBy(() -> Kinds.ALL.read("works.yaml", SITE.replace("+ dose^2", "+ dsoe^2")))
                .hasMessageStartingWith("works.yaml:10: at column 17 of")
                .hasMessageEndingWith("Did you mean \"dose\"?");
    }

    private void run(int more, UnaryOperator<SpecificRecord> filter) {
        for (int end = cycles + more; cycles < end; cycles++) {
            rig.cycle(plant, cycles / 10.0, filter);
        }
    }

    private static UnaryOperator<SpecificRecord> level(UnaryOperator<SensorReading.Builder> change) {
        return record ->
                record instanceof SensorReading reading && reading.getTag().equals("level")
                        ? change.apply(SensorReading.newBuilder(reading)).build()
                        : record;
    }

    private double dose() {
        return rig.last(SetPoint.class).getValue();
    }

    private double kpi(String name) {
        return rig.last(KpiReport.class).getValues().stream()
                .filter(kpi -> kpi.getName().equals(name))
                .findFirst()
                .orElseThrow()
                .getValue();
    }

    private static Rig rig(String text) {
        return new Rig(new SiteDefinition("works", text, "works.yaml", SiteClock.WALL));
    }

    private static ProcessPlant plant(String text) {
        return (ProcessPlant) Kinds.ALL.read("works.yaml", text).simulate(1);
    }
}
