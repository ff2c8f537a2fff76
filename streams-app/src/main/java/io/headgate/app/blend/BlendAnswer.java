package io.headgate.app.blend;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.ById;
import io.headgate.solvers.SolveReport;
import io.headgate.solvers.blend.BlendProblem;
import io.headgate.solvers.blend.BlendSolution;
import java.util.List;
import java.util.Map;

/** A solved blend case, key for key as {@code headgate solve} prints it and as a site is sent it. */
sealed interface BlendAnswer extends Answer {
    /**
     * A blend.
     *
     * @param flows by link, in the first step
     * @param schedule by link, with a flow for each step
     * @param starts by delivery: its first step
     * @param refused by optional delivery: why it does not fit
     */
    record Plan(
            @JsonUnwrapped Summary summary,
            int nodes,
            Size size,
            Double objective,
            Double bound,
            Map<String, Double> flows,
            Map<String, double[]> schedule,
            Map<String, Integer> starts,
            Map<String, String> refused)
            implements BlendAnswer {}

    /** No blend. The {@code conflict} is empty unless the case is infeasible. */
    record NoPlan(@JsonUnwrapped Summary summary, int nodes, Size size, List<String> conflict) implements BlendAnswer {}

    /** The size of the problem that was searched. The nonlinear constraints are counted among the constraints. */
    record Size(int variables, int constraints, int nonlinear) {}

    /** The problem's deliveries are those that were admitted. */
    static BlendAnswer of(
            BlendProblem problem, SolveReport<BlendSolution> report, Map<String, String> refused, double seconds) {
        BlendSolution solution = report.solution();
        Size size = new Size(
                solution.size().variables(),
                solution.size().constraints(),
                solution.size().nonlinear());
        if (!solution.hasPlan()) {
            return new NoPlan(
                    Summary.of(solution.status(), report, seconds, whyNone(report)),
                    solution.nodes(),
                    size,
                    solution.conflict());
        }
        List<String> links = problem.links().stream().map(BlendProblem.Link::id).toList();
        List<String> deliveries =
                problem.deliveries().stream().map(BlendProblem.Delivery::id).toList();
        return new Plan(
                Summary.of(solution.status(), report, seconds, ""),
                solution.nodes(),
                size,
                solution.objective(),
                solution.bound(),
                ById.of(links, link -> solution.flows()[link][0]),
                ById.of(links, link -> solution.flows()[link]),
                ById.of(deliveries, delivery -> solution.starts()[delivery]),
                refused);
    }

    /** Why a solve gave no blend, and what to change. */
    static String whyNone(SolveReport<BlendSolution> report) {
        String open = " ended with neither a blend nor a proof that there is none. ";
        return switch (report.stopReason()) {
            case PROVED_INFEASIBLE ->
                "Within the links' capacities, no blend meets these limits together: "
                        + String.join("; ", report.solution().conflict()) + ". Ease one of them.";
            case TIME_LIMIT -> "The budget" + open + "Raise solver.seconds.";
            case ITERATION_LIMIT -> "The budget" + open + "Raise solver.work.";
            case NODE_LIMIT -> "The budget" + open + "Raise solver.maxNodes.";
            case MEMORY_LIMIT -> "The budget" + open + "Lower horizonSteps.";
            default -> "The search" + open + "Some limits may leave no room beyond rounding; ease them.";
        };
    }
}
