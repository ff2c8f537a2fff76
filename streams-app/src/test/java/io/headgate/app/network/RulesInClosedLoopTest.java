package io.headgate.app.network;

import static io.headgate.app.network.RuledTown.CREST;
import static io.headgate.app.network.RuledTown.HILL;
import static io.headgate.app.network.RuledTown.LIFT;
import static io.headgate.app.network.RuledTown.SPARE;
import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.schemas.Alert;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each rule is measured on the plant, beside the same run without it. */
class RulesInClosedLoopTest {
    enum Planner {
        FLOWS(RuledTown.FLOWS, 150),
        MODELLED(RuledTown.MODELLED, 230);

        final String site;
        final double reserve;

        Planner(String site, double reserve) {
            this.site = site;
            this.reserve = reserve;
        }
    }

    private static final Map<Planner, RuledTown> FREE = new EnumMap<>(Planner.class);

    private static RuledTown free(Planner planner) {
        return FREE.computeIfAbsent(planner, any -> new RuledTown(planner.site, "").until(48));
    }

    private static void assertServed(Planner planner, RuledTown town, int hours) {
        assertThat(town.rig.faults).isEmpty();
        assertThat(town.troubles()).as("%s", town).isEmpty();
        assertThat(town.unmet()).as("%s", town).isLessThan(0.01);
        assertThat(town.volumes(HILL, 0, hours).getMin()).as("%s", town).isGreaterThan(0.9 * planner.reserve);
    }

    @ParameterizedTest
    @EnumSource
    void aDailyLimitSendsTheRestToTheDearSource(Planner planner) {
        RuledTown town = new RuledTown(planner.site, "sources: [{id: source-well, perDay: 1000}]").until(48);
        assertServed(planner, town, 48);
        for (int day = 0; day < 48; day += 24) {
            assertThat(free(planner).pumped(LIFT, day, day + 24)).isGreaterThan(1050);
            assertThat(town.pumped(LIFT, day, day + 24)).as("%s", town).isBetween(800.0, 1000.0);
        }
    }

    @ParameterizedTest
    @EnumSource
    void theRestOfAYearsLimitIsSpreadOverItsLastDays(Planner planner) {
        RuledTown town = new RuledTown(
                        planner.site,
                        "sources: [{id: source-well, perYear: 500000, yearStarts: 03-04,"
                                + " taken: {volume: 498200, before: 2026-03-02}}]")
                .until(48);
        assertServed(planner, town, 48);
        assertThat(free(planner).pumped(LIFT, 0, 48)).isGreaterThan(2200);
        assertThat(town.pumped(LIFT, 0, 24)).as("%s", town).isBetween(700.0, 950.0);
        assertThat(town.pumped(LIFT, 0, 48)).as("%s", town).isBetween(1500.0, 1800.0);
    }

    @ParameterizedTest
    @EnumSource
    void aPumpStandsInItsBarredHoursOnTheirDaysAlone(Planner planner) {
        RuledTown town = new RuledTown(
                        planner.site, "barredHours: [{link: pump-lift, days: mon, hours: '01:00-06:00'}]")
                .until(30);
        assertServed(planner, town, 30);
        assertThat(free(planner).pumped(LIFT, 1, 6)).isGreaterThan(400);
        assertThat(town.pumped(LIFT, 1, 6)).isZero();
        assertThat(town.pumped(LIFT, 25, 30)).isGreaterThan(400);
    }

    @ParameterizedTest
    @EnumSource
    void aTankTurnsOverEachDay(Planner planner) {
        int volume = planner == Planner.FLOWS ? 520 : 650;
        RuledTown town = new RuledTown(planner.site, "turnover: [{tank: tank-hill, volume: " + volume + "}]").until(48);
        assertServed(planner, town, 48);
        assertThat(Math.min(free(planner).swing(HILL, 0, 24), free(planner).swing(HILL, 24, 48)))
                .isLessThan(0.9 * volume);
        for (int day = 0; day < 48; day += 24) {
            assertThat(town.swing(HILL, day, day + 24)).as("%s", town).isGreaterThanOrEqualTo(volume);
        }
    }

