package io.headgate.app.network;

import static io.headgate.app.Rig.hour;
import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.schemas.Alert;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.Mode;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.Origin;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RuleCommandsTest {
    private static final String SITE = Samples.SITE + "mode: automatic\n";

    private static OperatorCommand.Builder outage(String asset, double from, double until) {
        return Samples.command("town", CommandAction.OUTAGE)
                .setAsset(asset)
                .setFrom(hour(from))
                .setUntil(hour(until));
    }

    private static OperatorCommand.Builder limit(Double value) {
        return Samples.command("town", CommandAction.LIMIT_POWER)
                .setValue(value)
                .setUntil(hour(2));
    }

    private static OperatorCommand.Builder cancel(String id) {
        return Samples.command("town", CommandAction.CANCEL).setCancels(id);
    }

    private static OperatorCommand.Builder override(double until) {
        return Samples.command("town", CommandAction.OVERRIDE)
                .setAsset("pump")
                .setValue(80.0)
                .setUntil(hour(until));
    }

    private static String answer(Rig rig, OperatorCommand.Builder command) {
        rig.send(command.build());
        return rig.all(Alert.class).stream()
                .filter(alert -> alert.getCode().startsWith("command-"))
                .reduce((earlier, later) -> later)
                .orElseThrow()
                .getMessage();
    }

    private static List<SetPoint> latest(Rig rig) {
        long decision = rig.last(SetPoint.class).getDecisionId();
        return rig.all(SetPoint.class).stream()
                .filter(one -> one.getDecisionId() == decision)
                .toList();
    }

    @Test
    void anOutageBringsADecisionAtOnceOutlivesARestartAndCanBeCancelled() {
        Rig rig = Rig.town(SITE).read(250).solveAll().at(0.25);
        assertThat(rig.last(SetPoint.class).getValue()).isPositive();
        assertThat(answer(
                        rig,
                        outage("pump", 0, 1).setFrom(null).setCommandId("seal").setOperator("ana")))
                .isEqualTo(
                        "\"pump\" is out from 2026-03-02 00:15 until 2026-03-02 01:00, under the id \"seal\", as asked by \"ana\".");
        assertThat(latest(rig.solveAll()).get(0).getValue()).isZero();
        rig.restart();
        assertThat(rig.status().getRules()).singleElement().satisfies(rule -> {
            assertThat(rule.getOutOfService()).isEqualTo("pump");
            assertThat(rule.getCommandId()).isEqualTo("seal");
        });
        assertThat(answer(rig.at(0.5).read(230), cancel("seal"))).isEqualTo("The outage of pump was cancelled.");
        assertThat(latest(rig.solveAll()).get(0).getValue()).isPositive();
        assertThat(rig.status().getRules()).isEmpty();
    }

    @Test
    void aCommandThatComesAgainChangesNothingHoweverLate() {
        Rig rig = Rig.town(SITE).send(outage("pump", 5, 6).setCommandId("one").build());
        IntStream.range(0, 210).forEach(any -> rig.send(cancel("none").build()));
        rig.send(outage("pump", 5, 6).setCommandId("one").build());
        assertThat(rig.status().getRules()).hasSize(1);
    }

    @Test
    void aSiteKeepsAHundredAtMost() {
        Rig rig = Rig.town(SITE);
        IntStream.range(0, 100)
                .forEach(day -> rig.send(outage("pump", 24 * day, 24 * day + 1).build()));
        assertThat(answer(rig, limit(5.0))).contains("100 outages and power limits already");
        assertThat(answer(rig.at(1), limit(0.25).setUnit("MW"))).contains("The site is to stay under 250 kW");
    }

    @Test
    void aWrongCommandIsRefusedWithItsRemedy() {
        Rig rig = Rig.town(SITE);
        Stream.of(
                        Map.entry(outage("pumb", 1, 2), "Did you mean \"pump\""),
                        Map.entry(outage("pump", 2, 1), "End it after it begins"),
                        Map.entry(outage("tank", 1, 24 * 401), "within the next 400 days"),
                        Map.entry(outage("tank", 1, 3).setUntil(null), "Give until"),
                        Map.entry(outage("pump", 1, 3).setCommandId(""), "an id by which to cancel it"),
                        Map.entry(limit(null), "Give a value"),
                        Map.entry(limit(-1.0), "Give a value"),
                        Map.entry(limit(5.0).setUnit("m3/h"), "in kW or MW"),
                        Map.entry(limit(5.0).setAsset("shed"), "no meter \"shed\""),
                        Map.entry(cancel("gone"), "status has the ids"))
                .forEach(wrong -> assertThat(answer(rig, wrong.getKey()))
                        .startsWith("The command was refused")
                        .contains(wrong.getValue()));
        assertThat(rig.status().getRules()).isEmpty();
    }

    @Test
    void anotherKindOfSiteRefusesThem() throws IOException {
        String text = Files.readString(Path.of("../examples/channel.yaml")).replaceFirst("(?m)^id: .*", "id: town");
        Rig rig = new Rig(Samples.site("town", text, SiteClock.WALL));
        assertThat(answer(rig, limit(5.0))).contains("this kind of site takes no outages");
        assertThat(rig.status().getOutageAssets()).isEmpty();
    }

    @Test
    void anOverrideAndAnOutageRefuseEachOther() {
        Rig rig = Rig.town(SITE).send(outage("pump", 3, 4).build());
        assertThat(answer(rig, override(3.5))).contains("is out of service");
        assertThat(answer(rig, override(3))).contains("held at 80");
        assertThat(answer(rig, outage("pump", 1, 2))).contains("Release it first");
    }

    @Test
    void anOverrideRunsAPumpInItsBarredHours() {
        Rig rig = Rig.town(SITE + "rules: {barredHours: [{link: pump, hours: '00:00-04:00'}]}");
        rig.send(override(2).build()).read(500).solveAll();
        assertThat(rig.last(Schedule.class).getSeries().get(0).getMean().subList(0, 4))
                .extracting(Math::round)
                .containsExactly(80L, 80L, 0L, 0L);
    }

    @Test
    void theLastPlanDoesNotRunAPumpThatHasGoneOutSince() {
        Rig rig = Rig.town(SITE).read(250).solveAll();
        rig.at(0.1).send(outage("pump", 0.25, 0.5).build()).at(0.2).tick();
        assertThat(latest(rig)).allMatch(one -> one.getReason().startsWith("Following the last good plan"));
        assertThat(latest(rig)).extracting(SetPoint::getValidFrom).containsExactly(hour(0.1), hour(0.25), hour(0.5));
        assertThat(latest(rig)).extracting(one -> one.getValue() > 0).containsExactly(true, false, true);
    }

    @Test
    void neitherASafeValueNorAHandBackRunsAPumpThatIsOut() {
        for (String site : List.of(SITE, SITE.replace(", safeFlow: 55", ""))) {
            Rig rig = Rig.town(site).send(outage("pump", 0, 5).build()).at(0.1).tick();
            assertThat(latest(rig)).singleElement().satisfies(one -> {
                assertThat(one.getOrigin()).isEqualTo(Origin.FALLBACK);
                assertThat(one.getMode()).isEqualTo(Mode.AUTOMATIC);
                assertThat(one.getValue()).isZero();
            });
        }
    }

    @Test
    void takingOutATankWithADeadGaugeEndsTheFallback() {
        Rig rig = Rig.town(SITE).at(0.1).tick();
        assertThat(rig.status().getFallbackReason()).contains("no usable reading");
        rig.send(outage("tank", 0, 9).build()).solveAll();
        assertThat(rig.status().getFallbackReason()).isNull();
        assertThat(latest(rig).get(0).getValue()).isBetween(49.9, 50.1);
    }

    @Test
    void anOutageGoesWithItsAsset() {
        Rig rig = Rig.town(SITE).send(outage("pump", 1, 2).build());
        rig.send(Samples.site("town", SITE.replace("id: pump", "id: other"), SiteClock.WALL));
        assertThat(rig.status().getRules()).isEmpty();
        assertThat(rig.read(500).solveAll().faults).isEmpty();
    }
}
