package io.headgate.app.network;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.headgate.app.flows.FlowPlan;
import io.headgate.app.flows.FlowPlanner;
import io.headgate.app.flows.FlowProblem;
import io.headgate.app.flows.PlanAudit;
import io.headgate.app.flows.Run;
import io.headgate.app.input.Dimension;
import io.headgate.app.input.Node;
import io.headgate.app.site.explain.Explainer;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.Answer.Summary;
import io.headgate.app.site.solve.ById;
import io.headgate.app.terms.Terms;
import io.headgate.schemas.PlanSeries;
import io.headgate.solvers.Status;
import io.headgate.solvers.StopReason;
import io.headgate.solvers.internal.OrTools;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What the answer to a case with terms has beyond its flows. A site is sent the summary and the runs.
 *
 * @param obeysTerms false if the flows were planned on prices alone, because the terms could not be planned for
 * @param runs as in {@link FlowPlan}
 * @param peakCost the part of the objective that is for new peaks
 * @param unmet by rule, in words
 */
record TermsAnswer(
        boolean obeysTerms,
        Map<String, List<Run>> runs,
        List<PlanAudit.PlannedPeak> peaks,
        double peakCost,
        Map<String, String> unmet) {
    /** The details of a result. */
    record Sent(@JsonUnwrapped Summary summary, boolean obeysTerms, Map<String, List<Run>> runs, double peakCost)
            implements Answer {}

    /** Where the planner finds nothing, the plan on prices alone stands, or says which junction is at fault. */
    static NetworkAnswer solve(Node inputs, NetworkCase given, Terms terms, Supplier<NetworkAnswer> onPrices) {
        long start = System.nanoTime();
        List<NetworkProblem> parts = Subnetworks.of(given.site().network()).stream()
                .map(part -> inputs.build(() -> given.problem(part, 1)))
                .toList();
        Optional<FlowPlan> planned = FlowPlanner.plan(
                new FlowProblem(parts, requireNonNullElse(given.inputs().pumps(), Map.of()), terms));
        if (planned.isPresent()) {
            return answer(given, terms, parts, planned.get(), (System.nanoTime() - start) / 1e9);
        }
        NetworkAnswer answer = onPrices.get();
        if (answer instanceof NetworkAnswer.Plan plan) {
            PlanAudit audit = audit(given, parts, NetworkAnswer.flows(plan.series(), PlanSeries::getMean), Map.of());
            return plan.with(new TermsAnswer(false, Map.of(), List.of(), 0, audit.unmet(terms.rules())));
        }
        return answer;
    }

    private static PlanAudit audit(
            NetworkCase given,
            List<NetworkProblem> parts,
            Map<String, List<Double>> flows,
            Map<String, List<Run>> runs) {
        int steps = parts.get(0).tree().stages();
        Map<String, List<Double>> draws = new HashMap<>();
        for (NetworkProblem part : parts) {
            Stream.concat(part.network().tanks().stream().map(Network.Tank::id), part.network().junctions().stream())
                    .forEach(node -> draws.put(
                            node,
                            IntStream.range(0, steps)
                                    .mapToObj(step -> FlowProblem.draw(part, node, step))
                                    .toList()));
        }
        return new PlanAudit(given.site().network(), given.inputs().volumes(), draws, flows, runs);
    }

    private static NetworkAnswer answer(
            NetworkCase given, Terms terms, List<NetworkProblem> parts, FlowPlan plan, double seconds) {
        List<String> links = given.site().linkIds();
        List<String> tanks = given.site().tankIds();
        Map<String, List<Double>> flows =
                ById.of(links, link -> requireNonNull(plan.flows().get(links.get(link))));
        Map<String, List<Double>> volumes =
                ById.of(tanks, tank -> requireNonNull(plan.volumes().get(tanks.get(tank))));
        List<PlanSeries> series = new ArrayList<>();
        flows.forEach(
                (id, means) -> series.add(Explainer.certain(id, NetworkAnswer.FLOW, Dimension.FLOW.unit(), means)));
        volumes.forEach(
                (id, ends) -> series.add(Explainer.certain(id, NetworkAnswer.VOLUME, Dimension.VOLUME.unit(), ends)));
        PlanAudit audit = audit(given, parts, flows, plan.runs());
        return new NetworkAnswer.Plan(
                new Summary(
                        plan.proven() ? Status.OPTIMAL : Status.FEASIBLE,
                        plan.proven() ? StopReason.CONVERGED : StopReason.COMPLETED,
                        OrTools.libraryInUse(),
                        seconds,
                        null),
                plan.objective(),
                null,
                null,
                null,
                null,
                null,
                plan.solves(),
                parts.stream().mapToInt(part -> part.tree().scenarios()).max().orElseThrow(),
                ById.of(
                        links,
                        link -> requireNonNull(flows.get(links.get(link))).get(0)),
                arrays(flows),
                arrays(volumes),
                parts.stream().map(NetworkAnswer.Subnetwork::of).toList(),
                new TermsAnswer(
                        true, plan.runs(), audit.peaks(terms.meters()), plan.peakCost(), audit.unmet(terms.rules())),
                () -> series);
    }

    private static Map<String, double[]> arrays(Map<String, List<Double>> series) {
        Map<String, double[]> arrays = new LinkedHashMap<>();
        series.forEach((id, values) ->
                arrays.put(id, values.stream().mapToDouble(value -> value).toArray()));
        return arrays;
    }
}
