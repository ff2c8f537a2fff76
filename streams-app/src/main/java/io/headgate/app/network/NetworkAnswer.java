package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.headgate.app.input.Dimension;
import io.headgate.app.input.Node;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.ById;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.SolveReport;
import io.headgate.solvers.Status;
import io.headgate.solvers.Wording;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import io.headgate.solvers.network.NetworkSolution;
import io.headgate.solvers.network.SolverSettings;
import io.headgate.solvers.scenario.ScenarioTree;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A solved network case, key for key as {@code headgate solve} prints it. A site is sent the summary and the series alone. */
sealed interface NetworkAnswer extends Answer {
    String FLOW = "flow";
    String VOLUME = "volume";

    /**
     * A plan for every scenario.
     *
     * @param flows by link, with a value for each tree node, as {@code volumes} are by tank
     * @param terms absent unless the case has terms; a plan that obeys them has one node a step, and no method
     * @param seriesSource the mean and the range of each, by step, which unlike the whole tree fit a Kafka record. They
     *     are made when asked for, because a command that only prints the plan need not load Avro.
     */
    record Plan(
            @JsonUnwrapped Summary summary,
            Double objective,

            @JsonInclude(JsonInclude.Include.ALWAYS) @Nullable
            Double bound,

            @JsonInclude(JsonInclude.Include.ALWAYS) @Nullable
            Double dualityGap,

            @Nullable Double primalResidual,
            @Nullable Double dualResidual,
            SolverSettings.@Nullable Method method,
            int iterations,
            int scenarios,
            Map<String, Double> firstFlows,
            Map<String, double[]> flows,
            Map<String, double[]> volumes,
            List<Subnetwork> subnetworks,
            @JsonUnwrapped @Nullable TermsAnswer terms,
            @JsonIgnore Supplier<List<PlanSeries>> seriesSource)
            implements NetworkAnswer {
        List<PlanSeries> series() {
            return seriesSource.get();
        }

        Plan with(TermsAnswer measured) {
            return new Plan(
                    summary,
                    objective,
                    bound,
                    dualityGap,
                    primalResidual,
                    dualResidual,
                    method,
                    iterations,
                    scenarios,
                    firstFlows,
                    flows,
                    volumes,
                    subnetworks,
                    measured,
                    seriesSource);
        }

        @Override
        public SolveResult toResult(String site, long decisionId) {
            return summary.toResult(site, decisionId)
                    .setObjective(objective)
                    .setBound(bound)
                    .setScenarios(scenarios)
                    .setSeries(series())
                    .setDetails(WireFormat.text(
                            terms == null
                                    ? summary
                                    : new TermsAnswer.Sent(
                                            summary, terms.obeysTerms(), terms.runs(), terms.peakCost())))
                    .build();
        }
    }

    /** The tanks and links that were planned together, with the weights that were used for them. */
    record Subnetwork(List<String> tanks, List<String> links, Network.Weights weights, int scenarios) {
        static Subnetwork of(NetworkProblem problem) {
            Network network = problem.network();
            return new Subnetwork(
                    network.tanks().stream().map(Network.Tank::id).toList(),
                    network.links().stream()
                            .map(Network.Link::id)
                            .filter(Node::isId)
                            .toList(),
                    network.weights(),
                    problem.tree().scenarios());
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

    /** Joins the subnetworks' outcomes. The whole has a plan only if each has, and is optimal only if each is. */
    static NetworkAnswer of(NetworkCase.Model site, List<SubnetworkResult> parts) {
        double seconds = parts.stream().mapToDouble(SubnetworkResult::seconds).sum();
        int scenarios = parts.stream()
                .mapToInt(part -> part.problem().tree().scenarios())
                .max()
                .orElseThrow();
        SolveReport<NetworkSolution> worst = parts.stream()
                .map(SubnetworkResult::report)
                .min(Comparator.comparingInt(
                        report -> report.solution() instanceof NetworkSolution.Unbalanced unbalanced
                                ? unbalanced.step()
                                : Integer.MAX_VALUE - (report.solution().status() == Status.OPTIMAL ? 0 : 1)))
                .orElseThrow();
        if (worst.solution() instanceof NetworkSolution.Unbalanced unbalanced) {
            return new NoPlan(Summary.of(unbalanced.status(), worst, seconds, unbalanced.reason()), scenarios);
        }
        double errorScale =
                parts.stream().mapToDouble(SubnetworkResult::errorScale).min().orElseThrow();
        String reason = errorScale == 1
                ? ""
                : "Some demand scenarios cannot be supplied, so forecast errors were scaled by "
                        + Wording.number(errorScale) + ".";
        return plan(site, parts, Summary.of(worst.solution().status(), worst, seconds, reason), scenarios);
    }

    private static Plan plan(NetworkCase.Model site, List<SubnetworkResult> parts, Summary summary, int scenarios) {
        Map<String, double[]> flows = ById.of(site.linkIds(), link -> new double[0]);
        Map<String, double[]> volumes = ById.of(site.tankIds(), tank -> new double[0]);

        List<Subnetwork> subnetworks = new ArrayList<>();
        for (SubnetworkResult part : parts) {
            Subnetwork assets = Subnetwork.of(part.problem());
            subnetworks.add(assets);
            flows.putAll(columns(assets.links(), part.plan().flows()));
            volumes.putAll(columns(assets.tanks(), part.plan().volumes()));
        }
        Map<String, Double> firstFlows = new LinkedHashMap<>();
        flows.forEach((link, byNode) -> firstFlows.put(link, byNode[0]));
        List<NetworkSolution.Plan> plans =
                parts.stream().map(SubnetworkResult::plan).toList();
        double objective =
                plans.stream().mapToDouble(NetworkSolution.Plan::objective).sum();
        double bound = Math.min(
                objective,
                plans.stream().mapToDouble(NetworkSolution.Plan::bound).sum());
        return new Plan(
                summary,
                objective,
                Double.isFinite(bound) ? bound : null,
                Double.isFinite(bound) ? objective - bound : null,
                plans.stream()
                        .mapToDouble(NetworkSolution.Plan::primalResidual)
                        .max()
                        .orElseThrow(),
                plans.stream()
                        .mapToDouble(NetworkSolution.Plan::dualResidual)
                        .max()
                        .orElseThrow(),
                site.solver().method(),
                plans.stream().mapToInt(NetworkSolution.Plan::iterations).max().orElseThrow(),
                scenarios,
                firstFlows,
                flows,
                volumes,
                subnetworks,
                null,
                () -> seriesOf(parts, flows, volumes));
    }

    private static List<PlanSeries> seriesOf(
            List<SubnetworkResult> parts, Map<String, double[]> flows, Map<String, double[]> volumes) {
        Map<String, ScenarioTree> linkTrees = new HashMap<>();
        Map<String, ScenarioTree> tankTrees = new HashMap<>();
        for (SubnetworkResult part : parts) {
            Subnetwork assets = Subnetwork.of(part.problem());
            assets.links().forEach(link -> linkTrees.put(link, part.problem().tree()));
            assets.tanks().forEach(tank -> tankTrees.put(tank, part.problem().tree()));
        }
        List<PlanSeries> series = new ArrayList<>();
        flows.forEach((link, byNode) -> series.add(series(
                link, FLOW, Dimension.FLOW, requireNonNull(linkTrees.get(link)).spread(node -> byNode[node]))));
        volumes.forEach((tank, byNode) -> series.add(series(
                tank,
                VOLUME,
                Dimension.VOLUME,
                requireNonNull(tankTrees.get(tank)).spread(node -> byNode[node]))));
        return series;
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
