package io.headgate.app.network;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.headgate.app.input.Dimension;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.ById;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.SolveReport;
import io.headgate.solvers.Wording;
import io.headgate.solvers.network.NetworkSolution;
import io.headgate.solvers.network.SolverSettings;
import io.headgate.solvers.scenario.ScenarioTree;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A solved network case, key for key as {@code headgate solve} prints it. A site is sent the summary and the series alone. */
sealed interface NetworkAnswer extends Answer {
    String FLOW = "flow";
    String VOLUME = "volume";

    /**
     * A plan for every scenario.
     *
     * @param flows by link, with a value for each tree node, as {@code volumes} are by tank
     * @param series the mean and the range of each, by step, which unlike the whole tree fit a Kafka record
     */
    record Plan(
            @JsonUnwrapped Summary summary,
            Double objective,

            @JsonInclude(JsonInclude.Include.ALWAYS) @Nullable
            Double bound,

            @JsonInclude(JsonInclude.Include.ALWAYS) @Nullable
            Double dualityGap,

            double primalResidual,
            double dualResidual,
            SolverSettings.Method method,
            int iterations,
            int scenarios,
            Map<String, Double> firstFlows,
            Map<String, double[]> flows,
            Map<String, double[]> volumes,
            @JsonIgnore List<PlanSeries> series)
            implements NetworkAnswer {
        @Override
        public SolveResult toResult(String site, long decisionId) {
            return summary.toResult(site, decisionId)
                    .setObjective(objective)
                    .setBound(bound)
                    .setScenarios(scenarios)
                    .setSeries(series)
                    .setDetails(WireFormat.text(summary))
                    .build();
        }
    }

    /** Some junctions cannot balance, and the summary's reason names them. */
    record NoPlan(
            @JsonUnwrapped Summary summary, @JsonIgnore int scenarios) implements NetworkAnswer {
        @Override
        public SolveResult toResult(String site, long decisionId) {
            return summary.toResult(site, decisionId)
                    .setScenarios(scenarios)
                    .setDetails(WireFormat.text(summary))
                    .build();
        }
    }

    /** The {@code errorScale} is below 1 if the error samples had to shrink for any plan to exist. */
    static NetworkAnswer of(
            NetworkCase.Model site,
            ScenarioTree tree,
            SolveReport<NetworkSolution> report,
            double errorScale,
            double seconds) {
        if (report.solution() instanceof NetworkSolution.Unbalanced unbalanced) {
            return new NoPlan(Summary.of(unbalanced.status(), report, seconds, unbalanced.reason()), tree.scenarios());
        }
        NetworkSolution.Plan plan = (NetworkSolution.Plan) report.solution();
        String reason = errorScale == 1
                ? ""
                : "Some demand scenarios cannot be supplied, so forecast errors were scaled by "
                        + Wording.number(errorScale) + ".";
        Map<String, double[]> flows = columns(site.linkIds(), plan.flows());
        Map<String, double[]> volumes = columns(site.tankIds(), plan.volumes());
        List<PlanSeries> series = new ArrayList<>();
        flows.forEach(
                (link, byNode) -> series.add(series(link, FLOW, Dimension.FLOW, tree.spread(node -> byNode[node]))));
        volumes.forEach((tank, byNode) ->
                series.add(series(tank, VOLUME, Dimension.VOLUME, tree.spread(node -> byNode[node]))));
        boolean bounded = Double.isFinite(plan.bound());
        return new Plan(
                Summary.of(plan.status(), report, seconds, reason),
                plan.objective(),
                bounded ? plan.bound() : null,
                bounded ? plan.objective() - plan.bound() : null,
                plan.primalResidual(),
                plan.dualResidual(),
                site.solver().method(),
                plan.iterations(),
                tree.scenarios(),
                ById.of(site.linkIds(), link -> plan.flows()[0][link]),
                flows,
                volumes,
                series);
    }

    private static PlanSeries series(String asset, String quantity, Dimension dimension, ScenarioTree.Spread spread) {
        return new PlanSeries(
                asset, quantity, dimension.unit(), boxed(spread.mean()), boxed(spread.low()), boxed(spread.high()));
    }

    /** By link, one part of its flow series. */
    static Map<String, List<Double>> flows(List<PlanSeries> series, Function<PlanSeries, List<Double>> part) {
        Map<String, List<Double>> flows = new HashMap<>();
        series.stream()
                .filter(one -> one.getQuantity().equals(FLOW))
                .forEach(one -> flows.put(one.getAsset(), part.apply(one)));
        return flows;
    }

    static List<Double> boxed(double[] values) {
        return Arrays.stream(values).boxed().toList();
    }

    private static Map<String, double[]> columns(List<String> ids, double[][] byNode) {
        return ById.of(
                ids,
                column -> Arrays.stream(byNode).mapToDouble(row -> row[column]).toArray());
    }
}
