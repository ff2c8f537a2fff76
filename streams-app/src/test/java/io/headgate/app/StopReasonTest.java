package io.headgate.app;

import static io.headgate.app.TinyCases.BLEND;
import static io.headgate.app.TinyCases.CHANNEL;
import static io.headgate.app.TinyCases.NETWORK;
import static io.headgate.app.TinyCases.PROCESS;
import static io.headgate.app.TinyCases.RESERVOIRS;
import static io.headgate.app.TinyCases.solve;
import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.WireFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** One tiny case for each way in which each kind stops. The blend's rarer ways are in the solver's own tests. */
class StopReasonTest {
    @Test
    void aNetworkConverges() {
        Answer answer = solve(NETWORK);

        assertStops(answer, "optimal", "converged");
        assertThat(answer.toResult("town", 1).getReason())
                .as("a reason would raise scenarios-shrunk")
                .isEmpty();
    }

    @Test
    void aNetworkRunsOutOfIterations() {
        Answer answer = solve(NETWORK, "maxIterations=1");

        assertStops(answer, "feasible", "iteration-limit");
        assertThat(answer.toResult("town", 1).getReason()).isEmpty();
    }

    @Test
    void aNetworkIsProvedInfeasible() {
        assertStops(solve(NETWORK.replace("maxFlow: 90", "maxFlow: 9")), "infeasible", "proved-infeasible");
    }

    @Test
    void aChannelConverges() {
        assertStops(solve(CHANNEL.replace("flow: 0.06", "flow: 0.01")), "optimal", "converged");
    }

    @Test
    void aChannelIsProvedInfeasible() {
        assertStops(solve(CHANNEL.replace("flow: 0.06", "flow: 6")), "infeasible", "proved-infeasible");
    }

    @Test
    void aChannelRunsOutOfRounds() {
        assertStops(solve(crowded(), "maxIterations=0"), "feasible", "iteration-limit");
    }

    @Test
    void aTwoStageScheduleIsALocalOptimumAndNamesItsSolver() {
        Answer answer = solve(crowded(), "method=two-stage");

        assertStops(answer, "feasible", "local-optimum");
        assertThat(WireFormat.text(answer)).contains("\"solver\":\"or-tools\"");
    }

    @Test
    void aTwoStageScheduleRunsOutOfIntegerPrograms() {
        assertStops(solve(crowded(), "method=two-stage", "maxIterations=1"), "unknown", "iteration-limit");
    }

    @Test
    void admissionRunsToItsEnd() {
        assertStops(solve(CHANNEL, "method=first-come"), "feasible", "completed");
    }

    @Test
    void aProcessFindsALocalOptimum() {
        assertStops(solve(PROCESS), "feasible", "local-optimum");
    }

    @Test
    void aProcessRunsOutOfMoves() {
        assertStops(solve(PROCESS, "maxIterations=1"), "feasible", "iteration-limit");
    }

    @Test
    void aRealProcessAwaitsItsMeasurement() {
        assertStops(
                solve(PROCESS.replace("simulatedPlant: {level: 2*dose}", "history: []")),
                "feasible",
                "awaiting-measurement");
    }

    @Test
    void aProcessDiverges() {
        assertStops(solve(PROCESS.replace(", min: 0, max: 6", ""), "method=isope", "gain=2"), "unknown", "diverged");
    }

    @Test
    void aProcessMeetsAnUndefinedFormula() {
        assertStops(solve(PROCESS.replace("2*dose", "sqrt(-dose)")), "unknown", "numerical-trouble");
    }

    @Test
    void aCascadeConverges() {
        assertStops(solve(RESERVOIRS), "optimal", "converged");
    }

    @Test
    void aCascadeWithANegativePriceFindsALocalOptimum() {
        assertStops(solve(RESERVOIRS.replace("[1, 3, 2]", "[-1, 3, 2]")), "feasible", "local-optimum");
    }

    @Test
    void aCascadeRunsOutOfIterations() {
        assertStops(solve(RESERVOIRS, "method=phase-one", "maxIterations=1"), "feasible", "iteration-limit");
    }

    @Test
    void aCascadeIsProvedInfeasible() {
        assertStops(solve(RESERVOIRS.replace("lake: 4", "lake: 1")), "infeasible", "proved-infeasible");
    }

    @Test
    void aBlendConvergesAndNamesItsSolver() {
        Answer answer = solve(BLEND);

        assertStops(answer, "optimal", "converged");
        assertThat(WireFormat.text(answer)).contains("\"solver\":\"or-tools\"");
    }

    @Test
    void aBlendRunsOutOfNodes() {
        assertStops(solve(BLEND, "maxNodes=1"), "feasible", "node-limit");
    }

    @Test
    void aBlendIsProvedInfeasible() {
        assertStops(
                solve(BLEND.replace("maxQuality: {salt: 1.5}", "minFlow: 9, maxQuality: {salt: 0.5}")),
                "infeasible",
                "proved-infeasible");
    }

    /** Too many orders for the bound to close. */
    private static String crowded() {
        String order =
                "    - {id: o%d, pool: top, startMinute: 200, durationMinutes: 200, flow: 0.01, minShiftMinutes: -90, maxShiftMinutes: 90}\n";
        return CHANNEL + IntStream.range(0, 4).mapToObj(order::formatted).collect(Collectors.joining());
    }

    private static void assertStops(Answer answer, String status, String stopReason) {
        assertThat(List.of(WireFormat.text(answer), answer.toResult("site", 1).getDetails()))
                .allSatisfy(json -> assertThat(json)
                        .contains("\"status\":\"" + status + "\",\"stopReason\":\"" + stopReason + "\""));
    }
}
