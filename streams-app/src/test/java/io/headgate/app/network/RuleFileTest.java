package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.app.input.BadInputException;
import io.headgate.app.site.layout.TimeSpan;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RuleFileTest {
    private static RuleFile read(String site, String rules) {
        return ((NetworkSite) RuledTown.read(site, rules)).file().rules();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            source: [] | Did you mean "sources"
            sources: [{id: source-wel, perDay: 1}] | Did you mean "source-well"
            sources: [{id: source-well}] | Give perDay, perYear or both
            sources: [{id: source-well, perDay: -1}] | Use a number from 0
            sources: [{id: source-well, perDay: 1}, {id: source-well, perYear: 9}] | has this rule twice
            sources: [{id: source-well, perDay: 1, yearStarts: 04-01}] | no effect without perYear
            sources: [{id: source-well, perYear: 1, yearStarts: 02-29}] | not a day of every year
            sources: [{id: source-well, perYear: 1, taken: {volume: 1, before: July}}] | is not a date
            barredHours: [{link: pump-lift}] | does not say when
            barredHours: [{link: pump-lift, hours: '25:00-26:00'}] | not a span of hours
            barredHours: [{link: tank-hill, days: sun}] | has no link "tank-hill"
            turnover: [{tank: tank-hill}] | needs one amount
            turnover: [{tank: tank-hill, percent: 95}] | limits are 750 m3 apart
            turnover: [{tank: main, volume: 5}] | has no tank "main"
            outages: [{asset: pump-lif, from: 2026-03-02, until: 2026-03-03}] | Did you mean "pump-lift"
            outages: [{asset: main, from: 2026-03-02, until: 2026-03-02}] | until is not after from
            outages: [{asset: main, from: 02/03/2026, until: 2026-03-04}] | is not a time
            powerLimits: [{kilowatts: 5, meter: shed, from: 2026-03-02, until: 2026-03-03}] | has no meter "shed"
            """)
    void aWrongRuleIsRefusedAtItsLine(String rules, String message) {
        assertThatThrownBy(() -> read(RuledTown.FLOWS, rules))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith("town.yaml:" + (RuledTown.FLOWS.lines().count() + 1))
                .hasMessageContaining(message);
    }

    @Test
    void whatNoPlanCouldDoIsRefused() {
        String outage = "outages: [{asset: %s, from: 2026-03-02, until: 2026-03-03}]";
        assertThatThrownBy(() -> read(
                        RuledTown.FLOWS.replace("maxFlow: 150", "minFlow: 5, maxFlow: 150"), outage.formatted("main")))
                .hasMessageContaining("do not let it stop");
        assertThatThrownBy(() -> read(
                        RuledTown.FLOWS.replace(
                                "maxVolume: 800,", "maxVolume: 800, parts: [{id: east, maxVolume: 800}],"),
                        outage.formatted("east")))
                .hasMessageContaining("is a part of \"tank-hill\"");
        assertThatThrownBy(
                        () -> read(RuledTown.MODELLED.replace("0.6, onOff: {}", "0.6"), outage.formatted("pump-spare")))
                .hasMessageContaining("is not steered");
        assertThatThrownBy(() ->
                        read(RuledTown.MODELLED.replace("source-river", "river"), "sources: [{id: river, perDay: 1}]"))
                .hasMessageContaining("has no reservoir");
    }

    @Test
    void aPercentageHoldsForEachPartOfAModelledTank() {
        assertThat(read(RuledTown.MODELLED, "turnover: [{tank: tank-hill-zone, percent: 50}]")
                        .turnovers())
                .containsOnlyKeys("tank-hill", "tank-crest")
                .hasEntrySatisfying("tank-crest", volume -> assertThat(volume).isBetween(461.8, 461.9));
    }

    @ParameterizedTest
    @CsvSource({
        "2026-03-22, 2026-03-22T00:30:00Z, 2026-03-22T01:30:00Z, 1",
        "2026-03-29, 2026-03-29T00:30:00Z, 2026-03-29T01:00:00Z, 0.5",
        "2026-10-25, 2026-10-24T23:30:00Z, 2026-10-25T00:30:00Z, 1.5"
    })
    void barredHoursGoByTheClockWhenItChanges(LocalDate day, Instant from, Instant until, double hours) {
        ZoneId rome = ZoneId.of("Europe/Rome");
        List<TimeSpan> barred = read(RuledTown.FLOWS, "barredHours: [{link: main, days: sun, hours: '01:30-02:30'}]")
                .barredHours()
                .get(0)
                .within(new LocalDays(rome).span(day), rome);
        assertThat(barred).first().isEqualTo(new TimeSpan(from, until));
        assertThat(barred.stream().mapToDouble(TimeSpan::hours).sum()).isEqualTo(hours);
    }
}
