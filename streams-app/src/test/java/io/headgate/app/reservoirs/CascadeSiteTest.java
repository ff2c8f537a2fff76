package io.headgate.app.reservoirs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.input.BadInputException;
import io.headgate.app.site.plant.Plant;
import io.headgate.schemas.Alert;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.Kpi;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.Origin;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.SolveResult;
import java.time.Duration;
import java.time.ZoneOffset;
import java.time.temporal.ValueRange;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CascadeSiteTest {
    /** A release of 0.036 hm³ a step is 10 m³/s. */
    private static final String SITE = """
            id: dams
            kind: reservoirs
            mode: automatic
            stepMinutes: 60
            horizonSteps: 24
            sellAt: market
            reservoirs:
              - {id: lake, minVolume: 1, maxVolume: 11, minFinalVolume: 6, typicalInflow: 0.15, levelCurve: [[100, 1], [110, 11]]}
              - {id: pond, maxVolume: 2, minFinalVolume: 0.5, localInflow: false}
            releases:
              - {id: upper, from: lake, to: pond, delaySteps: 2, min: 0.036, max: 0.36, powerLinear: 200, powerQuadratic: -50}
              - {id: lower, from: pond, max: 0.5, powerLinear: 80, powerQuadratic: -20}
              - {id: spill, from: pond}
            """;

    /** Its upper turbines may change by 5 m³/s a step. The lake starts at 106 m. */
    private static final String WITH_HEAD_AND_RAMPS = SITE.replace(
            "powerQuadratic: -50",
            "powerQuadratic: -50, tailwaterLevel: 90, ratedHead: 20, maxRampUp: 0.018, maxRampDown: 0.018");

    private Rig rig = rig(SITE);
    private Plant plant = Kinds.ALL.read("dams.yaml", SITE).simulate(1);

    @Test
    void theStepAfterALateCycleStillCounts() {
        rig.cycle(plant, 0.5, record -> record).cycle(plant, 1, record -> record);
        assertThat(rig.all(KpiReport.class)).hasSize(1);
    }

    @Test
    void itSellsInTheDearHoursAndKeepsItsLimitsThroughRestarts() {
        for (int hour = 0; hour < 96; hour++) {
            rig.cycle(plant, hour, record -> {
                        if (record instanceof SensorReading reading
                                && reading.getTag().equals("pond")) {
                            assertThat(reading.getValue()).isBetween(-1e-6, 2 + 1e-6);
                        }
                        return record;
                    })
                    .restart();
        }

        assertThat(rig.all(SetPoint.class)).extracting(SetPoint::getOrigin).containsOnly(Origin.SOLVER);
        assertThat(meanFlow(14, 20)).isGreaterThan(5 * meanFlow(2, 8));
        assertThat(rig.request().get("inputs").find("lastPlan")).isPresent();
        assertThat(rig.last(Schedule.class).getSeries())
                .filteredOn(series -> series.getQuantity().equals("water_value"))
                .hasSize(2)
                .allSatisfy(series -> assertThat(series.getMean().get(0)).isPositive());
        assertThat(rig.last(KpiReport.class).getValues())
                .extracting(Kpi::getName)
                .containsExactly("power", "step_revenue", "spill", "step_outflow", "stored");
        assertThat(rig.alerts("limits-relaxed")).isEmpty();
    }

    @Test
    void setPointsKeepTheirRampsFromTheMeterOnAndPowerFollowsTheHead() {
        rig = rig(WITH_HEAD_AND_RAMPS);
        plant = Kinds.ALL.read("dams.yaml", WITH_HEAD_AND_RAMPS).simulate(1);
        plant.set("upper", Rig.START, 60);
        double before = 60;
        for (int hour = 0; hour < 24; hour++) {
            double planned = hour == 0 ? Double.NaN : firstPlanned("dams", "power");
            rig.cycle(plant, hour, record -> record).restart();

            assertThat(firstPlanned("upper", "flow")).isCloseTo(before, within(5.001));
            before = firstPlanned("upper", "flow");
            if (hour > 0) {
                assertThat(rig.last(KpiReport.class).getValues().get(0).getValue())
                        .isCloseTo(planned, within(0.15));
            }
        }

        assertThat(rig.all(SetPoint.class)).extracting(SetPoint::getOrigin).containsOnly(Origin.SOLVER);
        assertThat(rig.request()
                        .get("site")
                        .get("releases")
                        .items()
                        .get(0)
                        .get("ratedHead")
                        .number())
                .isEqualTo(20);
    }

    @Test
    void aRampWaitsForAnOverrideAndAnUnknownStartIsNamed() {
        rig = rig(WITH_HEAD_AND_RAMPS);
        rig.cycle(
                plant,
                0,
                record -> record instanceof SensorReading reading
                                && reading.getTag().equals("upper")
                        ? null
                        : record);
        assertThat(rig.alerts("ramp-assumed")).hasSize(1);

        rig.send(Samples.command("dams", CommandAction.OVERRIDE)
                .setAsset("upper")
                .setValue(0.0)
                .setUnit("m3/s")
                .setUntil(Rig.hour(3))
                .build());
        rig.cycle(plant, 1, record -> record);

        assertThat(rig.last(Schedule.class).getSeries().get(0).getMean().subList(0, 4))
                .zipSatisfy(
                        List.of(0.0, 0.0, 5.0, 10.0),
                        (flow, wanted) -> assertThat(flow).isCloseTo(wanted, within(1e-6)));
        assertThat(rig.alerts("limits-relaxed").get(0).getMessage())
                .contains("the minimum release of \"upper\"", "its ramp");
    }

    @Test
    void waterInTransitIsWhatTheMeterSaw() {
        for (int hour = 0; hour < 4; hour++) {
            double flow = 10.0 * (hour + 1);
            rig.cycle(plant, hour, reading("upper", reading -> reading.setValue(flow)))
                    .restart();
        }

        assertThat(rig.request().get("inputs").get("inTransit").get("upper").numbers())
                .containsExactly(new double[] {0.108, 0.144}, within(1e-12));
        assertThat(rig.alerts("transit-assumed")).hasSize(2);
    }

    @Test
    void aLevelIsReadThroughTheCurve() {
        rig.cycle(plant, 0, reading("lake", reading -> reading.setValue(10_650).setUnit("cm")));

        assertThat(rig.request().get("inputs").get("volumes").get("lake").number())
                .isCloseTo(7.5, within(1e-9));
    }

    @Test
    void itFollowsAPowerDemandGivenInKilowatts() {
        String tracking = SITE.replace("sellAt: market\n", "");
        rig = rig(tracking);
        plant = Kinds.ALL.read("dams.yaml", tracking).simulate(1);

        for (int hour = 0; hour < 3; hour++) {
            rig.cycle(
                    plant,
                    hour,
                    forecast(
                            "power-demand",
                            forecast -> forecast.setUnit("kW").setValues(Collections.nCopies(30, 25_000.0))));
        }

        assertThat(rig.last(KpiReport.class).getValues().get(0).getValue()).isCloseTo(25, within(1e-3));
    }

    @Test
    void aDroughtRelaxesLimitsInOrderWithAnAlertThatClears() {
        UnaryOperator<SpecificRecord> dry =
                forecast("lake", forecast -> forecast.setValues(Collections.nCopies(30, 0.0)));
        rig.cycle(
                plant,
                0,
                record -> dry.apply(
                        reading("lake", reading -> reading.setValue(1.5)).apply(record)));

        assertThat(rig.all(SetPoint.class)).extracting(SetPoint::getOrigin).containsOnly(Origin.SOLVER);
        assertThat(rig.alerts("limits-relaxed").get(0).getMessage())
                .contains("the final volume of \"lake\"", "the minimum release of \"upper\"", "runs short at step")
                .doesNotContain("minimum volume");
        rig.cycle(plant, 1, record -> record);
        assertThat(rig.alerts("limits-relaxed")).hasSize(2);
    }

    @Test
    void aMissingInflowIsNamedAndNotReadAsZero() {
        rig.cycle(plant, 0, record -> record instanceof DemandForecast ? null : record);

        assertThat(rig.all(SolveRequest.class)).isEmpty();
        assertThat(rig.all(Alert.class))
                .anySatisfy(alert -> assertThat(alert.getMessage()).contains("the inflow of \"lake\" has no forecast"));
    }

    @Test
    void thePlanIsMadeAroundAnOverride() {
        rig.at(0)
                .send(Samples.command("dams", CommandAction.OVERRIDE)
                        .setAsset("upper")
                        .setValue(0.0)
                        .setUnit("m3/s")
                        .setUntil(Rig.START.plus(Duration.ofHours(3)))
                        .build());
        rig.cycle(plant, 0, record -> record);

        assertThat(rig.last(Schedule.class).getSeries().get(0).getMean().subList(0, 4))
                .startsWith(0.0, 0.0, 0.0)
                .last()
                .matches(flow -> flow > 9.999);
    }

    @ParameterizedTest
    @CsvSource({"0.36,,no proof", "0.36,1,no proof", "0.36,-1,no proof", "0.5,,cannot take", "-0.1,,cannot take"})
    void aWrongPlanIsRejectedWhateverProofItClaims(double release, Double weight, String cause) throws Exception {
        rig.at(0)
                .send(plant.advanceTo(Rig.START).toArray(SpecificRecord[]::new))
                .at(0.02)
                .tick();
        SolveResult result = rig.answer();
        ObjectMapper mapper = new ObjectMapper();
        ObjectNode details = (ObjectNode) mapper.readTree(result.getDetails());
        details.withObjectProperty("releases").set("upper", mapper.valueToTree(Collections.nCopies(24, release)));
        details.set(
                "proof",
                mapper.valueToTree(
                        Map.of("lake", Collections.nCopies(24, weight), "pond", Collections.nCopies(24, weight))));

        rig.send(SolveResult.newBuilder(result).setDetails(details.toString()).build());

        assertThat(rig.all(SetPoint.class))
                .isNotEmpty()
                .extracting(SetPoint::getOrigin)
                .doesNotContain(Origin.SOLVER);
        assertThat(rig.all(Alert.class))
                .anySatisfy(alert -> assertThat(alert.getMessage()).contains(cause));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "to: pond|to: pont|Did you mean \"pond\"",
                "id: spill, from: pond|id: spill, from: pond, to: lake|loop",
                "powerQuadratic: -50|powerQuadratic: 50|not concave",
                "minFinalVolume: 6|minFinalVolume: 60|minFinalVolume",
                "horizonSteps: 24|volumeUnit: acres|not a unit of volume",
                "id: spill|id: lake|used twice",
                "max: 0.36|max: 0.36, ratedHead: 20|only one of tailwaterLevel and ratedHead",
                "max: 0.36|max: 0.36, ratedHead: 20, tailwaterLevel: 101|has no head",
                "max: 0.5|max: 0.5, ratedHead: 20, tailwaterLevel: 1|has no levelCurve",
                "max: 0.5|max: 0.5, maxRampDown: -1|maxRampDown is -1"
            })
    void aFaultInTheFileIsNamed(String from, String to, String message) {
        assertThatThrownBy(() -> Kinds.ALL.read("dams.yaml", SITE.replace(from, to)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("dams.yaml")
                .hasMessageContaining(message);
    }

    private double firstPlanned(String asset, String quantity) {
        return rig.last(Schedule.class).getSeries().stream()
                .filter(series ->
                        series.getAsset().equals(asset) && series.getQuantity().equals(quantity))
                .findFirst()
                .orElseThrow()
                .getMean()
                .get(0);
    }

    private double meanFlow(int fromHour, int toHour) {
        return rig.all(SetPoint.class).stream()
                .filter(setPoint -> setPoint.getAsset().equals("upper"))
                .filter(setPoint -> ValueRange.of(fromHour, toHour)
                        .isValidValue(
                                setPoint.getValidFrom().atZone(ZoneOffset.UTC).getHour()))
                .mapToDouble(SetPoint::getValue)
                .average()
                .orElseThrow();
    }

    private static UnaryOperator<SpecificRecord> reading(String tag, UnaryOperator<SensorReading.Builder> edit) {
        return record ->
                record instanceof SensorReading reading && reading.getTag().equals(tag)
                        ? edit.apply(SensorReading.newBuilder(reading)).build()
                        : record;
    }

    private static UnaryOperator<SpecificRecord> forecast(String id, UnaryOperator<DemandForecast.Builder> edit) {
        return record -> record instanceof DemandForecast forecast
                        && forecast.getDemand().equals(id)
                ? edit.apply(DemandForecast.newBuilder(forecast)).build()
                : record;
    }

    private static Rig rig(String text) {
        return new Rig(new SiteDefinition("dams", text, "dams.yaml", SiteClock.WALL));
    }
}
