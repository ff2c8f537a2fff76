package io.headgate.app.reservoirs;

import io.headgate.app.input.Node;
import io.headgate.app.site.Answer;
import io.headgate.app.site.JsonAnswer;
import io.headgate.solvers.Status;
import io.headgate.solvers.Wording;
import io.headgate.solvers.reservoirs.Cascade;
import io.headgate.solvers.reservoirs.CascadeProblem;
import io.headgate.solvers.reservoirs.CascadeSolution;
import io.headgate.solvers.reservoirs.CascadeSolver;
import io.headgate.solvers.reservoirs.StaircaseSolver;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The inputs and the result of a {@code reservoirs} case file. */
final class CascadeCase {
    private CascadeCase() {}

    static CascadeProblem problem(Cascade cascade, Node inputs) {
        inputs.allow(
                "volumes",
                "minFinalVolumes",
                "inTransit",
                "inflows",
                "powerDemand",
                "price",
                "fixed",
                "lastPlan",
                "relax");
        boolean earns = inputs.find("price").isPresent();
        if (earns == inputs.find("powerDemand").isPresent()) {
            throw inputs.fault(
                    "the inputs need one of powerDemand and price.",
                    "Give powerDemand to follow a demand, or price to earn the most.");
        }
        String goal = earns ? "price" : "powerDemand";
        double[] series = inputs.get(goal).numbers();
        List<String> ids = reservoirIds(cascade);
        Node volumes = inputs.get("volumes").allow(ids);
        Node finals = inputs.section("minFinalVolumes").allow(ids);
        Node inflows = inputs.get("inflows").allow(ids);
        Node inTransit = inputs.section("inTransit").allow(releaseIds(cascade));
        double[][] flows = ids.stream()
                .map(id -> inflows.find(id)
                        .orElseThrow(() -> inflows.fault(
                                "reservoir " + Wording.quote(id) + " has no inflow series.",
                                "Give it one; write zeros if nothing flows in."))
                        .numbers(series.length, "for each step of " + goal))
                .toArray(double[][]::new);
        double[][] travelling = cascade.releases().stream()
                .map(release -> release.delaySteps() == 0
                                && inTransit.find(release.id()).isEmpty()
                        ? new double[0]
                        : inTransit.get(release.id()).numbers(release.delaySteps(), "for each step of its delay"))
                .toArray(double[][]::new);
        return inputs.build(() -> new CascadeProblem(
                cascade,
                ids.stream().mapToDouble(id -> volumes.get(id).number()).toArray(),
                ids.stream()
                        .mapToDouble(id -> finals.number(id, Double.NEGATIVE_INFINITY))
                        .toArray(),
                travelling,
                flows,
                byRelease(cascade, inputs.section("fixed")),
                earns ? new CascadeProblem.Earn(series) : new CascadeProblem.Track(series)));
    }

    static CascadeSolver.Settings settings(Cascade cascade, Node solver, Node inputs) {
        solver.allow("method", "maxIterations");
        StaircaseSolver.Start cold = solver.find("method")
                .map(method -> method.choice(Map.of(
                        "interior", StaircaseSolver.Start.INTERIOR, "phase-one", StaircaseSolver.Start.PHASE_ONE)))
                .orElse(StaircaseSolver.Start.INTERIOR);
        return new CascadeSolver.Settings(
                inputs.find("lastPlan").isPresent() ? StaircaseSolver.Start.WARM : cold,
                byRelease(cascade, inputs.section("lastPlan")),
                inputs.flag("relax", false),
                solver.integer(
                        "maxIterations",
                        CascadeSolver.Settings.defaults(cascade).maxIterations(),
                        1,
                        Integer.MAX_VALUE));
    }

    static Answer answer(Cascade cascade, CascadeSolution solution, double seconds) {
        JsonAnswer answer = JsonAnswer.of(solution.status(), seconds);
        Map<String, Object> json = answer.json();
        Optional<CascadeSolution.Impossible> cause = solution instanceof CascadeSolution.Plan plan
                ? plan.cause()
                : Optional.of((CascadeSolution.Impossible) solution);
        cause.ifPresent(impossible -> json.put("reason", impossible.reason()));
        if (solution instanceof CascadeSolution.Plan plan) {
            json.put("objective", plan.objective());
            json.put("iterations", plan.iterations());
            json.put("interiorIterations", plan.interiorIterations());
            json.put(
                    "relaxed",
                    plan.relaxed().stream()
                            .map(relaxed -> new TreeMap<>(Map.of(
                                    "limit",
                                    relaxed.limit().words(),
                                    "asset",
                                    relaxed.asset(),
                                    "step",
                                    relaxed.step(),
                                    "amount",
                                    relaxed.amount())))
                            .toList());
            json.put("releases", named(releaseIds(cascade), plan.releases()));
            json.put("volumes", named(reservoirIds(cascade), plan.volumes()));
            json.put("waterValues", named(reservoirIds(cascade), plan.waterValues()));
            json.put("power", plan.power());
        }
        cause.filter(impossible -> impossible.status() == Status.INFEASIBLE).ifPresent(impossible -> {
            json.put(
                    "shortfall",
                    new TreeMap<>(Map.of(
                            "reservoir",
                            impossible.reservoir(),
                            "step",
                            impossible.step(),
                            "amount",
                            impossible.shortfall(),
                            "total",
                            impossible.total())));
            json.put("proof", named(reservoirIds(cascade), impossible.proof()));
        });
        return answer;
    }

    static List<String> reservoirIds(Cascade cascade) {
        return cascade.reservoirs().stream().map(Cascade.Reservoir::id).toList();
    }

    static List<String> releaseIds(Cascade cascade) {
        return cascade.releases().stream().map(Cascade.Release::id).toList();
    }

    private static double[][] byRelease(Cascade cascade, Node section) {
        section.allow(releaseIds(cascade));
        return releaseIds(cascade).stream()
                .map(id -> section.find(id).map(Node::numbers).orElse(new double[0]))
                .toArray(double[][]::new);
    }

    private static Map<String, double[]> named(List<String> ids, double[][] rows) {
        Map<String, double[]> named = new LinkedHashMap<>();
        ids.forEach(id -> named.put(id, rows[named.size()]));
        return named;
    }
}
