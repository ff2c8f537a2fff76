package io.headgate.app.network;

import static io.headgate.app.Rig.hour;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.input.Attachments;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.state.StateTransaction;
import io.headgate.app.stored.BalancedDemands;
import io.headgate.app.terms.PlanRules;
import io.headgate.app.terms.Span;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SiteClock;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a site counts, and what it then tells its plans. The town draws 50 m³/h, and no solver answers. */
class SiteRulesTest {
    private static final String TWO_SOURCES = Samples.SITE
            .replace("[well]", "[well, river]")
            .replace("links:", "links:\n  - {id: spare, from: river, to: tank, maxFlow: 60, kwhPerM3: 1}");

    private String text = "";
    private Rig rig;

    private void start(String site, String rules, double hours) {
        text = site.replace("node: tank", "node: tank, profile: " + Collections.nCopies(24, 50))
                + "tariffs: {grid: {'00:00': 0.1}}\nrules: {" + rules + "}\n";
        rig = new Rig(Samples.site("town", text, SiteClock.WALL));
        report(hours, 0, 500);
    }

    private void report(double hours, double flow, double volume) {
        rig.at(hours).send(new SensorReading("town", "pump", rig.wall, flow, "m3/h", Quality.GOOD));
        rig.read(volume).at(hours + 0.017).tick().at(hours);
        assertThat(rig.faults).isEmpty();
    }

    private void pump(int from, int to, double flow) {
        IntStream.rangeClosed(from + 1, to).forEach(hours -> report(hours, flow, 500 + hours % 2));
    }

    private PlanRules rules(int steps) {
        NetworkFile file = ((NetworkSite) Kinds.ALL.read("town.yaml", text, Attachments.among(List.of()))).file();
        SiteContext context = new SiteContext(new StateTransaction(rig.state), file.settings(), rig.wall, true);
        return new SiteRules(file, context).terms(steps).rules();
    }

    private String standing() {
        return rig.status().getRules().get(0).getText();
    }

    @Test
    void todayGetsWhatIsLeftAndTomorrowItsShare() {
        start(Samples.SITE, "sources: [{id: well, perDay: 2000}]", 0);
        pump(0, 6, 100);
        rig.restart();
        assertThat(rules(24).allowances())
                .extracting(PlanRules.Allowance::span, one -> Math.round(one.cubicMetres()))
                .containsExactly(tuple(new Span(-360, 1080), 1980L - 600), tuple(new Span(1080, 2520), 1980L / 4));
        assertThat(rules(9).allowances().get(0).cubicMetres()).isCloseTo(1380 / 2.0, within(1e-6));
        assertThat(standing()).isEqualTo("600 m3 of 2000 m3 taken today");
    }

    @Test
    void aDecisionWithinACycleCountsWhatThatCycleHasTaken() {
        start(Samples.SITE, "sources: [{id: well, perDay: 2000}]", 0);
        pump(0, 1, 100);
        report(1.5, 100, 520);
        assertThat(rules(24).allowances().get(0).cubicMetres()).isCloseTo(1980 - 150, within(1e-6));
    }

    @Test
    void hoursThatWereNotCountedTakeTheirEvenShareAndAreToldApart() {
        start(Samples.SITE, "sources: [{id: well, perDay: 2400}]", 6);
        pump(6, 8, 150);
        assertThat(standing())
                .isEqualTo("300 m3 of 2400 m3 taken today, and 600 m3 assumed for the time that was not counted");
        assertThat(rules(24).allowances().get(0).cubicMetres()).isCloseTo(0.99 * 2400 - 900, within(1e-6));
    }

    /** The hours are those from the rig's start to the local midnight at which the clocks are about to change. */
    @ParameterizedTest
    @CsvSource({"647, 23", "5686, 25"})
    void aDayOnWhichTheClocksChangeIsCountedWhole(int midnight, int hours) {
        start(Samples.SITE + "timeZone: Europe/Rome\n", "sources: [{id: well, perDay: 2250}]", midnight);
        assertThat(rules(24).allowances().get(0).span()).isEqualTo(new Span(0, 60 * hours));
        pump(midnight, midnight + hours - 1, 90);
        assertThat(standing()).startsWith(90 * (hours - 1) + " m3 of 2250");
        pump(midnight + hours - 1, midnight + hours, 90);
        assertThat(standing()).isEqualTo("0 m3 of 2250 m3 taken today");
        assertThat(rig.alerts("rule-broken")).isEmpty();
    }

