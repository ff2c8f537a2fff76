package io.headgate.app.network;

import static io.headgate.app.Rig.START;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.input.Node;
import io.headgate.schemas.Alert;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.Kpi;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.Origin;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.Quality;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SolveResult;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NetworkSiteTest {
    private static final String WITH_JUNCTION = Samples.SITE
            .replace("links:", "junctions: [tee]\nlinks:\n  - {id: outlet, from: tank, to: tee, maxFlow: 70}")
            .replace("node: tank", "node: tee");

    @ParameterizedTest
    @CsvSource({
        "pump, 0, -1, '\"pump\" is -1 at step 0, outside 0 to 200 m3/h'",
        "pump, 9, 201, '\"pump\" is 201 at step 9'",
        "pump, 3, NaN, '\"pump\" is NaN at step 3'",
        "outlet, 0, 49, 'junction \"tee\" is out of balance by -1 m3/h at step 0'",
        "outlet, 5, 60, 'junction \"tee\" is out of balance by 10 m3/h at step 5'"
    })
    void aPlanThatBreaksALimitOrABalanceIsNotPublished(String link, int step, double flow, String fault) {
        Rig rig = Rig.town(WITH_JUNCTION).read(400);

        rig.send(tampered(rig.answer(), link, step, flow));

        assertThat(rig.all(SetPoint.class)).extracting(SetPoint::getOrigin).containsOnly(Origin.FALLBACK);
        assertThat(rig.last(Alert.class).getMessage()).contains(fault);
        assertThat(rig.all(Schedule.class)).isEmpty();
    }

    @Test
    void aPlanWithoutALinkIsNotPublished() {
        Rig rig = Rig.town(Samples.SITE).read(400);

        rig.send(SolveResult.newBuilder(rig.answer()).setSeries(List.of()).build());

        assertThat(rig.last(SetPoint.class).getReason()).contains("0 flows for \"pump\" where 24 are needed");
    }

    @Test
    void aPlanThatNeedlesslyOverflowsATankIsNotPublished() {
        Rig rig = Rig.town(Samples.SITE).read(940);

        rig.send(tampered(rig.answer(), "pump", 0, 200));

        assertThat(rig.last(SetPoint.class).getReason()).contains("takes tank \"tank\" to 1090 m3");
    }

    @Test
    void aLargeTanksUnavoidableBreachDoesNotExcuseASmallTanksNeedlessOne() {
        String site = Samples.SITE.replace("tanks:", "tanks:\n  - {id: lake, minVolume: 50000, maxVolume: 100000}");
        Rig honest = Rig.town(site);
        Rig careless = Rig.town(site);
        for (Rig rig : List.of(honest, careless)) {
            rig.send(new SensorReading("town", "lake", rig.wall, 40_000.0, "m3", Quality.GOOD))
                    .read(940);
        }

        honest.solve();
        careless.send(tampered(careless.answer(), "pump", 0, 200));

        assertThat(honest.last(SetPoint.class).getOrigin()).isEqualTo(Origin.SOLVER);
        assertThat(careless.last(SetPoint.class).getReason()).contains("takes tank \"tank\" to 1090 m3");
    }

    @Test
    void aTankThatCannotRecoverInOneStepIsRefilledAtFullFlowWithAnAlert() {
        Rig rig = Rig.town(Samples.SITE.replace("maxFlow: 200", "maxFlow: 80"))
                .read(20)
                .solve();

        assertThat(rig.last(SetPoint.class).getOrigin()).isEqualTo(Origin.SOLVER);
        assertThat(rig.last(SetPoint.class).getValue()).isCloseTo(80, within(0.05));
        assertThat(rig.alerts("outside-limits")).hasSize(1);
        assertThat(rig.alerts("breach-ahead")).hasSize(1);
    }

    @Test
    void aJunctionThatCannotBeSuppliedIsNamedWithTheStepAndTheShortfall() {
        Rig rig = Rig.town(WITH_JUNCTION)
                .send(new DemandForecast(
                        "town", "homes", START, START.plusSeconds(3 * 3_600), 60, "m3/h", List.of(95.0), List.of()));

        rig.read(400).solve();

        assertThat(rig.last(Alert.class).getMessage())
                .contains("junction \"tee\" cannot be supplied at step 3", "25 m3/h short", "\"outlet\"");
    }

    @Test
    void anEnsembleBecomesATreeWhoseSpreadIsPublished() {
        Rig rig = Rig.town(Samples.SITE)
                .send(ensemble(40, 45, 50, 55, 60))
                .read(400)
                .solve();

        assertThat(rig.last(Schedule.class).getScenarios()).isEqualTo(5);
        PlanSeries flow = rig.last(Schedule.class).getSeries().get(0);
        assertThat(flow.getHigh().get(0)).isEqualTo(flow.getLow().get(0));
        assertThat(flow.getHigh().get(13)).isGreaterThan(flow.getLow().get(13) + 5);
    }

    @Test
    void aDemandThatHasOnlyAProfileHasNoErrorBesideAnothersEnsemble() {
        String profile = Collections.nCopies(24, 10).toString();
        Rig rig = Rig.town(Samples.SITE + "  - {id: works, node: tank, profile: " + profile + "}\n")
                .send(ensemble(40, 45, 50, 55, 60))
                .read(400);

        assertThat(rig.faults).isEmpty();
        assertThat(rig.solve().last(Schedule.class).getScenarios()).isEqualTo(5);
        assertThat(rig.request().get("inputs").get("errorSamples").get("works").items())
                .hasSize(5)
                .allSatisfy(path -> assertThat(path.numbers()).containsOnly(0.0));
    }

    @Test
    void oneImpossibleMemberShrinksTheScenariosInsteadOfCostingThePlan() {
        Rig rig = Rig.town(WITH_JUNCTION).send(ensemble(45, 50, 85)).read(400).solve();

        assertThat(rig.last(SetPoint.class).getOrigin()).isEqualTo(Origin.SOLVER);
        assertThat(rig.alerts("scenarios-shrunk"))
                .singleElement()
                .extracting(Alert::getMessage)
                .asString()
                .contains("0.5");
    }

    @Test
    void pastErrorsAgainstTheMeterBecomeTheSamplesInBoundedState() {
        Rig rig = Rig.town(Samples.SITE + "planning: {horizonSteps: 6, errorHistory: 10}");
        int partsAfterADay = 0;
        for (int hour = 0; hour <= 60; hour++) {
            rig.at(hour)
                    .send(new SensorReading("town", "homes", rig.wall, 50.0 + hour % 4, "m3/h", Quality.GOOD))
                    .read(400 + hour)
                    .solve();
            partsAfterADay = hour == 24 ? rig.state.size() : partsAfterADay;
        }

        List<Node> samples =
                rig.request().get("inputs").get("errorSamples").get("homes").items();
        assertThat(samples).hasSize(10);
        // The forecast made at hour 54 is the newest whose six steps have all been metered, at hours 55 to 60.
        assertThat(samples.get(0).numbers()).containsExactly(3, 0, 1, 2, 3, 0);
        assertThat(rig.all(Schedule.class).get(3).getScenarios()).isOne();
        assertThat(rig.last(Schedule.class).getScenarios()).isEqualTo(4);
        assertThat(rig.state).hasSize(partsAfterADay);
    }

    @Test
    void aFrozenReadingIsReplacedByTheModelAndThenLeadsToTheFallback() {
        Rig rig = Rig.town(Samples.SITE);
        for (int hour = 0; hour <= 3; hour++) {
            rig.at(hour)
                    .send(new SensorReading("town", "pump", rig.wall, 90.0, "m3/h", Quality.GOOD))
                    .read(400)
                    .solve();
        }
        rig.at(3.02).tick();

        assertThat(rig.request().get("inputs").get("volumes").get("tank").number())
                .isCloseTo(480, within(1e-9));
        assertThat(rig.alerts("stuck-reading")).hasSize(1);
        assertThat(rig.last(SetPoint.class).getReason()).contains("has been stuck since");
        assertThat(rig.at(3.5).read(530).solve().last(SetPoint.class).getOrigin())
                .isEqualTo(Origin.SOLVER);
    }

    @Test
    void aTankThatIsReallyAtRestIsNotStuck() {
        Rig rig = Rig.town(Samples.SITE);
        for (int hour = 0; hour <= 8; hour++) {
            rig.at(hour)
                    .send(new SensorReading("town", "pump", rig.wall, 50.0, "m3/h", Quality.GOOD))
                    .read(400)
                    .solve();
        }

        assertThat(rig.all(SetPoint.class))
                .hasSize(9)
                .extracting(SetPoint::getOrigin)
                .containsOnly(Origin.SOLVER);
        Map<String, Double> kpis =
                rig.last(KpiReport.class).getValues().stream().collect(Collectors.toMap(Kpi::getName, Kpi::getValue));
        assertThat(kpis.get("economic")).isCloseTo(25 * (6 * 0.05 + 2 * 0.25) / 8, within(1e-9));
        assertThat(kpis)
                .containsEntry("reserve", 50.0)
                .containsEntry("safety", 0.0)
                .containsEntry("smoothness", 0.0);
    }

    @Test
    void aLinksPlanBecomesAnotherSitesDemand() {
        Rig rig = Rig.town(Samples.SITE.replace("safeFlow: 55", "feeds: {site: region, demand: town-intake}"))
                .read(400)
                .solve();

        DemandForecast chained = rig.last(DemandForecast.class);
        assertThat(List.of(chained.getSite(), chained.getDemand())).containsExactly("region", "town-intake");
        assertThat(chained.getValues())
                .isEqualTo(rig.last(Schedule.class).getSeries().get(0).getMean());
    }

    @Test
    void theSameRequestGivesTheSamePlan() {
        Rig rig = Rig.town(Samples.SITE).send(ensemble(40, 50, 60)).read(400);

        assertThat(rig.answer().getSeries()).isEqualTo(rig.answer().getSeries());
    }

    private static DemandForecast ensemble(double... levels) {
        List<List<Double>> members = Arrays.stream(levels)
                .mapToObj(level -> Collections.nCopies(24, level))
                .toList();
        return DemandForecast.newBuilder(Samples.demand("town", START, 24))
                .setMembers(members)
                .build();
    }

    private static SolveResult tampered(SolveResult result, String link, int step, double flow) {
        SolveResult copy = SolveResult.newBuilder(result).build();
        copy.getSeries().stream()
                .filter(series -> series.getAsset().equals(link))
                .forEach(series -> series.getMean().set(step, flow));
        return copy;
    }

    @Test
    void importedMeterReadingsLetASiteWithoutAFeedDecide() {
        Rig rig =
                new Rig(Samples.site("town", Samples.SITE, SiteClock.WALL)).send(Samples.prices("town", Rig.START, 48));
        for (int hour = -72; hour < 0; hour++) {
            rig.send(new SensorReading(
                    "town",
                    "homes",
                    Rig.START.plusSeconds(3_600L * hour),
                    Math.floorMod(hour, 24) == 8 ? 90.0 : 40.0,
                    "m3/h",
                    Quality.GOOD));
        }
        rig.read(500).at(0.1).tick();
        assertThat(rig.request().get("inputs").get("forecast").get("homes").numbers())
                .hasSize(24)
                .satisfies(forecast -> {
                    assertThat(forecast[2]).isCloseTo(40, within(1.0));
                    assertThat(forecast[7]).isCloseTo(90, within(6.0));
                });
    }
}
