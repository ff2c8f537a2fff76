package io.headgate.app.faults;

import static io.headgate.app.Rig.hour;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.site.loop.Event;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.Mode;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SolveResult;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Faults in what a site is told. */
class BadDataTest {

    @ParameterizedTest
    @EnumSource(SiteClock.class)
    void oneReadingADayAheadCostsNoneOfTheNextTen(SiteClock clock) {
        Rig rig = new Rig(Samples.site("town", Samples.SITE, clock))
                .send(Samples.demand("town", Rig.START, 240), Samples.prices("town", Rig.START, 240));
        rig.read(400).solveAll().send(Samples.volume("town", hour(24), 999));

        for (int hour = 1; hour <= 10; hour++) {
            rig.at(hour).read(400 + hour).solveAll();
            assertThat(rig.request().get("inputs").get("volumes").get("tank").number())
                    .isEqualTo(400 + hour);
        }
    }

    @Test
    void aRemovedSiteLetsGoOfThePlantAtOnce() {
        Rig rig = Rig.town(Samples.SITE + "mode: automatic").read(400).solveAll();
        long last = rig.last(SetPoint.class).getDecisionId();
        assertThat(rig.at(0.1).step(new Event.Removed(rig.wall)).last(SetPoint.class))
                .matches(setPoint -> setPoint.getMode() == Mode.ADVISORY && setPoint.getDecisionId() > last);
    }

    @Test
    void anOverrideThatHasEndedDoesNotComeBackInAFallback() {
        Rig rig = Rig.town(Samples.SITE)
                .read(400)
                .solveAll()
                .send(Samples.command("town", CommandAction.OVERRIDE)
                        .setAsset("pump")
                        .setValue(7.0)
                        .setUntil(hour(0.2))
                        .build())
                .solve();
        assertThat(rig.at(0.21).tick().at(0.3).tick().last(SetPoint.class).getValue())
                .isEqualTo(55);
    }

    @Test
    void aFrozenGaugeThatReportsEveryOtherCycleIsFoundOut() {
        Rig rig = Rig.town(Samples.SITE)
                .send(Samples.command("town", CommandAction.OVERRIDE)
                        .setAsset("pump")
                        .setValue(30.0)
                        .setUntil(hour(24))
                        .build());
        for (int hour = 0; hour < 8; hour += 2) {
            rig.at(hour).read(600).solveAll().at(hour + 1.02).tick().solveAll();
        }
        assertThat(rig.alerts("stuck-reading")).isNotEmpty();
    }

    @Test
    void aPricedLinkThatRunsBackwardsAndAMistypedTariffAreRefused() {
        assertThatThrownBy(
                        () -> Kinds.ALL.read("site", Samples.SITE.replace("maxFlow: 200", "minFlow: -9, maxFlow: 200")))
                .hasMessageContaining("Make it two links");
        for (String kind : Kinds.withExamples()) {
            String text = Scale.smallSite(kind).replaceAll("(?m)^tariffs:.*(\n +.*)*", "")
                    + "\ntariffs: {gird: {'00:00': 1}}";
            assertThatThrownBy(() -> Kinds.ALL.read("site", text)).hasMessageContaining("\"gird\"");
        }
    }

