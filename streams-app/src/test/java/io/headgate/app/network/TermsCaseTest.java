package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.TinyCases;
import io.headgate.app.flows.OnOffPump;
import io.headgate.app.flows.PlanAudit;
import io.headgate.app.flows.Run;
import io.headgate.app.terms.PlanRules;
import io.headgate.app.terms.Span;
import io.headgate.solvers.network.Network;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Cases with terms, whose plans can be worked out by hand. */
class TermsCaseTest {
    /** The tank is at its reserve, and the pump draws 50 kW at its greatest flow. */
    private static final String CASE = """
        site:
          kind: network
          sources: [well]
          junctions: [tee]
          tanks: [{id: hill, maxVolume: 900, safetyVolume: 200}]
          links:
            - {id: pump, from: well, to: hill, maxFlow: 100, kwhPerM3: 0.5}
            - {id: valve, from: hill, to: tee, maxFlow: 90}
          demands: [{id: homes, node: tee}]
        inputs:
          volumes: {hill: 200}
          previousFlows: {pump: 40, valve: 40}
          pricePerKwh: {grid: [0.1, 0.2, 0.2, 0.2]}
          forecast: {homes: [40, 40, 40, 40]}
          terms: %s
        """;

    private static final String PUMP = "\n  pumps: {pump: {minRunMinutes: 20, maxStartsPerDay: 8}}";

    private static NetworkAnswer.Plan solve(String terms) {
        return (NetworkAnswer.Plan) TinyCases.solve(CASE.formatted(terms));
    }

    private static String peak(double paid) {
        return "{meters: [{id: m, links: [pump], peaks: [{name: all, paidKilowatts: " + paid
                + ", pricePerKilowatt: 5, windows: [{from: 0, to: 15}, {from: 15, to: 30}, {from: 30, to: 45}]}]}]}";
    }

    @Test
    void aPeakThatIsPaidForIsUsedAndNotRaised() {
        assertThat(solve(peak(30)).terms().peaks().get(0).kilowatts()).isCloseTo(30, within(1e-6));
    }

    @Test
    void aSurplusOfSolarPowerIsUsed() {
        NetworkAnswer.Plan plan = solve("{meters: [{id: m, links: [pump], otherKilowatts: [0, -50, 0, 0]}]}");

        assertThat(plan.flows().get("pump")[1]).isCloseTo(100, within(1e-6));
    }

    @Test
    void aStopHoldsToTheMinute() {
        NetworkAnswer.Plan plan = solve("{rules: {stops: [{rule: out, link: pump, span: {from: 37, to: 70}}]}}" + PUMP);

        assertThat(plan.terms().runs().get("pump"))
                .startsWith(new Run(0, 37, 100))
                .allMatch(run -> run.to() <= 37 || run.from() >= 70);
        assertThat(plan.terms().unmet()).isEmpty();
    }

    @Test
    void aJunctionThatAStopStarvesIsNamed() {
        assertThat(solve("{rules: {stops: [{rule: out, link: valve, span: {from: 60, to: 90}}]}}")
                        .terms()
                        .unmet())
                .containsExactly(Map.entry("out", "junction \"tee\" lacks 20 m3 during it"));
    }

    @Test
    void anAllowanceGivesWayToAllButTheTopTenthOfAReserve() {
        String terms =
                "{rules: {allowances: [{rule: licence, source: well, span: {from: 0, to: 240}, cubicMetres: %d}]}}";
        NetworkAnswer.Plan tight = solve(terms.formatted(145));
        NetworkAnswer.Plan tooTight = solve(terms.formatted(10));

        assertThat(tight.volumes().get("hill")[3]).isCloseTo(185, within(1e-6));
        assertThat(tight.terms().unmet()).isEmpty();
        assertThat(tooTight.volumes().get("hill")[3]).isCloseTo(180, within(1e-6));
        assertThat(tooTight.terms().unmet()).containsExactly(Map.entry("licence", "the plan takes 130 m3 too much"));
    }

    /** The eight hours draw 320 or 480 m³, which the pump can spread evenly at 20 or 30 kW. */
    @ParameterizedTest
    @CsvSource({"40, 20", "80, 30"})
    void aPeakThatTheLaterDaysNeedAnywayIsUsedNow(double laterDemand, double kilowatts) {
        assertThat(solve(later(laterDemand)).terms().peaks().get(0).kilowatts()).isCloseTo(kilowatts, within(0.5));
    }

    private static String later(double demand) {
        String meter = "[{id: m, links: [pump], peaks: [{name: all, pricePerKilowatt: %d, windows: [%s]}]}]";
        String hours = "{from: 0, to: 60}, {from: 60, to: 120}, {from: 120, to: 180}, {from: 180, to: 240}";
        return "{meters: %s, later: {steps: 4, meters: %s, forecast: {homes: [40, 40, 40, 40, %s]}, pricePerKwh: {grid: %s}}}"
                .formatted(
                        meter.formatted(5, hours),
                        meter.formatted(10, hours + ", {from: 240, to: 480}"),
                        String.join(", ", Collections.nCopies(4, Double.toString(demand))),
                        List.of(0.1, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2));
    }

    @Test
    void laterDaysWithTooFewValuesAreRefused() {
        assertThatThrownBy(() -> solve(later(40).replace("steps: 4", "steps: 5")))
                .hasMessageContaining(":15: ")
                .hasMessageContaining("9");
    }

    @Test
    void aCaseWithTermsSurvivesWriting() {
        TinyCases.assertSurvivesWriting(NetworkCodec::read, CASE.formatted(peak(30) + PUMP));
        TinyCases.assertSurvivesWriting(NetworkCodec::read, CASE.formatted(later(40)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            [pump]           | [pmup]           | :15: the site has no "pmup"
            {from: 15, to: 30} | {from: 5, to: 30} | :15: this window begins before the last has ended
            """)
    void aFaultHasItsLine(String right, String wrong, String cause) {
        assertThatThrownBy(() -> solve(peak(30).replace(right, wrong))).hasMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0  | 30 | 100 | 30 | against out
            0  | 10 | 100 | 10 | shorter than its minimum
            0  | 20 | 50  | 10 | which it cannot give
            0  | 20 | 100 | 60 | do not give its planned flow
            50 | 90 | 100 | 10 | outside the plan
            """)
    void theSiteRefusesRunsThatBreakALimit(int from, int to, double flow, double plannedMinutes, String fault) {
        Network network = new Network(
                60,
                List.of("well"),
                List.of(),
                List.of(new Network.Tank("hill", 0, 900, 0)),
                List.of(new Network.Link("pump", "well", "hill", 0, 100, 0, 0.5, "grid")),
                List.of(),
                new Network.Weights(1, 0, 0, 0));
        OpenTerms open = new OpenTerms(
                new PlanRules(
                        List.of(new PlanRules.Stop("out", "pump", new Span(25, 40))),
                        List.of(),
                        List.of(),
                        List.of(),
                        List.of()),
                Map.of("pump", new OnOffPump(20, 8, false, List.of(), false)));
        Map<String, List<Double>> flows = Map.of("pump", List.of(100 * plannedMinutes / 60));
        Map<String, List<Run>> runs = Map.of("pump", List.of(new Run(from, to, flow)));

        assertThat(new RunCheck(network, open, flows, runs)
                        .fault(new PlanAudit(network, Map.of(), Map.of(), flows, runs)))
                .hasValueSatisfying(words -> assertThat(words).contains(fault));
    }
}