    @ParameterizedTest
    @EnumSource
    void theTanksAreFilledAheadOfAnOutageOfBothPumps(Planner planner) {
        RuledTown town = new RuledTown(planner.site, "").until(1);
        for (String pump : List.of(LIFT, SPARE)) {
            town.rig.send(Samples.command("town", CommandAction.OUTAGE)
                    .setAsset(pump)
                    .setFrom(Rig.hour(16))
                    .setUntil(Rig.hour(31))
                    .build());
        }
        town.answer().until(33);
        assertServed(planner, town, 33);
        assertThat(free(planner).pumped(LIFT, 16, 31)).isGreaterThan(800);
        assertThat(town.pumped(LIFT, 16, 31) + town.pumped(SPARE, 16, 31)).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void aTankThatIsOutKeepsItsWaterWhateverItsGaugeSays(Planner planner) {
        RuledTown town = new RuledTown(
                planner.site, "outages: [{asset: tank-crest, from: 2026-03-02T06:00, until: 2026-03-02T22:00}]");
        town.wire = record -> {
            if (!(record instanceof SensorReading reading) || !reading.getTag().equals(CREST)) {
                return record;
            }
            long hour = Duration.between(Rig.START, reading.getTime()).toHours();
            SensorReading.Builder shown = SensorReading.newBuilder(reading);
            if (hour <= 6 || hour >= 22) {
                return reading;
            }
            return hour > 14 ? null : (hour > 11 ? shown.setQuality(Quality.BAD) : shown.setValue(0.0)).build();
        };
        town.until(26);
        assertServed(planner, town, 26);
        assertThat(free(planner).swing(CREST, 6, 22)).isGreaterThan(200);
        assertThat(town.swing(CREST, 6, 22)).isLessThan(0.01);
        assertThat(town.swing(CREST, 22, 26)).isGreaterThan(10);
    }

    @ParameterizedTest
    @EnumSource
    void theSiteStaysUnderAPowerInEveryMinuteThatItIsAskedTo(Planner planner) {
        RuledTown town = new RuledTown(planner.site, "").until(1);
        town.rig.send(Samples.command("town", CommandAction.LIMIT_POWER)
                .setValue(20.0)
                .setFrom(Rig.hour(2))
                .setUntil(Rig.hour(6))
                .build());
        town.answer().until(12);
        assertServed(planner, town, 12);
        assertThat(free(planner).greatestKilowatts(2, 6)).isGreaterThan(30);
        assertThat(town.greatestKilowatts(2, 6)).isLessThanOrEqualTo(20);
        assertThat(town.greatestKilowatts(6, 12)).isGreaterThan(30);
    }

    @ParameterizedTest
    @EnumSource
    void aTurnoverThatCannotBeMetIsNamedAheadAndAfterwards(Planner planner) {

        RuledTown town = new RuledTown(planner.site, "turnover: [{tank: tank-hill, percent: 93}]").until(25);
        assertThat(town.rig.alerts("rule-unmet").get(0).getMessage())
                .startsWith("The turnover of tank-hill cannot be met: ")
                .containsPattern("\\d m3")
                .contains("Ask for less");
        assertThat(town.rig.alerts("rule-broken"))
                .singleElement()
                .extracting(Alert::getMessage)
                .asString()
                .contains("on 2026-03-02 the tank turned over " + Math.round(town.swing(HILL, 0, 24)) + " m3");
    }

    @ParameterizedTest
    @EnumSource
    void limitsThatLeaveTooLittleForTheCustomersAreNamed(Planner planner) {
        RuledTown town = new RuledTown(
                        planner.site, "sources: [{id: source-well, perDay: 200}, {id: source-river, perDay: 100}]")
                .until(24);
        assertThat(town.rig.alerts("rule-unmet"))
                .as("%s", town)
                .anyMatch(alert ->
                        alert.getMessage().matches("The daily limit of source-\\w+ cannot be met: .*\\d m3.*"));
        assertThat(town.rig.alerts("fallback")).isEmpty();
    }
}
