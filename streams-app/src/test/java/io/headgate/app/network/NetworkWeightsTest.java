package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.TinyCases;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.schemas.Alert;
import io.headgate.schemas.Schedule;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.Network.Penalty;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NetworkWeightsTest {
    private static final String IN_WON = Samples.SITE + "tariffs: {grid: {\"00:00\": 120, \"08:00\": 450}}\n";

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {}                             | PER_TANK
            {bounds: 900}                  | PER_TANK
            {safety: 7}                    | EUCLIDEAN
            {safety: 7, penalty: per-tank} | PER_TANK
            {penalty: euclidean}           | EUCLIDEAN
            """)
    void aCaseHasThePapersPenaltyIfItSaysSoOrStatesASafetyWeightAlone(String weights, Penalty penalty) {
        assertThat(usedFor(weights).penalty()).isEqualTo(penalty);
        TinyCases.assertSurvivesWriting(NetworkCodec::read, caseWith(weights));
    }

    @Test
    void aCaseOfTheReleasedFormKeepsTheReleasedDefaults() {
        assertThat(usedFor("{safety: 7}")).isEqualTo(new Network.Weights(1, 1e-4, 7, 25));
    }

    @Test
    void aWrongWeightOrPenaltyHasItsLine() {
        assertThatThrownBy(() -> usedFor("{safety: -1}")).hasMessageContainingAll(":3:", "Use 0 or more");
        assertThatThrownBy(() -> usedFor("{penalty: pertank}")).hasMessageContainingAll(":3:", "per-tank");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {safety: 5, bounds: 25}       | The safety weight is 5, but bringing a m3 to a tank can cost 240
            {bounds: 25}                  | The bounds weight is 25
            {safety: 900, smoothness: 10} | The safety weight is 900, but bringing a m3 to a tank can cost 4200
            """)
    void checkWarnsOfWeakWeightsAndAcceptsTheValuesThatItAdvises(String weights, String warning) {
        List<String> notes = notes(IN_WON + "weights: " + weights);

        assertThat(notes).singleElement().asString().startsWith(warning);
        String advice = notes.get(0).replaceFirst(".* Use (.*), or leave .*", "$1");
        assertThat(advice).isEqualTo("smoothness: 0.043, safety: 4800, bounds: 120000");
        assertThat(notes(IN_WON + "weights: {" + advice + "}")).isEmpty();
    }

    @Test
    void aRunningSiteWarnsAtTheFeedsPricesExactlyWhenItsPlanSellsTheReserve() {
        Rig weak = Rig.town(Samples.SITE + "weights: {safety: 0.01}").read(210).solve();
        Rig ample = Rig.town(Samples.SITE + "weights: {safety: 1}").read(210).solve();

        assertThat(weak.alerts("weak-weights"))
                .singleElement()
                .extracting(Alert::getMessage)
                .asString()
                .contains("sell the reserve", "Use smoothness: ");
        assertThat(weak.last(Schedule.class).getSeries().get(1).getMean()).anyMatch(volume -> volume < 190);
        assertThat(ample.alerts("weak-weights")).isEmpty();
        assertThat(ample.last(Schedule.class).getSeries().get(1).getMean()).allMatch(volume -> volume > 199.9);
    }

    @Test
    void aSitesRequestPenalisesEachTankAndSolvesOnItsOwnToThePublishedPlan() {
        Rig rig = Rig.town(Samples.SITE + "weights: {safety: 5}").read(400).solve();

        NetworkAnswer.Plan again =
                (NetworkAnswer.Plan) Kinds.ALL.solve(rig.request(), new SolveOptions(Map.of(), 2, false));

        assertThat(again.subnetworks().get(0).weights().penalty()).isEqualTo(Penalty.PER_TANK);
        assertThat(again.series())
                .isEqualTo(rig.last(Schedule.class).getSeries().subList(0, 2));
    }

    @Test
    void theDearestRouteAddsLinksInSeriesAndGoesRoundNoLoop() {
        Network network = new Network(
                60,
                List.of("well"),
                List.of("a", "b", "c"),
                List.of(),
                List.of(
                        link("b", "c", 4),
                        link("b", "a", 1),
                        link("a", "b", -2),
                        link("well", "a", 8),
                        link("well", "b", 3)),
                List.of(),
                new Network.Weights(1, 0, 0, 0));

        assertThat(new WaterCosts(network, Map.of("grid", new double[] {0.5, 1})).dearestRoute())
                .isCloseTo(8 + 2 + 4, within(1e-12));
    }

    private static Network.Link link(String from, String to, double kwhPerM3) {
        return new Network.Link(from + to, from, to, 0, 10, 0, kwhPerM3, "grid");
    }

    private static List<String> notes(String site) {
        return Kinds.ALL.read("town.yaml", site).describe().stream().skip(1).toList();
    }

    private static String caseWith(String weights) {
        return TinyCases.NETWORK.replace("kind: network", "kind: network\n  weights: " + weights);
    }

    private static Network.Weights usedFor(String weights) {
        return ((NetworkAnswer.Plan) TinyCases.solve(caseWith(weights)))
                .subnetworks()
                .get(0)
                .weights();
    }
}