    @Test
    void aBrokenDailyLimitRaisesOneAlertThatTheNextDayClears() {
        start(Samples.SITE, "sources: [{id: well, perDay: 1000}]", 0);
        pump(0, 25, 60);
        assertThat(rig.alerts("rule-broken"))
                .extracting(Alert::getState, Alert::getTime)
                .containsExactly(tuple(AlertState.RAISED, hour(17)), tuple(AlertState.CLEARED, hour(25)));
        assertThat(rig.alerts("rule-broken").get(0).getMessage())
                .contains("daily limit of well", "1020 m3 on 2026-03-02", "20 m3 too much", "Raise the limit");
    }

    @Test
    void aYearIsPacedWhileAnotherSourceCanMakeUpTheRest() {
        String limit =
                "sources: [{id: well, perYear: 9000, yearStarts: 03-12, taken: {volume: 4000, before: 2026-03-02}}]";
        start(TWO_SOURCES, limit, 0);
        assertThat(rules(24).allowances().get(0).cubicMetres()).isCloseTo(500, within(1e-6));
        pump(0, 24, 5);
        assertThat(rules(24).allowances().get(0).cubicMetres()).isCloseTo(4880 / 9.0, within(1e-6));
        assertThat(rig.alerts("rule-at-risk")).isEmpty();
    }

    @Test
    void aDayOfHighDemandGetsMoreOfTheYear() {
        start(TWO_SOURCES.replace("60", "600"), "sources: [{id: well, perYear: 365000}]", 0);
        pump(0, 23, 40);
        double usual = rules(25).allowances().get(1).cubicMetres();
        rig.send(new DemandForecast(
                "town", "homes", hour(23), hour(23), 60, "m3/h", Collections.nCopies(48, 75.0), List.of()));
        assertThat(rules(25).allowances().get(1).cubicMetres() / usual).isCloseTo(1.5, within(0.01));
    }

    @Test
    void aDayBorrowsWhatOnlyThisSourceCanGiveAndSaysThatTheYearWillNotLast() {
        String limit =
                "sources: [{id: well, perYear: 9000, yearStarts: 03-12, taken: {volume: 4000, before: 2026-03-02}}]";
        start(TWO_SOURCES.replace("60", "10"), limit, 0);
        assertThat(rules(24).allowances().get(0).cubicMetres()).isCloseTo(1.1 * 24 * (50 - 10), within(1e-6));
        assertThat(rig.alerts("rule-at-risk"))
                .singleElement()
                .extracting(Alert::getMessage)
                .asString()
                .contains("yearly limit of well", "9600 m3 more before 2026-03-12", "5000 m3 are left");
    }

    @Test
    void aNewLicenceYearStartsFromNothing() {
        start(
                TWO_SOURCES,
                "sources: [{id: well, perYear: 365000, yearStarts: 03-03, taken: {volume: 365000, before: 2026-03-02}}]",
                0);
        assertThat(rules(48).allowances())
                .extracting(one -> Math.round(one.cubicMetres()))
                .containsExactly(0L, 1000L);
        pump(0, 26, 10);
        assertThat(standing()).isEqualTo("20 m3 of 365000 m3 taken since 2026-03-03");
        assertThat(rig.alerts("rule-broken"))
                .extracting(Alert::getState)
                .containsExactly(AlertState.RAISED, AlertState.CLEARED);
    }

    @Test
    void aTurnoverIsAskedForUntilItIsMetAndAShortDayIsNamed() {
        start(Samples.SITE, "turnover: [{tank: tank, percent: 20}]", 0);
        IntStream.rangeClosed(1, 12).forEach(hours -> report(hours, 55, 500 + 5 * hours));
        assertThat(rules(12).turnovers())
                .containsExactly(
                        new PlanRules.Turnover("turnover of tank", "tank", new Span(-720, 720), 200, 500.0, 560.0));
        IntStream.rangeClosed(13, 24).forEach(hours -> report(hours, 55, 500 + 5 * hours));
        assertThat(rig.alerts("rule-broken").get(0).getMessage()).contains("turned over 120 m3", "80 m3 too little");
        IntStream.rangeClosed(1, 5).forEach(hours -> report(24 + hours, 0, 620 - 50 * hours));
        assertThat(rules(12).turnovers()).isEmpty();
        assertThat(rig.alerts("rule-broken")).extracting(Alert::getTime).containsExactly(hour(24), hour(28));
    }

