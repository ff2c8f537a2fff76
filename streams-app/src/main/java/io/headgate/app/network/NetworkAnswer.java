package io.headgate.app.network;

import io.headgate.app.input.Dimension;
import io.headgate.app.site.Answer;
import io.headgate.app.site.JsonAnswer;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.SolveResult;
import io.headgate.schemas.SolveStatus;
import io.headgate.solvers.Wording;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import io.headgate.solvers.network.NetworkSolution;
import io.headgate.solvers.network.SolverSettings;
import io.headgate.solvers.scenario.ScenarioTree;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;

/** A solved network case. {@code errorScale} is below 1 if the error samples had to shrink for any plan to exist. */
record NetworkAnswer(
        NetworkProblem problem,
        NetworkSolution solution,
        SolverSettings.Method method,
        double errorScale,
        double seconds)
        implements Answer {
    static final String FLOW = "flow";
    static final String VOLUME = "volume";

    @Override
    public Map<String, Object> toJson() {
        Map<String, Object> json = JsonAnswer.of(solution.status(), seconds).json();
        if (!reason().isEmpty()) {
            json.put("reason", reason());
        }
        if (solution instanceof NetworkSolution.Plan plan) {
            List<String> links =
                    problem.network().links().stream().map(Network.Link::id).toList();
            Map<String, Double> firstFlows = new LinkedHashMap<>();
            links.forEach(id -> firstFlows.put(id, plan.flows()[0][firstFlows.size()]));
            json.put("objective", plan.objective());
            json.put("bound", Double.isFinite(plan.bound()) ? plan.bound() : null);
            json.put("dualityGap", Double.isFinite(plan.bound()) ? plan.objective() - plan.bound() : null);
            json.put("primalResidual", plan.primalResidual());
            json.put("dualResidual", plan.dualResidual());
            json.put("method", method.name().toLowerCase(Locale.ROOT));
            json.put("iterations", plan.iterations());
            json.put("scenarios", problem.tree().scenarios());
            json.put("firstFlows", firstFlows);
            json.put("flows", columns(links, plan.flows()));
            json.put(
                    "volumes",
                    columns(
                            problem.network().tanks().stream()
                                    .map(Network.Tank::id)
                                    .toList(),
                            plan.volumes()));
        }
        return json;
    }

    @Override
    public SolveResult toResult(String site, long decisionId) {
        SolveResult.Builder result = SolveResult.newBuilder()
                .setSite(site)
                .setDecisionId(decisionId)
                .setStatus(SolveStatus.valueOf(solution.status().name()))
                .setReason(reason())
                .setScenarios(problem.tree().scenarios())
                .setSolveSeconds(seconds);
        List<PlanSeries> series = new ArrayList<>();
        if (solution instanceof NetworkSolution.Plan plan) {
            result.setObjective(plan.objective()).setBound(Double.isFinite(plan.bound()) ? plan.bound() : null);
            List<Network.Link> links = problem.network().links();
            for (int link = 0; link < links.size(); link++) {
                series.add(series(links.get(link).id(), FLOW, Dimension.FLOW, plan.flows(), link));
            }
            List<Network.Tank> tanks = problem.network().tanks();
            for (int tank = 0; tank < tanks.size(); tank++) {
                series.add(series(tanks.get(tank).id(), VOLUME, Dimension.VOLUME, plan.volumes(), tank));
            }
        }
        return result.setSeries(series).build();
    }

    private String reason() {
        if (solution instanceof NetworkSolution.Unbalanced unbalanced) {
            return unbalanced.reason();
        }
        return errorScale == 1
                ? ""
                : "Some demand scenarios cannot be supplied, so forecast errors were scaled by "
                        + Wording.number(errorScale) + ".";
    }

    private PlanSeries series(String asset, String quantity, Dimension dimension, double[][] byNode, int column) {
        ScenarioTree.Spread spread = problem.tree().spread(node -> byNode[node][column]);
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
        Map<String, double[]> columns = new LinkedHashMap<>();
        for (String id : ids) {
            int column = columns.size();
            columns.put(
                    id, Arrays.stream(byNode).mapToDouble(row -> row[column]).toArray());
        }
        return columns;
    }
}
