package io.headgate.app.site;

import static io.headgate.app.Rig.START;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.site.loop.Event;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.Mode;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.OrderAction;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.Origin;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.SolveResult;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SiteControllerTest {
    private final Rig rig = Rig.town(Samples.SITE);

    @Test
    void aReadingLeadsToAnAdvisorySetPointAndASchedule() {
        rig.read(400).solve();

        SetPoint setPoint = rig.last(SetPoint.class);
        assertThat(setPoint.getOrigin()).isEqualTo(Origin.SOLVER);
        assertThat(setPoint.getMode()).isEqualTo(Mode.ADVISORY);
        assertThat(setPoint.getValidFrom()).isEqualTo(START);
        assertThat(setPoint.getValidUntil()).isEqualTo(START.plusSeconds(3_600 + 60 + 120));
        assertThat(setPoint.getValue()).isGreaterThan(50).isEqualTo(plannedFlow(0));
        assertThat(rig.last(Schedule.class).getDecisionId()).isEqualTo(setPoint.getDecisionId());
    }

    @Test
    void oneCycleMakesOneDecisionHoweverManyReadingsAndAnswersCome() {
        rig.read(400).at(0.001).read(401).solve().solve().at(0.5).read(420).tick();

        assertThat(rig.all(SolveRequest.class)).hasSize(1);
        assertThat(rig.all(SetPoint.class)).hasSize(1);
    }

    @Test
    void aMissedDeadlineFallsBackToTheLastPlanAndALateAnswerIsIgnored() {
        rig.read(400).solve().at(1).read(480).at(1.04).tick().solve();

        assertThat(rig.last(SetPoint.class).getOrigin()).isEqualTo(Origin.FALLBACK);
        assertThat(rig.last(SetPoint.class).getValue()).isEqualTo(plannedFlow(1));
        assertThat(rig.last(SetPoint.class).getReason()).contains("last good plan", "no solver answered within 120 s");
        assertThat(rig.all(SetPoint.class)).hasSize(2);

        rig.at(2).read(560).solve();

        assertThat(rig.alerts("fallback"))
                .extracting(Alert::getState)
                .containsExactly(AlertState.RAISED, AlertState.CLEARED);
    }

    @Test
    void silenceIsBridgedThenFollowsThePlanThenHoldsTheSafeValue() {
        rig.read(400).solve();
        double first = rig.last(SetPoint.class).getValue();

        rig.at(1.02).tick();
        assertThat(rig.request().get("inputs").get("volumes").get("tank").number())
                .isCloseTo(400 + first - 50, within(1e-9));
        assertThat(rig.alerts("stale-reading")).hasSize(1);

        rig.solve().at(2.02).tick().solve().at(3.02).tick();
        assertThat(rig.last(SetPoint.class).getOrigin()).isEqualTo(Origin.FALLBACK);
        assertThat(rig.last(SetPoint.class).getValue()).isEqualTo(plannedFlow(1));
        assertThat(rig.last(Alert.class).getMessage())
                .contains("\"tank\" has had no usable reading since 2026-03-02T00:00:00Z");

        rig.at(26.02).tick();
        assertThat(rig.last(SetPoint.class).getValue()).isEqualTo(55);
        assertThat(rig.last(SetPoint.class).getReason()).startsWith("Holding the safe values");
    }

    @Test
    void aSiteThatHasFallenBackPlansAsSoonAsItsInputsCome() {
        rig.at(0.02).tick().tick();
        assertThat(rig.all(SetPoint.class)).extracting(SetPoint::getOrigin).containsExactly(Origin.FALLBACK);

        rig.at(0.5).read(400).solve();

        assertThat(rig.last(SetPoint.class).getOrigin()).isEqualTo(Origin.SOLVER);
        assertThat(rig.last(SetPoint.class).getValidFrom()).isEqualTo(rig.wall);
    }

    @Test
    void aBacklogIsTakenInWithoutADecisionAndOnlyThePresentIsDecided() {
        rig.read(400).solve().at(5.5);
        for (int minutes = 10; minutes <= 330; minutes += 10) {
            rig.step(new Event.Received(
                    Samples.volume("town", START.plusSeconds(60L * minutes), 400 + minutes), rig.wall, true));
        }
        assertThat(rig.all(SolveRequest.class)).hasSize(1);

        rig.tick();

        assertThat(rig.all(SolveRequest.class)).hasSize(2);
        assertThat(rig.request().get("inputs").get("volumes").get("tank").number())
                .isEqualTo(730);
        assertThat(rig.solve().last(SetPoint.class).getValidFrom()).isEqualTo(rig.wall);
    }

    @Test
    void aModeCommandTakesEffectAtOnceAndOnlyOnce() {
        OperatorCommand command = Samples.command("town", CommandAction.SET_MODE)
                .setMode(Mode.AUTOMATIC)
                .build();

        rig.read(400).solve().at(0.25).send(command, command);

        assertThat(rig.all(SetPoint.class))
                .extracting(SetPoint::getMode)
                .containsExactly(Mode.ADVISORY, Mode.AUTOMATIC);
        assertThat(rig.all(SetPoint.class)).extracting(SetPoint::getDecisionId).containsExactly(1L, 2L);
        assertThat(rig.alerts("command-applied")).hasSize(1);
    }

    @Test
    void anOperatorsModeSurvivesAnEditThatLeavesTheFilesModeAlone() {
        rig.send(Samples.site("town", Samples.SITE + "mode: automatic", SiteClock.WALL))
                .send(Samples.command("town", CommandAction.SET_MODE)
                        .setMode(Mode.ADVISORY)
                        .build())
                .send(Samples.site("town", Samples.SITE + "mode: automatic # edited", SiteClock.WALL));

        assertThat(rig.read(400).solve().last(SetPoint.class).getMode()).isEqualTo(Mode.ADVISORY);
    }

    @Test
    void anOverrideBeatsTheSolverWhichPlansAroundItUntilItExpires() {
        Instant until = START.plusSeconds(5_400);
        rig.read(400).solve().send(override(10, "L/s", until));

        assertThat(rig.last(SetPoint.class))
                .extracting(SetPoint::getValue, SetPoint::getOrigin)
                .containsExactly(36.0, Origin.OPERATOR);
        rig.solve();
        assertThat(List.of(plannedFlow(0), plannedFlow(1))).containsOnly(36.0);
        assertThat(plannedFlow(2)).isGreaterThan(50);

        assertThat(rig.at(1).read(386).solve().last(SetPoint.class).getValidUntil())
                .isEqualTo(until);
        assertThat(rig.at(1.5).tick().solve().last(SetPoint.class).getOrigin()).isEqualTo(Origin.SOLVER);
    }

    @Test
    void aReleasedOverrideDoesNotComeBackInAFallback() {
        rig.read(400).send(override(0, "m3/h", START.plusSeconds(20_000))).solve();

        rig.send(Samples.command("town", CommandAction.RELEASE).setAsset("pump").build())
                .at(0.1)
                .tick();

        assertThat(rig.last(SetPoint.class))
                .extracting(SetPoint::getValue, SetPoint::getOrigin)
                .containsExactly(55.0, Origin.FALLBACK);
    }

    @ParameterizedTest
    @CsvSource({
        "201, m3/h, 60, Use 0 to 200 m3/h",
        "NaN, m3/h, 60, cannot run at NaN",
        "5, bar, 60, \"bar\"",
        "5, m3/h, -60, End it within"
    })
    void aWrongOverrideIsRefusedWithItsReason(double value, String unit, int seconds, String reason) {
        rig.send(override(value, unit, START.plusSeconds(seconds)));

        assertThat(rig.alerts("command-refused"))
                .singleElement()
                .extracting(Alert::getMessage)
                .asString()
                .contains(reason.replace("\"", ""));
        assertThat(rig.all(SetPoint.class)).isEmpty();
    }

    @Test
    void anAnswerForAnOlderSiteFileIsNotUsed() {
        SolveResult old = rig.read(400).answer();

        rig.send(Samples.site("town", Samples.SITE.replace("maxFlow: 200", "maxFlow: 60"), SiteClock.WALL), old);

        assertThat(rig.all(SetPoint.class)).isEmpty();
        assertThat(rig.solve().last(SetPoint.class).getValue()).isLessThanOrEqualTo(60);
    }

    @Test
    void aWrongSiteFileIsRefusedAndTheOldOneGoesOn() {
        rig.send(Samples.site("town", Samples.SITE.replace("maxFlow", "maxFlwo"), SiteClock.WALL));

        assertThat(rig.last(Alert.class).getMessage())
                .contains("keeps its previous file", "town.yaml:7", "\"maxFlow\"");
        assertThat(rig.read(400).solve().last(SetPoint.class).getOrigin()).isEqualTo(Origin.SOLVER);
    }

    @Test
    void aRemovedSiteKeepsOnlyItsCounterSoIdsNeverRepeat() {
        SolveResult late = rig.read(400).answer();

        rig.step(new Event.Removed(rig.wall)).send(late).at(3).tick();

        assertThat(rig.state).hasSize(1);
        assertThat(rig.all(SetPoint.class)).isEmpty();
        rig.send(Samples.site("town", Samples.SITE, SiteClock.WALL)).at(3.1).tick();
        assertThat(rig.last(SetPoint.class).getDecisionId()).isEqualTo(2);
    }

    @Test
    void anOrderForANetworkIsAnswered() {
        rig.send(OrderRequest.newBuilder()
                .setSite("town")
                .setOrderId("7")
                .setAction(OrderAction.PLACE)
                .setIssuedAt(START)
                .build());

        assertThat(rig.alerts("order-refused")).extracting(Alert::getSubject).containsExactly("7");
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8})
    void underRandomEventsIdsRiseLimitsHoldAndNothingIsIssuedExpired(long seed) {
        Random random = new Random(seed);
        List<SolveResult> answers = new ArrayList<>();
        for (int event = 0; event < 400; event++) {
            int seen = rig.all(SetPoint.class).size();
            rig.wall = rig.wall.plusSeconds(random.nextInt(10) == 0 ? random.nextInt(5_000) : random.nextInt(30));
            switch (random.nextInt(8)) {
                case 0 -> rig.send(override(random.nextInt(250), "m3/h", rig.wall.plusSeconds(random.nextInt(9_000))));
                case 1 ->
                    rig.send(Samples.command("town", CommandAction.SET_MODE)
                            .setMode(Mode.values()[random.nextInt(2)])
                            .build());
                case 2, 3 ->
                    rig.send(Samples.volume(
                            "town", rig.wall.plusSeconds(random.nextInt(600) - 400), random.nextInt(1_400)));
                case 4, 5 -> {
                    if (!rig.all(SolveRequest.class).isEmpty()) {
                        answers.add(rig.answer());
                        rig.send(answers.get(Math.max(0, answers.size() - 1 - random.nextInt(2))));
                    }
                }
                default -> rig.tick();
            }
            rig.all(SetPoint.class).stream()
                    .skip(seen)
                    .forEach(setPoint -> assertThat(setPoint.getValidUntil()).isAfter(rig.wall));
        }

        List<SetPoint> setPoints = rig.all(SetPoint.class);
        assertThat(setPoints).extracting(SetPoint::getOrigin).contains(Origin.values());
        assertThat(setPoints.stream().map(SetPoint::getDecisionId).toList())
                .isSorted()
                .doesNotHaveDuplicates();
        assertThat(setPoints.stream().map(SetPoint::getValidFrom).toList()).isSorted();
        assertThat(setPoints)
                .allSatisfy(setPoint -> assertThat(setPoint.getValue()).isBetween(0.0, 200.0));
    }

    private static OperatorCommand override(double value, String unit, Instant until) {
        return Samples.command("town", CommandAction.OVERRIDE)
                .setAsset("pump")
                .setValue(value)
                .setUnit(unit)
                .setUntil(until)
                .build();
    }

    private double plannedFlow(int step) {
        return rig.last(Schedule.class).getSeries().get(0).getMean().get(step);
    }
}
