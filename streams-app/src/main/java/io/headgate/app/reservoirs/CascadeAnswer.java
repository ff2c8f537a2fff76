package io.headgate.app.reservoirs;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.ById;
import io.headgate.solvers.SolveReport;
import io.headgate.solvers.Status;
import io.headgate.solvers.StopReason;
import io.headgate.solvers.reservoirs.CascadeSolution;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A solved cascade case, key for key as {@code headgate solve} prints it and as a site is sent it. Series are by step. */
sealed interface CascadeAnswer extends Answer {
    /** A plan. It has a {@code shortfall} and a {@code proof} only if limits had to be relaxed. */
    record Plan(
            @JsonUnwrapped Summary summary,
            Double objective,
            int iterations,
            int interiorIterations,
            List<Relaxed> relaxed,
            Map<String, double[]> releases,
            Map<String, double[]> volumes,
            Map<String, double[]> waterValues,
            double[] power,
            @Nullable Shortfall shortfall,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) Map<String, double[]> proof)
            implements CascadeAnswer {}

    /** No plan. It has a {@code shortfall} and a {@code proof} only if the case is infeasible. */
    record NoPlan(
            @JsonUnwrapped Summary summary,
            @Nullable Shortfall shortfall,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) Map<String, double[]> proof)
            implements CascadeAnswer {}

    /** A limit that the plan breaks, from this step on and by at most this amount. */
    record Relaxed(String limit, String asset, int step, double amount) {}

    /** Where water first runs short, and the total over all reservoirs and steps. */
    record Shortfall(String reservoir, int step, double amount, double total) {}

    static CascadeAnswer of(CascadeCase.Model site, SolveReport<CascadeSolution> report, double seconds) {
        CascadeSolution solution = report.solution();
        Optional<CascadeSolution.Impossible> cause = solution instanceof CascadeSolution.Plan plan
                ? plan.cause()
                : Optional.of((CascadeSolution.Impossible) solution);
        String reason = solution.status() == Status.UNKNOWN && report.stopReason() == StopReason.NUMERICAL_TROUBLE
                ? "Rounding kept the method from finding a plan. Check the units of the volumes and the power curves."
                : cause.map(CascadeSolution.Impossible::reason).orElse("");
        Summary summary = Summary.of(solution.status(), report, seconds, reason);
        Optional<CascadeSolution.Impossible> proved =
                cause.filter(impossible -> impossible.status() == Status.INFEASIBLE);
        Shortfall shortfall = proved.map(
                        first -> new Shortfall(first.reservoir(), first.step(), first.shortfall(), first.total()))
                .orElse(null);
        Map<String, double[]> proof =
                proved.map(impossible -> proof(site, impossible.proof())).orElse(Map.of());
        if (!(solution instanceof CascadeSolution.Plan plan)) {
            return new NoPlan(summary, shortfall, proof);
        }
        return new Plan(
                summary,
                plan.objective(),
                plan.iterations(),
                plan.interiorIterations(),
                plan.relaxed().stream()
                        .map(one -> new Relaxed(one.limit().words(), one.asset(), one.step(), one.amount()))
                        .toList(),
                named(site.releaseIds(), plan.releases()),
                named(site.reservoirIds(), plan.volumes()),
                named(site.reservoirIds(), plan.waterValues()),
                plan.power(),
                shortfall,
                proof);
    }

    /** Weights by reservoir, and by release for those that have a ramp. */
    private static Map<String, double[]> proof(CascadeCase.Model site, double[][] rows) {
        Map<String, double[]> proof = new LinkedHashMap<>(named(site.reservoirIds(), rows));
        for (int r = 0; r < site.releases().size(); r++) {
            CascadeCase.Release release = site.releases().get(r);
            if (release.ramp().isLimited()) {
                proof.put(release.id(), rows[site.reservoirs().size() + r]);
            }
        }
        return proof;
    }

    private static Map<String, double[]> named(List<String> ids, double[][] rows) {
        return ById.of(ids, index -> rows[index]);
    }
}