    @Test
    void daysOf23And25HoursGetADecisionEachHourAndNegativePricesFillTheTank() {
        for (LocalDate day : List.of(LocalDate.of(2026, 3, 29), LocalDate.of(2026, 10, 25))) {
            ZonedDateTime midnight = day.atStartOfDay(ZoneId.of("Europe/Rome"));
            Rig rig = new Rig(Samples.site(
                            "town",
                            Samples.SITE
                                    + "timeZone: Europe/Rome\ntariffs: {grid: {'00:00': 0.2, '12:00': -0.1, '17:00': 0.2}}",
                            SiteClock.DATA))
                    .send(Samples.demand("town", midnight.toInstant(), 60));
            double volume = 400;
            for (ZonedDateTime time = midnight; time.toLocalDate().equals(day); time = time.plusHours(1)) {
                assertThat(volume).isGreaterThan(time.getHour() == 17 ? 900 : 190);
                volume += rig.send(Samples.volume("town", time.toInstant(), volume))
                                .solveAll()
                                .last(SetPoint.class)
                                .getValue()
                        - 50;
            }

            assertThat(rig.all(SetPoint.class))
                    .hasSize(day.getMonthValue() == 3 ? 23 : 25)
                    .allMatch(setPoint -> setPoint.getOrigin() == Origin.SOLVER);
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {Double.NaN, Double.POSITIVE_INFINITY})
    void aNumberThatIsNotFiniteAndAnEmptySeriesAreNamedAndChangeNothing(double wrong) {
        Rig rig = Rig.town(Samples.SITE);
        Stream.of(List.of(wrong), List.<Double>of())
                .forEach(values -> rig.send(
                        new DemandForecast("town", "homes", Rig.START, Rig.START, 60, "m3/h", values, List.of())));

        rig.read(wrong).at(0.001).read(400).solveAll();

        assertThat(rig.alerts("bad-forecast")).hasSize(2);
        assertThat(rig.alerts("bad-reading")).isNotEmpty();
        assertThat(rig.request().get("inputs").get("forecast").get("homes").numbers())
                .containsOnly(50);
        assertThat(rig.last(SetPoint.class).getOrigin()).isEqualTo(Origin.SOLVER);
    }

    @Test
    void aForecastThatLacksOneZoneNamesIt() {
        Rig rig = Rig.town(Samples.SITE + "  - {id: farms, node: tank}\n")
                .read(400)
                .at(0.1)
                .tick();

        assertThat(rig.last(SetPoint.class).getReason()).contains("\"farms\" is known for 0 steps");
    }

    @Test
    void aTankOfZeroSizeIsRefusedOrPassesItsDemandOn() {
        Rig rig = Rig.town(Samples.SITE.replace("minVolume: 100, maxVolume: 1000, safetyVolume: 200", "maxVolume: 0"))
                .read(0)
                .solveAll();

        if (rig.alerts("site-refused").isEmpty()) {
            assertThat(rig.last(SetPoint.class).getValue()).isCloseTo(50, within(0.01));
        } else {
            assertThat(rig.alerts("site-refused").get(0).getMessage()).contains("tank", "junction");
        }
    }

    @Test
    void twoInfeasibleSolvesAndThenAFeasibleOne() {
        Rig rig = Rig.town(Samples.SITE
                .replace("node: tank", "node: main")
                .replace("links:", "junctions: [main]\nlinks:\n  - {id: valve, from: tank, to: main, maxFlow: 80}"));
        rig.send(new DemandForecast(
                "town", "homes", Rig.START, Rig.START, 60, "m3/h", List.of(500.0, 500.0), List.of()));

        List<Origin> origins = IntStream.range(0, 3)
                .mapToObj(hour -> rig.at(hour)
                        .read(400 + hour)
                        .solveAll()
                        .last(SetPoint.class)
                        .getOrigin())
                .toList();

        assertThat(origins).containsExactly(Origin.FALLBACK, Origin.FALLBACK, Origin.SOLVER);
        assertThat(rig.alerts("fallback"))
                .extracting(Alert::getState)
                .containsExactly(AlertState.RAISED, AlertState.RAISED, AlertState.CLEARED);
    }

    @Test
    void theAnswerForASiteRemovedDuringItsSolveIsNotUsedEvenIfItComesBack() {
        Rig rig = Rig.town(Samples.SITE).read(400);
        SolveResult late = rig.answer();

        rig.step(new Event.Removed(rig.wall))
                .send(
                        late,
                        Samples.site("town", Samples.SITE, SiteClock.WALL),
                        Samples.demand("town", Rig.START, 48),
                        Samples.prices("town", Rig.START, 48))
                .read(900)
                .send(late);

        assertThat(rig.all(SetPoint.class)).isEmpty();
    }
}
