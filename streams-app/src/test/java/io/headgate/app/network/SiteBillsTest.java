package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.input.Attachment;
import io.headgate.app.input.Attachments;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteDefinitions;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.loop.Event;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.site.state.StateTransaction;
import io.headgate.app.site.state.Transition;
import io.headgate.app.stored.Move;
import io.headgate.app.stored.PumpState;
import io.headgate.app.stream.StoredFormat;
import io.headgate.app.tariff.Load;
import io.headgate.app.terms.MeterOutlook;
import io.headgate.app.terms.PlanRules;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SiteBillsTest {
    /** Two pumps of 100 kW. */
    private static final String SITE = """
            id: town
            kind: network
            mode: automatic
            operation: {expectSink: false}
            sources: [well]
            tanks:
              - {id: tank, maxVolume: 1000}
            links:
              - {id: a, from: well, to: tank, maxFlow: 200, kwhPerM3: 0.5, runTag: a.run, onOff: {}}
              - {id: b, from: well, to: tank, maxFlow: 200, kwhPerM3: 0.5, onOff: {}}
            demands:
              - {id: homes, node: tank}
            tariffs:
              grid: {energy: {tiers: [{upTo: 60, price: 0.1}, {price: 0.3}]}, demand: 30, fixed: 7}
            """;

    private Rig rig;
    private NetworkFile file;

    private void start(String text) {
        rig = new Rig(Samples.site("town", text, SiteClock.WALL));
        file = NetworkFile.read(Documents.parse("town.yaml", text), Attachments.NONE);
    }

    /** Runs something at so many minutes after the start, on the state that the site's readings have left. */
    private <T> T at(int minute, Function<SiteContext, T> work) {
        StateTransaction transaction = new StateTransaction(rig.state);
        T result = work.apply(new SiteContext(transaction, file.settings(), time(minute), true));
        Transition.apply(transaction.finish().changes(), rig.state);
        return result;
    }

    private static Instant time(int minute) {
        return Rig.START.plusSeconds(60L * minute);
    }

    private void read(String tag, int minute, double value, String unit) {
        rig.wall = time(minute);
        rig.step(new Event.Received(
                new SensorReading("town", tag, rig.wall, value, unit, Quality.GOOD), rig.wall, true));
    }

    private void order(String link, int from, int to) {
        List<Move> moves = List.of(new Move(time(-1), 0.0), new Move(time(from), 1.0), new Move(time(to), 0.0));
        at(0, context -> {
            new Pumps(file, context).save(file.links().get(link).link(), new PumpState(200.0, 0.5, 200.0, 0.5, moves));
            return link;
        });
    }

    private SiteBills.Booked book(int minute, double a, double b) {
        return at(minute, context -> new SiteBills(file, context).book(Map.of("a", a, "b", b)))
                .orElseThrow();
    }

    private MeterOutlook outlook(int minute) {
        return at(minute, context -> new SiteBills(file, context).outlooks(24)).get(0);
    }

    @ParameterizedTest
    @CsvSource({"0, 220", "30, 110", "25, 146.667"})
    void thePeakIsThatOfTheOrderedRunsAtTheMeteredEnergy(int startOfSecond, double peak) {
        start(SITE);
        order("a", 0, 30);
        order("b", startOfSecond, startOfSecond + 30);

        SiteBills.Booked booked = book(60, 55, 55);

        assertThat(booked.peakKilowatts()).isCloseTo(peak, within(0.001));
        assertThat(booked.step().demand()).isCloseTo(30 * peak, within(0.1));
        assertThat(booked.step().energy()).isCloseTo(60 * 0.1 + 50 * 0.3, within(1e-9));
        assertThat(booked.timed()).isTrue();
        assertThat(booked.whole()).isFalse();
    }

    @Test
    void runsThatNothingShowsAreTakenToCoincideAndAnOrderThatCannotExplainTheEnergyIsNotBelieved() {
        start(SITE);
        order("a", 0, 1);
        order("b", 50, 51);

        SiteBills.Booked booked = book(60, 50, 50);

        assertThat(booked.peakKilowatts()).isCloseTo(200, within(1e-6));
        assertThat(booked.timed()).isFalse();
        assertThat(rig.status().getAlerts()).anyMatch(alert -> alert.getCode().equals("peak-assumed"));
    }

    @Test
    void inAdvisoryModeARunContactAndAFinePowerMeterShowTheRuns() {
        start(SITE.replace("automatic", "advisory"));
        read("a.run", 0, 0, "status");
        for (int minute = 0; minute <= 60; minute++) {
            read("b.power", minute, minute > 0 && minute <= 20 ? 90 : 0, "kW");
            if (minute == 15 || minute == 45) {
                read("a.run", minute, minute == 15 ? 1 : 0, "status");
            }
        }

        SiteBills.Booked booked = book(60, 50, Double.NaN);

        assertThat(booked.peakKilowatts()).isCloseTo(100 + 90 / 3.0, within(1e-6));
        assertThat(booked.timed()).isTrue();
    }

    @Test
    void aMetersOwnReadingsSetItsPeakAndTeachItsOtherLoad() {
        start(SITE + "meters: [{id: works, links: [a, b], powerTag: main, solar: 10}]");
        order("a", 0, 30);
        order("b", 30, 60);
        IntStream.rangeClosed(0, 4).forEach(quarter -> read("main", 15 * quarter, quarter == 2 ? 180 : 100, "kW"));

        assertThat(book(60, 50, 50).peakKilowatts()).isCloseTo(180, within(1e-6));
        assertThat(outlook(60).otherKilowatts()).allMatch(other -> Math.abs(other - 20) < 1e-6);
    }

    @Test
    void aPlanKnowsThePaidPeakTheTierAndWhatWasDrawnSinceTheCycleBegan() {
        start(SITE + "meters: [{id: works, links: [a, b], otherLoad: 20, maxKilowatts: 150, peaks: {2026-03: 130}}]");
        order("a", 0, 80);
        order("b", 60, 80);
        assertThat(outlook(0).peaks().get(0).paidKilowatts()).isEqualTo(130);
        assertThat(outlook(0).peaks().get(0).pricePerKilowatt()).isCloseTo(30.0 / 30, within(1e-9));
        assertThat(at(0, context -> context.byStep(1, (from, to) -> context.price("grid", from, to)))
                        .get(0))
                .isCloseTo(0.1, within(1e-9));

        book(60, 100, 0);
        rig.restart();

        assertThat(at(60, context -> context.byStep(1, (from, to) -> context.price("grid", from, to)))
                        .get(0))
                .isCloseTo(0.3, within(1e-9));
        assertThat(outlook(60).peaks().get(0).paidKilowatts()).isEqualTo(130);
        assertThat(outlook(80).peaks().get(0).paidKilowatts()).isCloseTo(220, within(1e-9));
        assertThat(outlook(80).peaks().get(0).drawnKwh()).isCloseTo(220 / 12.0, within(1e-9));
        List<PlanRules.PowerCap> limits = at(60, context -> new SiteBills(file, context).limits(2));
        assertThat(limits)
                .extracting(PlanRules.PowerCap::kilowatts, PlanRules.PowerCap::otherKilowatts)
                .containsExactly(tuple(150.0, List.of(20.0, 20.0)));
    }

    @Test
    void aSiteWithATariffFileRemembersThePeakOfItsRealRunsThroughRestarts() {
        String text = SITE.replaceFirst("grid: .*", "grid: {file: rate.csv}")
                .replace("runTag: a.run, ", "")
                .replace("node: tank}", "node: tank, typicalFlow: 130}");
        Attachments files = Attachments.among(List.of(Attachment.of("rate.csv", """
      utility,type,name,month_start,month_end,hour_start,hour_end,weekday_start,weekday_end,charge
      electric,energy,,1,12,0,3,0,6,0.05
      electric,energy,,1,12,3,24,0,6,0.2
      electric,demand,most,1,12,0,24,0,6,1
      """)));
        Site site = Kinds.ALL.read("town.yaml", text, files);
        rig = new Rig(SiteDefinitions.of(site, text, "town.yaml", SiteClock.WALL));
        Plant plant = site.simulate(1);

        for (int hour = 0; hour <= 8; hour++) {
            rig.cycle(plant, hour, record -> record);
            rig.state.replaceAll((key, part) -> StoredFormat.decode(StoredFormat.encode(part)));
            rig.restart();
        }

        double[] kilowatts = new double[8 * 4];
        for (int second = 0; second < 8 * 3_600; second += 10) {
            Instant time = Rig.START.plusSeconds(second + 5L);
            for (String pump : List.of("a", "b")) {
                kilowatts[second / 900] += rig.all(SetPoint.class).stream()
                        .filter(point -> point.getAsset().equals(pump)
                                && !point.getValidFrom().isAfter(time))
                        .reduce((earlier, later) -> later)
                        .map(point -> 0.5 * point.getValue() / 90)
                        .orElse(0.0);
            }
        }
        Node peak = rig.request()
                .get("inputs")
                .get("terms")
                .get("meters")
                .items()
                .get(0)
                .get("peaks")
                .items()
                .get(0);
        assertThat(rig.faults).isEmpty();
        assertThat(peak.get("paidKilowatts").number())
                .isPositive()
                .isCloseTo(DoubleStream.of(kilowatts).max().orElseThrow(), within(2.0));
    }

    @Test
    void aSecondLoadIsBilledWithTheSameOtherLoadAndLeavesTheRealBillAlone() {
        start(SITE + "meters: [{id: works, links: [a, b], otherLoad: 20}]");
        order("a", 0, 60);
        book(60, 100, 0);
        Load both = Load.steady(time(0), time(60), 100);

        Optional<SiteBills.Booked> other = at(
                60,
                context -> new SiteBills(file, context)
                        .book("baseline", Map.of("a", both, "b", both), Map.of("a", 100.0, "b", 0.0)));

        assertThat(other.orElseThrow().period().demand()).isCloseTo(30 * 220, within(1e-6));
        assertThat(outlook(60).peaks().get(0).paidKilowatts()).isCloseTo(120, within(1e-9));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            [{id: m, links: [c]}] | there is no link "c"
            [{id: m, links: [a]}, {id: n, links: [a]}] | already behind a meter
            [{id: m, tariff: night, links: [a]}] | has the tariff "grid", and its meter has "night"
            [{id: m, links: [a], peaks: {july: 3}}] | "july" is not a month
            [{id: m, links: [a], powerTag: a.power}] | belongs to another asset too
            """)
    void aWrongMeterIsRefused(String meters, String cause) {
        assertThatThrownBy(() -> start(SITE + "meters: " + meters))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(cause);
    }
}
