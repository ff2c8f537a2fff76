package io.headgate.app.blend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.app.cli.Cli;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.Kpi;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.Origin;
import io.headgate.schemas.Quality;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.SolveResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.avro.specific.SpecificRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlendSiteTest {
    static final String SITE = """
            id: wells
            kind: blend
            mode: automatic
            horizonSteps: 4
            qualities: [nitrate]
            qualityUnits: {nitrate: mg/L}
            solver: {gap: 0.002, maxNodes: 20}
            sources:
              - {id: well, unitCost: 0.05, maxFlow: 200, minRunFlow: 20, quality: {nitrate: 55}, analysed: [nitrate], driftPerDay: {nitrate: 24}}
              - {id: bought, unitCost: 0.3, maxFlow: 150, quality: {nitrate: 10}}
            tanks:
              - {id: tank, minVolume: 50, maxVolume: 400, minFinalVolume: 150, quality: {nitrate: 45}}
            outlets:
              - {id: town, forecast: true, typicalFlow: 100, maxQuality: {nitrate: 50}}
            links:
              - {id: pump, from: well, to: tank, maxFlow: 200}
              - {id: valve, from: bought, to: tank, maxFlow: 150}
              - {id: main, from: tank, to: town, maxFlow: 300}
            """;

    private final Rig rig = new Rig(new SiteDefinition("wells", SITE, "wells.yaml", SiteClock.WALL));
    private final BlendPlant plant =
            (BlendPlant) Kinds.ALL.read("wells.yaml", SITE).simulate(1);

    @Test
    void asNitrateRisesItBuysMoreAndTheTownStaysWithinItsLimit() {
        for (int hour = 0; hour < 30; hour++) {
            rig.cycle(plant, hour, record -> record).restart();
            assertThat(plant.mixing.qualityOf("town")[0]).isLessThan(50.001);
        }

        assertThat(rig.all(SetPoint.class)).extracting(SetPoint::getOrigin).containsOnly(Origin.SOLVER);
        assertThat(flows("pump")).allMatch(flow -> flow < 1e-3 || flow > 19.999);
        assertThat(flows("valve").stream().skip(24).mapToDouble(flow -> flow).sum())
                .isGreaterThan(2
                        * flows("valve").stream()
                                .limit(6)
                                .mapToDouble(flow -> flow)
                                .sum());
        assertThat(rig.last(KpiReport.class).getValues())
                .extracting(Kpi::getName)
                .containsExactly("step_cost", "supplied", "shortfall", "step_supply", "stored");
    }

    @Test
    void aRequestCountsWorkAndIsCutOffBeforeTheDeadline() {
        Rig hurried = new Rig(
                new SiteDefinition("wells", SITE + "operation: {deadlineSeconds: 20}\n", "wells.yaml", SiteClock.WALL));

        Node solver =
                hurried.cycle(plant, 0, record -> record).request().get("site").get("solver");

        assertThat(solver.get("work").number()).isEqualTo(5);
        assertThat(solver.get("seconds").number()).isEqualTo(15);
    }

    @Test
    void aSourceThatDropsOutIsPlannedAroundAtOnceButSmallChangesWait() {
        rig.cycle(plant, 0, record -> record)
                .at(0.2)
                .send(reading("well.nitrate", 55.5, "mg/L"))
                .tick();
        assertThat(rig.all(SolveRequest.class)).hasSize(1);

        rig.at(0.3).send(reading("well.available", 0, "L/s")).tick().solveAll();

        assertThat(rig.all(SolveRequest.class)).hasSize(2);
        assertThat(rig.last(Schedule.class).getSeries().get(0).getMean()).containsOnly(0.0);
    }

    @Test
    void aTankOutsideItsLimitsRaisesAnAlertUntilItIsBack() {
        rig.cycle(
                        plant,
                        0,
                        record -> record instanceof SensorReading reading
                                        && reading.getTag().equals("tank")
                                ? reading("tank", 20, "m3")
                                : record)
                .cycle(
                        plant,
                        1,
                        record -> record instanceof SensorReading reading
                                        && reading.getTag().equals("tank")
                                ? reading("tank", 200, "m3")
                                : record);

        assertThat(rig.alerts("outside-limits"))
                .extracting(Alert::getState)
                .containsExactly(AlertState.RAISED, AlertState.CLEARED);
        assertThat(rig.alerts("outside-limits").get(0).getMessage()).contains("holds 20 m3, outside 50 to 400");
    }

    @Test
    void anImpossibleBlendNamesItsLimitsInTheAlert() {
        rig.cycle(plant, 0, record -> record)
                .at(0.3)
                .send(reading("bought.available", 0, "m3/h"), reading("well.nitrate", 120, "mg/L"))
                .tick()
                .solveAll();

        assertThat(rig.all(Alert.class))
                .anySatisfy(alert -> assertThat(alert.getMessage())
                        .contains("the maxFlow of \"bought\"", "the greatest nitrate of \"town\"")
                        .doesNotContain("minRunFlow"));
    }

    @Test
    void aHugeMaxFlowNeitherHidesAFlowNorWidensTheCheck() {
        Node caseFile = Documents.parse("wide.yaml", """
site:
  id: wide
  kind: blend
  qualities: [salt]
  sources: [{id: well, unitCost: 1, maxFlow: 100, quality: {salt: 1}}]
  outlets: [{id: town, minFlow: 5, maxFlow: 5}]
  links: [{id: main, from: well, to: town, maxFlow: 1e12}]
inputs: {}
""");
        String details = Kinds.ALL
                .solve(caseFile, new SolveOptions(Map.of(), 1, false))
                .toResult("wide", 1)
                .getDetails();
        assertThat(Documents.parse("result", details).get("flows").get("main").number())
                .isCloseTo(5, within(1e-6));
        assertThat(BlendKind.faultOf(caseFile, "{\"schedule\": {\"main\": [50]}}"))
                .isPresent();
    }

    @Test
    void aSilentAnalyserIsNamed() {
        rig.cycle(
                plant,
                0,
                record -> record instanceof SensorReading reading
                                && reading.getTag().equals("well.nitrate")
                        ? null
                        : record);

        assertThat(rig.all(SolveRequest.class)).isEmpty();
        assertThat(rig.all(Alert.class))
                .anySatisfy(
                        alert -> assertThat(alert.getMessage()).contains("\"well.nitrate\" has had no usable reading"));
    }

    @Test
    void aPlanThatBreaksAQualityLimitIsRejected() throws Exception {
        rig.at(0)
                .send(plant.advanceTo(Rig.START).toArray(SpecificRecord[]::new))
                .at(0.02)
                .tick();
        SolveResult result = rig.answer();
        ObjectNode details = (ObjectNode) new ObjectMapper().readTree(result.getDetails());
        ObjectNode schedule = details.withObjectProperty("schedule");
        schedule.set("pump", schedule.get("main"));
        schedule.putArray("valve").add(0).add(0).add(0).add(0);

        rig.send(SolveResult.newBuilder(result).setDetails(details.toString()).build());

        assertThat(rig.all(Alert.class))
                .anySatisfy(alert -> assertThat(alert.getMessage()).contains("the nitrate at \"town\""));
    }

    @Test
    void theCrudeOilExampleFeedsItsUnitFromTheTanksInTurns() throws Exception {
        Path file = Path.of("../examples/cases/crude-oil.yaml");
        JsonNode result = Cli.run("solve", file).json().get(0);

        assertThat(result.get("status").asText()).isEqualTo("optimal");
        assertThat(BlendKind.faultOf(Documents.parse("case", Files.readString(file)), result.toString()))
                .isEmpty();
        assertThat(result.get("schedule").get("feed-b")).anyMatch(flow -> flow.asDouble() > 1);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "to: town|to: twon|\"town\"",
                "from: bought|from: tank|loop",
                "{nitrate: 10}|{}|nitrate",
                "analysed: [nitrate]|analysed: [nitrite]|nitrate",
                "maxNodes: 20|seconds: 900|deadline",
                "maxNodes: 20|work: 900|solver.work"
            })
    void aFaultInTheFileIsNamed(String from, String to, String message) {
        assertThatThrownBy(() -> Kinds.ALL.read("wells.yaml", SITE.replace(from, to)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining("wells.yaml")
                .hasMessageContaining(message);
    }

    private List<Double> flows(String link) {
        return rig.all(SetPoint.class).stream()
                .filter(setPoint -> setPoint.getAsset().equals(link))
                .map(SetPoint::getValue)
                .toList();
    }

    private SensorReading reading(String tag, double value, String unit) {
        return new SensorReading("wells", tag, rig.wall, value, unit, Quality.GOOD);
    }

    /** With a clean tank the linear restriction serves. With a dirty one that must be diluted at the town, it cannot. */
    @ParameterizedTest
    @CsvSource({"30, 200", "70, 5"})
    void aLongScheduleGetsAPlanThatPassesTheCheck(int nitrate, int cleanToTank) {
        Node caseFile = Documents.parse("long.yaml", """
    site:
      id: long
      kind: blend
      horizonSteps: 240
      qualities: [nitrate]
      sources:
      - {id: well, unitCost: 1, quality: {nitrate: 80}, maxFlow: 40, minRunFlow: 10}
      - {id: river, unitCost: 3, quality: {nitrate: 10}}
      tanks:
      - {id: tank, maxVolume: 300, volume: 100, minFinalVolume: 80, quality: {nitrate: %d}}
      outlets:
      - {id: town, minFlow: 30, maxFlow: 30, maxQuality: {nitrate: 50}}
      links:
      - {id: a, from: well, to: tank, maxFlow: 40}
      - {id: b, from: river, to: tank, maxFlow: %d}
      - {id: c, from: tank, to: town, maxFlow: 60}
      - {id: d, from: river, to: town, maxFlow: 15}
      solver: {gap: 1000000, seconds: 60}
    inputs:
      deliveries:
      - {id: tanker, outlet: town, flow: 2, steps: 8, earliest: 10, latest: 14}
    """.formatted(nitrate, cleanToTank));
        SolveResult result =
                Kinds.ALL.solve(caseFile, new SolveOptions(Map.of(), 1, false)).toResult("long", 1);
        Node details = Documents.parse("result", result.getDetails());
        assertThat(details.get("nodes").number())
                .as("nodes of the global search")
                .isZero();
        assertThat(BlendKind.faultOf(caseFile, result.getDetails())).isEmpty();
        assertThat(result.getBound()).isLessThanOrEqualTo(result.getObjective());
    }
}
