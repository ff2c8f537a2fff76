package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.Rig;
import io.headgate.app.SmallTown;
import io.headgate.app.cli.Cli;
import io.headgate.schemas.Alert;
import io.headgate.schemas.Schedule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LiveSavingTest {
    private static final String PRICES = """
            tariffs:
              grid: {"00:00": 0.07, "07:00": 0.19, "23:00": 0.07}
            """;
    private static final String BILL = """
            tariffs:
              grid:
                energy: [{hours: "07:00-23:00", price: 0.19}, {price: 0.07}]
                demand: [{name: any, price: 9}, {name: afternoon, hours: "12:00-18:00", price: 20}]
                fixed: 310
            """;
    private static final String FLOWS = """
            id: town
            kind: network
            mode: automatic
            sources: [well]
            tanks:
              - {id: tank, minVolume: 100, maxVolume: 1400, safetyVolume: 300}
            links:
              - {id: lead, from: well, to: tank, maxFlow: 110, kwhPerM3: 0.4, unitCost: 0.01, onOff: {}}
              - {id: lag, from: well, to: tank, maxFlow: 90, kwhPerM3: 0.5, unitCost: 0.01, onOff: {}}
            demands:
              - {id: homes, node: tank, profile: [51, 49, 48, 49, 51, 55, 60, 66, 72, 78, 84, 89, 93, 95, 96, 95, 93, 89, 84, 78, 72, 66, 60, 55]}
            planning: {branching: []}
            """;
    private static final String MODEL = ModelledTown.SITE
            .substring(0, ModelledTown.SITE.indexOf("tariffs:"))
            .replace("simulations: 150", "simulations: 40");

    @TempDir
    private Path folder;

    private static String advisory(String site) {
        return site.replace("mode: automatic", "mode: advisory");
    }

    private static String demand(int hours) {
        return IntStream.range(0, hours)
                .mapToObj(hour -> Rig.hour(hour) + "," + RunningSite.demand(hour) + "\n")
                .collect(Collectors.joining("", "time,homes (m3/h)\n", ""));
    }

    private JsonNode backtest(String site, int hours, String controllers) throws IOException {
        return backtest(site, demand(hours), hours, controllers).json().get(0).get("controllers");
    }

    private Cli backtest(String site, String history, int hours, String controllers) throws IOException {
        Files.writeString(folder.resolve("town.inp"), SmallTown.MODEL);
        return Cli.run(
                "backtest",
                Files.writeString(folder.resolve("town.yaml"), site),
                Files.writeString(folder.resolve("history.csv"), history),
                "--signal",
                "mean-starting",
                "--from",
                Rig.START,
                "--to",
                Rig.hour(hours),
                "--compare",
                controllers,
                "--json");
    }

    @ParameterizedTest
    @CsvSource({"false,false", "false,true", "true,false", "true,true"})
    void theLiveSavingIsTheBacktestsOverTheSameDaysAndARestart(boolean onModel, boolean demandCharges)
            throws IOException {
        String site = (onModel ? MODEL : FLOWS) + (demandCharges ? BILL : PRICES);

        Map<String, Double> live =
                new RunningSite(site).run(29).restart().run(19).kpis();

        JsonNode runs = backtest(site, 48, onModel ? "controls,site" : "rule,site");
        double baseline = runs.at("/0/correctedCost").asDouble();
        double saving = baseline - runs.at("/1/correctedCost").asDouble();
        // Live, the model starts each step afresh, and a pump's power is read only as the step's mean.
        Offset<Double> close = within((onModel ? 1e-4 : 1e-9) * baseline);
        assertThat(saving).isGreaterThan(0.03 * baseline);
        assertThat(live.get("saving_month")).isCloseTo(saving, close);
        assertThat(live.get("cost_month")).isCloseTo(runs.at("/1/cost").asDouble(), close);
        assertThat(live.get("baseline_cost_month")).isCloseTo(runs.at("/0/cost").asDouble(), close);
        assertThat(live.get("saving_percent_month") / 100 * baseline)
                .isCloseTo(runs.at("/1/saving/share").asDouble() * baseline, close);
        assertThat(live)
                .containsEntry("compared_time_month", 48.0)
                .containsEntry("compared_time_today", 24.0)
                .doesNotContainKey("advice_saving_month");
        if (demandCharges) {
            assertThat(live.get("baseline_peak_power_month"))
                    .isCloseTo(runs.at("/0/bill/peakKilowatts").asDouble(), withinPercentage(0.2));
            assertThat(live.get("peak_power_month"))
                    .isCloseTo(runs.at("/1/bill/peakKilowatts").asDouble(), withinPercentage(1));
            assertThat(live).containsEntry("fixed_charge_month", 310.0);
        }
    }

    @Test
    void onAFlatTariffEmptyingATankIsNoSaving() {
        String flat = FLOWS.replace("kwhPerM3: 0.5", "kwhPerM3: 0.4") + "tariffs: {grid: {\"00:00\": 0.1}}\n";

        Map<String, Double> live = new RunningSite(flat).run(20).kpis();

        assertThat(live.get("baseline_cost_today") - live.get("cost_today")).isGreaterThan(5);
        assertThat(live.get("saving_today")).isCloseTo(0, within(1e-9));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void adviceIsWorthSomethingButNoMoreThanInClosedLoop(boolean onModel) throws IOException {
        String site = (onModel ? MODEL : FLOWS) + PRICES;

        Map<String, Double> live =
                new RunningSite(advisory(site)).run(30).restart().run(18).kpis();

        JsonNode runs = backtest(site, 48, onModel ? "controls,site" : "rule,site");
        double closedLoop = 100 * runs.at("/1/saving/share").asDouble();
        assertThat(live.get("advice_saving_percent_month")).isBetween(closedLoop / 3, closedLoop);
        assertThat(live.get("baseline_cost_month")).isCloseTo(live.get("cost_month"), withinPercentage(0.2));
        assertThat(live).doesNotContainKeys("saving_today", "saving_month");
    }

    @Test
    void adviceThatNoMeterChecksHasNoFigure() {
        RunningSite site = new RunningSite(advisory(FLOWS) + PRICES);
        site.silent.add("lag");

        assertThat(site.run(6).kpis())
                .containsKey("step_cost")
                .doesNotContainKeys("cost_today", "advice_saving_today", "energy_charge_month");
    }

    @Test
    void adviceIsBilledOnItsOwnPeaks() {
        Map<String, Double> atPrices =
                new RunningSite(advisory(FLOWS) + PRICES).run(24).kpis();

        Map<String, Double> billed =
                new RunningSite(advisory(FLOWS) + BILL).run(24).kpis();

        // The PLC runs both pumps in the afternoon, and the advice neither.
        assertThat(billed.get("advice_saving_today"))
                .isGreaterThan(atPrices.get("advice_saving_today") + 20 * 44 / 31.0);
    }

    @Test
    void aWornPumpIsNeitherALossNorASaving() {
        String site = advisory(MODEL) + PRICES;
        RunningSite worn = new RunningSite(site, site, SmallTown.with("[ENERGY]\nGLOBAL EFFICIENCY 55"));

        Map<String, Double> live = worn.run(48).kpis();

        assertThat(live.get("cost_today")).isCloseTo(live.get("baseline_cost_today"), withinPercentage(2));
    }

    @Test
    void aGapCountsForNeitherPlant() {
        RunningSite site = new RunningSite(FLOWS + PRICES).run(5);
        double before = site.kpis().get("cost_today");

        Map<String, Double> after = site.stopFor(4).restart().run(2).kpis();

        assertThat(after).containsEntry("compared_time_today", 6.0);
        assertThat(after.get("cost_today")).isCloseTo(before + after.get("step_cost"), within(1e-9));
    }

    @Test
    void aNewMonthStartsFromNothing() {
        RunningSite site = new RunningSite(FLOWS + PRICES).startingAt(29 * 24 - 3);

        assertThat(site.run(27).kpis())
                .containsEntry("compared_time_month", 27.0)
                .containsEntry("compared_time_today", 24.0);
        assertThat(site.run(1).kpis()).containsEntry("compared_time_month", 1.0);
    }

    @Test
    void theSumsOutliveAnEditButNotAnotherCurrency() {
        RunningSite site = new RunningSite(FLOWS + PRICES).run(4);

        site.rig.send(RunningSite.definition(FLOWS.replace("maxVolume: 1400", "maxVolume: 1300") + PRICES));
        assertThat(site.run(2).kpis()).containsEntry("compared_time_today", 6.0);

        site.rig.send(RunningSite.definition(FLOWS.replace("{id: tank,", "{id: tower, tag: tank,")
                        .replace(": tank}", ": tower}")
                        .replaceAll("(to|node): tank", "$1: tower")
                + PRICES));
        assertThat(site.run(3).kpis()).containsEntry("compared_time_today", 8.0);

        site.rig.send(RunningSite.definition(FLOWS + PRICES + "currency: CHF\n"));
        assertThat(site.run(3).kpis()).containsEntry("compared_time_today", 2.0);
    }

    @Test
    void aSiteTooLargeForALiveBaselineSaysSo() {
        String shut = IntStream.range(0, FlowTwins.MOST_ASSETS - 2)
                .mapToObj(spare -> "  - {id: spare%d, from: well, to: tank, maxFlow: 0}\n".formatted(spare))
                .collect(Collectors.joining());
        RunningSite site = new RunningSite(FLOWS.replace("demands:", shut + "demands:") + PRICES);
        // Without a level there is no plan to wait for.
        site.silent.add("tank");

        site.run(1);

        assertThat(site.rig.alerts("no-saving"))
                .singleElement()
                .extracting(Alert::getMessage)
                .asString()
                .contains("501 links, tanks and junctions", "at most 500", "backtest");
    }

    @Test
    void aScheduleNamesTheCostOfNewPeaksApartFromPenalties() {
        RunningSite site = new RunningSite(FLOWS + BILL).run(0);

        assertThat(site.rig.last(Schedule.class).getCosts())
                .anyMatch(part -> part.getName().contains("new peaks") && part.getValue() > 1)
                .anyMatch(part -> part.getName().startsWith("penalties") && Math.abs(part.getValue()) < 1e-6);
    }

    @Test
    void aBaselineThatRunsDryGivesNoSavingAndSaysWhy() {
        RunningSite site = new RunningSite(
                        FLOWS.replace("maxFlow: 110", "maxFlow: 10").replace("maxFlow: 90", "maxFlow: 10") + PRICES)
                .run(22);

        assertThat(site.kpis())
                .containsKey("baseline_cost_today")
                .doesNotContainKeys("saving_today", "saving_percent_month");
        assertThat(site.rig.alerts("no-saving"))
                .singleElement()
                .extracting(Alert::getMessage)
                .asString()
                .contains("simulated baseline");
    }

    @Test
    void aPlanThatSeesOnlyEnergyPricesPaysForItsPeakInABacktest() throws IOException {
        JsonNode runs = backtest(
                FLOWS + BILL.replace("price: 9}", "price: 40}").replace("price: 20}", "price: 0}"),
                24,
                "energy-only,site");

        // Both pumps together take 110 x 0.4 + 90 x 0.5 kW, and the day is a 31st of March.
        JsonNode blind = runs.at("/0/bill");
        assertThat(blind.get("peakKilowatts").asDouble()).isCloseTo(89, within(1e-6));
        assertThat(blind.get("demand").asDouble()).isCloseTo(40 * 89 / 31.0, within(1e-6));
        assertThat(blind.get("fixed").asDouble()).isCloseTo(10, within(1e-9));
        assertThat(runs.at("/1/bill/peakKilowatts").asDouble()).isLessThan(46);
        assertThat(runs.at("/1/saving/share").asDouble()).isPositive();
    }

    @Test
    void otherLoadComesFromTheHistoryAndPutsNoPriceOnWater() throws IOException {
        String site = FLOWS + BILL + "meters: [{id: station, links: [lead, lag], otherLoad: {tag: works}}]\n";
        String rows = IntStream.range(0, 24)
                .mapToObj(hour -> Rig.hour(hour) + "," + RunningSite.demand(hour) + ",10\n")
                .collect(Collectors.joining("", "time,homes (m3/h),works (kW)\n", ""));

        JsonNode shared = backtest(site, rows, 24, "rule").json().get(0).at("/controllers/0");

        JsonNode alone = backtest(FLOWS + BILL, 24, "rule").get(0);
        double more = 10 * (16 * 0.19 + 8 * 0.07) + 10 * (9 + 20) / 31.0;
        assertThat(shared.get("correctedCost").asDouble())
                .isCloseTo(alone.get("correctedCost").asDouble() + more, within(1e-6));
        assertThat(backtest(site, demand(24), 24, "rule").err()).contains("no readings of \"works\"", "usual");
    }

    @Test
    void aBacktestSaysWhoBrokeAnOperatingRule() throws IOException {
        String site = FLOWS + PRICES + "rules: {barredHours: [{link: lead, hours: \"07:00-23:00\"}]}\n";

        JsonNode notes =
                backtest(site, demand(24), 24, "rule,site").json().get(0).get("notes");

        assertThat(notes)
                .map(JsonNode::asText)
                .filteredOn(note -> note.contains("was broken"))
                .singleElement()
                .asString()
                .startsWith("Under \"rule\": ")
                .contains("lead");
    }

    @Test
    void theRecordedPeakIsAsFineAsTheHistory() throws IOException {
        // The lead pump runs from 13:00 to 13:20, and the lag pump from 13:10 to 13:20.
        String rows = IntStream.rangeClosed(0, 24 * 12)
                .mapToObj(slot -> Rig.START.plusSeconds(300L * slot) + "," + (slot >= 156 && slot < 160 ? 110 : 0) + ","
                        + (slot >= 158 && slot < 160 ? 90 : 0) + ",1," + (800 - slot % 2) + "\n")
                .collect(Collectors.joining("", "time,lead (m3/h),lag (m3/h),homes (m3/h),tank (m3)\n", ""));
        Path page = folder.resolve("report.html");

        Cli run = Cli.run(
                "backtest",
                Files.writeString(folder.resolve("town.yaml"), FLOWS + BILL),
                Files.writeString(folder.resolve("scada.csv"), rows),
                "--signal",
                "mean-starting",
                "--from",
                Rig.START,
                "--to",
                Rig.hour(24),
                "--compare",
                "recorded",
                "--report",
                page);

        // The first quarter of an hour has 44 kW, and 45 kW for a third of it: 59 kW, at 29 for a 31st of the month.
        assertThat(run.out())
                .as(run.err())
                .containsPattern("recorded +4\\.21 +55\\.19 +10 +59\n")
                .contains("pays its share, by hours");
        assertThat(page).content().contains("<td>55.19</td>");
    }
}
