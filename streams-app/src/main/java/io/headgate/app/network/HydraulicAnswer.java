package io.headgate.app.network;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.headgate.app.epanet.SiteModel;
import io.headgate.app.input.Node;
import io.headgate.app.pumping.PlanInputs;
import io.headgate.app.pumping.PlanProblem;
import io.headgate.app.pumping.PlanSettings;
import io.headgate.app.pumping.Run;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.app.terms.Terms;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.Status;
import io.headgate.solvers.StopReason;
import io.headgate.solvers.internal.pumping.ScheduleCheck;
import io.headgate.solvers.internal.pumping.Verdict;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A solved case of a network that has a hydraulic model, key for key as {@code headgate solve} prints it.
 *
 * @param objective the cost of energy and starts, and of water that the tanks lack at the end
 * @param runs by lever
 * @param shortfalls the limits and the rules that it does not keep under the forecast, in words
 * @param peaks in kW, by demand charge
 */
record HydraulicAnswer(
        @JsonUnwrapped Summary summary,
        Double objective,
        int scenarios,
        Map<String, List<Run>> runs,
        List<String> shortfalls,
        Map<String, Double> peaks)
        implements Answer {
    /** The flow model's answer gives the search one of its starts. */
    static HydraulicAnswer solve(Node caseFile, SolveOptions options, NetworkCase flowCase, NetworkAnswer flowAnswer) {
        long start = System.nanoTime();
        Node given = caseFile.get("site").get(HydraulicCase.KEY).allow("model", "planning");
        Node known = caseFile.get("inputs").get(HydraulicCase.KEY);
        PlanSettings settings = WireFormat.part(given.get("planning"), PlanSettings.class);
        PlanInputs inputs = WireFormat.part(known, PlanInputs.class);
        SiteModel model = SiteModel.of(options.attachments().get(given.get("model")), Set.copyOf(settings.borders()));
        inputs.misfit(model, settings).ifPresent(cause -> {
            throw known.fault(cause, "Export the case again, or undo the edit.");
        });
        PlanProblem problem = new PlanProblem(
                model, settings, inputs, requireNonNullElse(flowCase.inputs().terms(), Terms.NONE));
        Optional<NetworkAnswer.Plan> flowPlan = Optional.of(flowAnswer)
                .filter(NetworkAnswer.Plan.class::isInstance)
                .map(NetworkAnswer.Plan.class::cast);
        Verdict best = problem.search(flowPlan.map(plan -> duties(flowCase, plan)), options.threads());
        ScheduleCheck check = new ScheduleCheck(problem.stated(), best.schedule());
        List<String> shortfalls = Stream.concat(
                        check.shortfalls().stream()
                                .map(one -> one.words(model.hydraulics(), "minute " + one.seconds() / 60)),
                        check.unmetRules().stream()
                                .map(one -> one.rule() + ": " + one.words("minute " + one.seconds() / 60)))
                .limit(20)
                .toList();
        double seconds = flowAnswer.summary().solveSeconds() + (System.nanoTime() - start) / 1e9;
        return new HydraulicAnswer(
                new Summary(Status.FEASIBLE, StopReason.ITERATION_LIMIT, null, seconds, null),
                best.cost(),
                flowPlan.map(NetworkAnswer.Plan::scenarios).orElse(1),
                problem.steering().runsOf(best.schedule()),
                shortfalls,
                check.peaks());
    }

    private static Map<String, double[]> duties(NetworkCase given, NetworkAnswer.Plan plan) {
        Map<String, List<Double>> flows = NetworkAnswer.flows(plan.series(), PlanSeries::getMean);
        return given.site().links().stream()
                .collect(Collectors.toMap(
                        NetworkCase.Link::id,
                        link -> requireNonNull(flows.get(link.id())).stream()
                                .mapToDouble(flow -> flow / link.maxFlow())
                                .toArray()));
    }

    @Override
    public SolveResult toResult(String site, long decisionId) {
        return SolveResult.newBuilder(Answer.super.toResult(site, decisionId))
                .setScenarios(scenarios)
                .build();
    }
}