    @Test
    void aDayThatWasNotWatchedWholeIsNotJudged() {
        start(Samples.SITE, "turnover: [{tank: tank, volume: 200}]", 18);
        assertThat(rules(6).turnovers().get(0).cubicMetres()).isCloseTo(200 / 4.0, within(1e-6));
        pump(18, 25, 50);
        assertThat(rig.alerts("rule-broken")).isEmpty();
    }

    @Test
    void adviceForALinkWithoutAMeterIsNotCountedAsWaterTaken() {
        Rig advising = Rig.town(Samples.SITE + "rules: {sources: [{id: well, perDay: 2400}]}");
        IntStream.rangeClosed(0, 2)
                .forEach(hours -> advising.at(hours).read(300 + hours).solveAll());
        assertThat(advising.status().getRules().get(0).getText())
                .startsWith("0 m3 of 2400 m3 taken today, and 200 m3 assumed");
    }

    @Test
    void aPumpThatRunsAllTheSameBreaksItsHoursAndTheLimitOnPower() {
        start(
                Samples.SITE,
                "barredHours: [{link: pump, hours: '02:00-04:00'}],"
                        + " powerLimits: [{kilowatts: 30, from: 2026-03-02T03:00, until: 2026-03-02T04:00}]",
                0);
        pump(0, 5, 80);
        assertThat(rig.alerts("rule-broken")).hasSize(4);
        assertThat(rig.alerts("rule-broken").get(0).getMessage())
                .contains("barred hours of pump", "carried 80 m3 from 2026-03-02 02:00 until 2026-03-02 03:00");
        assertThat(rig.alerts("rule-broken").get(1).getMessage())
                .contains("power limit of the site", "40 kW", "10 kW too much");
    }

    @Test
    void aLimitOnOneMeterTakesItsLinksAndItsOtherLoad() {
        start(
                TWO_SOURCES + "meters: [{id: works, links: [pump], otherLoad: 12}]\n",
                "powerLimits: [{kilowatts: 30, meter: works, from: 2026-03-02T01:30, until: 2026-03-02T04:00},"
                        + " {kilowatts: 50, from: 2026-03-02, until: 2026-03-03}]",
                0);
        assertThat(rules(2).powerCaps())
                .containsExactly(
                        new PlanRules.PowerCap(
                                "power limit of meter works",
                                List.of("pump"),
                                List.of(12.0, 12.0),
                                new Span(90, 240),
                                30),
                        new PlanRules.PowerCap(
                                "power limit of the site",
                                List.of("pump", "spare"),
                                List.of(12.0, 12.0),
                                new Span(0, 1440),
                                50));
    }

    @Test
    void aTankThatComesBackNearlyEmptyTeachesTheBalanceNothing() {
        start(Samples.SITE, "outages: [{asset: tank, from: 2026-03-02T04:00, until: 2026-03-02T10:00}]", 0);
        List<Double> learnt = new ArrayList<>();
        for (int hours = 1; hours <= 14; hours++) {
            report(hours, 50, hours <= 4 ? 500 : hours < 10 ? 0 : 120);
            BalancedDemands balanced = (BalancedDemands) rig.state.get("kind/balance");
            learnt.addAll(balanced.getDemands().values());
            if (hours == 7) {
                assertThat(rig.status().getQuantities().get(0).getValue()).isNull();
            }
        }
        assertThat(learnt)
                .hasSizeGreaterThan(9)
                .allSatisfy(flow -> assertThat(flow).isCloseTo(50, within(1e-6)));
        assertThat(rig.alerts("outside-limits")).isEmpty();
        assertThat(rig.status().getQuantities().get(0).getValue()).isEqualTo(120);
    }
}
