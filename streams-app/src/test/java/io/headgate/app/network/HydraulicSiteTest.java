package io.headgate.app.network;

import static io.headgate.app.network.ModelledTown.FILES;
import static io.headgate.app.network.ModelledTown.SITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.SmallTown;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.pumping.Run;
import io.headgate.app.site.solve.CaseBytes;
import io.headgate.app.site.solve.EmbeddedAttachments;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.Origin;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.SolveResult;
import java.io.IOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class HydraulicSiteTest {
    private static final String LIFT = "pump-lift";
    private static final String BOOST = "pump-boost";

    @Test
    void aDayKeepsTheLimitsWithSetPointsForEachSteeredPump() {
        ModelledTown town = new ModelledTown(SITE).run(24);
        assertThat(town.rig.faults).isEmpty();
        assertThat(town.rig.all(SetPoint.class)).extracting(SetPoint::getOrigin).containsOnly(Origin.SOLVER);
        assertThat(town.rig.all(SetPoint.class)).extracting(SetPoint::getAsset).containsOnly(LIFT, BOOST);
        assertThat(town.truth.least[town.node("hill")]).isGreaterThan(266.4 / 201.062);
        assertThat(town.truth.greatest[town.node("hill")]).isLessThan(6);
        assertThat(town.truth.least[town.node("high")]).isGreaterThan(20);
        assertThat(Arrays.stream(town.truth.starts).max().orElseThrow()).isBetween(1, 4);
        assertThat(town.indicator("friction_factor")).isCloseTo(1, within(0.03));
        assertThat(town.rig.all(Alert.class)).extracting(Alert::getCode).isSubsetOf("site-added", "no-sink");
    }

    @Test
    void aLinkWithoutOnOffGetsNoSetPoint() {
        ModelledTown town = new ModelledTown(SITE.replace(", onOff: {maxStartsPerDay: 4}", "")).solve();
        assertThat(town.rig.all(SetPoint.class)).extracting(SetPoint::getAsset).containsOnly(LIFT);
        assertThat(town.rig.last(SetPoint.class).getOrigin()).isEqualTo(Origin.SOLVER);
    }

    @Test
    void aPumpThatGivesNothingIsToldOfAndOneThatGivesLittleIsNot() {
        ModelledTown overrated = new ModelledTown(SITE.replace("maxFlow: 162", "maxFlow: 2400")).run(4);
        assertThat(overrated.pumped(LIFT)).isPositive();
        assertThat(overrated.rig.all(Alert.class))
                .extracting(Alert::getCode)
                .doesNotContain("no-flow", "not-following");

        ModelledTown town = new ModelledTown(SITE);
        town.broken.add(LIFT);
        assertThat(town.run(4).rig.alerts("no-flow"))
                .singleElement()
                .extracting(Alert::getSubject)
                .isEqualTo(LIFT);
        town.broken.clear();
        assertThat(town.run(2).rig.alerts("no-flow"))
                .last()
                .extracting(Alert::getState)
                .isEqualTo(AlertState.CLEARED);
    }

    @Test
    void anOverrideIsPlannedAround() {
        ModelledTown town = new ModelledTown(SITE).solve();
        assertThat(town.planned(LIFT, "running").subList(0, 5)).anyMatch(share -> share > 0);
        town.rig.send(Samples.command("town", CommandAction.OVERRIDE)
                .setAsset(LIFT)
                .setValue(0.0)
                .setUntil(Rig.hour(5))
                .build());
        town.solve();
        assertThat(town.planned(LIFT, "running").subList(0, 5)).containsOnly(0.0);
        assertThat(town.planned("tank-hill", "volume").get(4)).isCloseTo(3 * 201.062 - 5 * 43.2, within(2.0));
        assertThat(town.planned("tank-hill", "volume")).allMatch(volume -> volume > 266.4);
        assertThat(town.run(5).pumped(LIFT)).isZero();
        assertThat(town.run(3).pumped(LIFT)).isPositive();
    }

    @Test
    void aTrippedPumpIsLeftOutUntilItsFaultClears() {
        ModelledTown town = new ModelledTown(SITE).run(1);
        town.read("lift-fault", 1, "status");
        assertThat(town.solve().planned(LIFT, "running")).containsOnly(0.0);
        assertThat(town.rig.alerts("tripped")).hasSize(1);
        assertThat(town.rig.alerts("breach-ahead"))
                .singleElement()
                .extracting(Alert::getMessage)
                .asString()
                .contains("\"hill\"");
        town.rig.at(1.05);
        town.read("lift-fault", 0, "status");
        town.rig.at(1.1).tick();
        assertThat(town.solve().planned(LIFT, "running")).contains(100.0);
    }

    static Stream<Arguments> tamperings() {
        String often = IntStream.range(0, 12)
                .mapToObj(i -> WireFormat.text(new Run(120 * i, 120 * i + 60)))
                .collect(Collectors.joining(","));
        return Stream.of(
                Arguments.of("{\"pump-lift\":[" + often + "]}", "switches \"pump-lift\" too often"),
                Arguments.of("{\"pump-lift\":[]}", "does worse than"),
                Arguments.of("{\"pump-lift\":[{\"from\":0,\"to\":1440}]}", "does worse than"),
                Arguments.of("{\"pump-lift\":[{\"from\":900,\"to\":-2000000000}]}", "does worse than"),
                Arguments.of("{\"pump-lift\":[null]}", "not an answer"),
                Arguments.of("{\"pump-lift\":null}", "not an answer"),
                Arguments.of("null", "does worse than"),
                Arguments.of("\"all day\"", "not an answer"));
    }

    @ParameterizedTest
    @MethodSource("tamperings")
    void aTamperedAnswerIsRefused(String runs, String reason) throws IOException {
        ModelledTown town = new ModelledTown(SITE);
        SolveResult honest = town.answer();
        ObjectMapper json = new ObjectMapper();
        ObjectNode details = (ObjectNode) json.readTree(honest.getDetails());
        details.set("runs", json.readTree(runs));
        assertRefused(
                town,
                SolveResult.newBuilder(honest).setDetails(details.toString()).build(),
                reason);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "{}", "not JSON"})
    void anAnswerOfGarbageIsRefused(String details) {
        ModelledTown town = new ModelledTown(SITE);
        assertRefused(
                town, SolveResult.newBuilder(town.answer()).setDetails(details).build(), "");
    }

    private static void assertRefused(ModelledTown town, SolveResult result, String reason) {
        town.rig.send(result);
        assertThat(town.rig.all(Schedule.class)).isEmpty();
        assertThat(town.rig.all(SetPoint.class)).noneMatch(setPoint -> setPoint.getOrigin() == Origin.SOLVER);
        assertThat(town.rig.last(Alert.class).getMessage()).contains("failed the check", reason);
        assertThat(town.rig.faults).allMatch(BadInputException.class::isInstance);
    }

    @Test
    void anUnreachablePressureGivesAPlanAndAnAlertThatNamesTheNode() {
        ModelledTown town =
                new ModelledTown(SITE.replace("  nodes:", "  nodes:\n    - {id: high, minPressure: 70}")).solve();
        assertThat(town.rig.last(SetPoint.class).getOrigin()).isEqualTo(Origin.SOLVER);
        assertThat(town.rig.alerts("pressure-ahead"))
                .singleElement()
                .extracting(Alert::getMessage)
                .asString()
                .containsPattern("Node \"high\" is \\d+\\.\\d\\d m below its least pressure at 2026-03-0");
    }

    @Test
    void aDriveGetsSetPointsForItsSpeed() {
        ModelledTown town =
                new ModelledTown(SITE.replace("minRunMinutes: 30", "minRunMinutes: 30, minSpeed: 0.85")).run(12);
        assertThat(town.setPoints(LIFT + ".speed"))
                .extracting(SetPoint::getUnit)
                .containsOnly("%");
        assertThat(town.setPoints(LIFT + ".speed"))
                .extracting(SetPoint::getValue)
                .isSubsetOf(85.0, 90.0, 95.0, 100.0)
                .anyMatch(speed -> speed < 100);
        assertThat(town.setPoints(BOOST + ".speed")).isEmpty();
        assertThat(town.inputs().get("corrections").get("vigour").get(LIFT).number())
                .isCloseTo(1, within(0.005));
    }

    @Test
    void aRequestHoldsNoModelAndItsCaseSolvesAloneToThePublishedRuns() {
        ModelledTown town = new ModelledTown(SITE).run(2);
        String request =
                CaseBytes.text("request", town.rig.last(SolveRequest.class).getContent());
        assertThat(request).contains("town.inp").doesNotContain("[PIPES]", "riser");
        Node alone = Documents.parse("case", EmbeddedAttachments.embed(request, hash -> SmallTown.MODEL));
        HydraulicAnswer answer = (HydraulicAnswer) Kinds.ALL.solve(alone, new SolveOptions(Map.of(), 2, false));
        for (String pump : List.of(LIFT, BOOST)) {
            BitSet on = new BitSet();
            answer.runs().get(pump).forEach(run -> on.set(run.from(), run.to()));
            for (int hour = 0; hour < 24; hour++) {
                assertThat(town.planned(pump, "running").get(hour))
                        .isCloseTo(on.get(60 * hour, 60 * hour + 60).cardinality() / 0.6, within(0.01));
            }
        }
    }

    @Test
    void aStaleGaugeFallsBackUntilItReportsAgain() {
        ModelledTown town = new ModelledTown(SITE).run(2);
        town.silent.add("tank-hill");
        SetPoint stale = town.run(5).rig.last(SetPoint.class);
        assertThat(stale.getOrigin()).isNotEqualTo(Origin.SOLVER);
        assertThat(stale.getReason()).contains("tank-hill");
        town.silent.clear();
        assertThat(town.run(2).rig.last(SetPoint.class).getOrigin()).isEqualTo(Origin.SOLVER);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            model: town.inp | model: city.inp | 14 | did not come with the site
            simulations: 150 | simulations: 0 | 15 | simulations
            simulations: 150 | simulatons: 150 | 15 | Did you mean "simulations"
            simulations: 150 | minPressure: lots | 15 | minPressure
            simulations: 150 | borders: [moat] | 15 | has no pipe "moat"
            id: low, | id: hill, | 17 | has no junction "hill"
            tag: low-pressure | tag: tank-hill | 17 | belongs to another asset
            tag: low-pressure | pressure: 20 | 17 | "pressure"
            id: pump-boost | id: pump-bost | 19 | Did you mean "pump-boost"
            id: pump-boost | id: pipe-bypass | 19 | is a check valve
            minRunMinutes: 30 | minSpeed: 0.1 | 9 | minSpeed
            minRunMinutes: 30 | startCost: -1 | 9 | startCost
            tank-hill | tank-dale | 5 | tank "hill" is missing
            """)
    void aBadKeyIsNamedWithItsLine(String good, String bad, int line, String cause) {
        assertThatThrownBy(() -> Kinds.ALL.read("town.yaml", SITE.replace(good, bad), FILES))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith("town.yaml:" + line + ":")
                .hasMessageContaining(cause);
    }
}
