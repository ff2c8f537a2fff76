package io.headgate.app.reservoirs;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.headgate.app.site.solve.ById;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.reservoirs.Cascade;
import io.headgate.solvers.reservoirs.CascadeProblem;
import io.headgate.solvers.reservoirs.CascadeSolver;
import io.headgate.solvers.reservoirs.Head;
import io.headgate.solvers.reservoirs.Ramp;
import io.headgate.solvers.reservoirs.StaircaseSolver;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A cascade's case, key for key as its file has it. Water is in one unit of volume, and releases in that unit a step. */
record CascadeCase(Model site, Inputs inputs) implements CaseFile {
    record Model(
            String id,
            String kind,
            double stepMinutes,
            List<Reservoir> reservoirs,
            List<Release> releases,
            Solver solver) {
        static Model of(String id, Cascade cascade, Solver solver) {
            return new Model(
                    id,
                    CascadeKind.NAME,
                    cascade.stepMinutes(),
                    cascade.reservoirs().stream()
                            .map(reservoir -> Reservoir.of(reservoir, cascade))
                            .toList(),
                    cascade.releases().stream().map(Release::of).toList(),
                    solver);
        }

        Cascade cascade() {
            return new Cascade(
                    stepMinutes,
                    reservoirs.stream().map(Reservoir::toSolver).toList(),
                    releases.stream()
                            .map(release -> release.toSolver(
                                    reservoirs.get(reservoirIds().indexOf(release.from()))))
                            .toList());
        }

        List<String> reservoirIds() {
            return reservoirs.stream().map(Reservoir::id).toList();
        }

        List<String> releaseIds() {
            return releases.stream().map(Release::id).toList();
        }
    }

    /** It has a {@code levelCurve}, as pairs of level and volume, only if a release's head depends on that. */
    record Reservoir(
            String id,
            double minVolume,
            double maxVolume,
            @Nullable List<List<Double>> levelCurve) {
        static Reservoir of(Cascade.Reservoir reservoir, Cascade cascade) {
            List<List<Double>> curve = cascade.releases().stream()
                    .filter(release -> release.from().equals(reservoir.id()))
                    .flatMap(release -> release.head().stream())
                    .findFirst()
                    .map(head -> head.levelCurve().stream()
                            .map(point -> List.of(point.level(), point.volume()))
                            .toList())
                    .orElse(null);
            return new Reservoir(reservoir.id(), reservoir.minVolume(), reservoir.maxVolume(), curve);
        }

        List<Head.Point> points() {
            return requireNonNull(levelCurve).stream()
                    .map(pair -> new Head.Point(pair.get(0), pair.get(1)))
                    .toList();
        }

        Cascade.Reservoir toSolver() {
            return new Cascade.Reservoir(id, minVolume, maxVolume);
        }
    }

    /** Without a {@code to} the water leaves the cascade, and a limit that is absent is none. */
    record Release(
            String id,
            String from,
            @Nullable String to,
            int delaySteps,
            double min,
            @Nullable Double max,
            double powerLinear,
            double powerQuadratic,
            @Nullable Double tailwaterLevel,
            @Nullable Double ratedHead,
            @Nullable Double maxRampUp,
            @Nullable Double maxRampDown) {
        static Release of(Cascade.Release release) {
            return new Release(
                    release.id(),
                    release.from(),
                    release.to().orElse(null),
                    release.delaySteps(),
                    release.min(),
                    ifFinite(release.max()),
                    release.powerLinear(),
                    release.powerQuadratic(),
                    release.head().map(Head::tailwaterLevel).orElse(null),
                    release.head().map(Head::ratedHead).orElse(null),
                    ifFinite(release.ramp().up()),
                    ifFinite(release.ramp().down()));
        }

        private static @Nullable Double ifFinite(double limit) {
            return Double.isFinite(limit) ? limit : null;
        }

        Ramp ramp() {
            return new Ramp(
                    requireNonNullElse(maxRampUp, Double.POSITIVE_INFINITY),
                    requireNonNullElse(maxRampDown, Double.POSITIVE_INFINITY));
        }

        Cascade.Release toSolver(Reservoir source) {
            return new Cascade.Release(
                    id,
                    from,
                    Optional.ofNullable(to),
                    delaySteps,
                    min,
                    requireNonNullElse(max, Double.POSITIVE_INFINITY),
                    powerLinear,
                    powerQuadratic,
                    Optional.ofNullable(tailwaterLevel)
                            .map(level -> new Head(source.points(), level, requireNonNull(ratedHead))),
                    ramp());
        }
    }

    /** How a solve starts when there is no last plan. */
    enum Method {
        INTERIOR,
        PHASE_ONE
    }

    record Solver(Method method, int maxIterations) {}

    /**
     * What is known now. It has either a {@code powerDemand} to follow, or a {@code price} for a MWh.
     *
     * @param inTransit by release: what arrives in each step of its delay
     * @param fixed by release: the values that its first steps must take
     * @param presentReleases by release: the value from which its ramp starts
     * @param lastPlan by release: values to start from
     * @param relax whether limits that no plan can keep are eased
     */
    record Inputs(
            Map<String, Double> volumes,
            Map<String, Double> minFinalVolumes,
            Map<String, double[]> inTransit,
            Map<String, double[]> inflows,
            double @Nullable [] powerDemand,
            double @Nullable [] price,
            Map<String, double[]> fixed,
            @JsonInclude(JsonInclude.Include.NON_EMPTY) Map<String, Double> presentReleases,
            @Nullable Map<String, double[]> lastPlan,
            boolean relax) {}

    /**
     * The solver's problem.
     *
     * @throws InvalidModelException with a path among the inputs, if the solver cannot take them
     */
    CascadeProblem problem() {
        List<String> reservoirs = site.reservoirIds();
        return new CascadeProblem(
                site.cascade(),
                ById.inOrder(reservoirs, inputs.volumes()),
                reservoirs.stream()
                        .mapToDouble(id -> inputs.minFinalVolumes().getOrDefault(id, Double.NEGATIVE_INFINITY))
                        .toArray(),
                rows(site.releaseIds(), inputs.inTransit()),
                rows(reservoirs, inputs.inflows()),
                rows(site.releaseIds(), inputs.fixed()),
                inputs.price() == null
                        ? new CascadeProblem.Track(requireNonNull(inputs.powerDemand()))
                        : new CascadeProblem.Earn(inputs.price()),
                site.releaseIds().stream()
                        .mapToDouble(id -> inputs.presentReleases().getOrDefault(id, Double.NaN))
                        .toArray());
    }

    CascadeSolver.Settings settings() {
        StaircaseSolver.Start cold = switch (site.solver().method()) {
            case INTERIOR -> StaircaseSolver.Start.INTERIOR;
            case PHASE_ONE -> StaircaseSolver.Start.PHASE_ONE;
        };
        return new CascadeSolver.Settings(
                inputs.lastPlan() == null ? cold : StaircaseSolver.Start.WARM,
                rows(site.releaseIds(), requireNonNullElse(inputs.lastPlan(), Map.of())),
                inputs.relax(),
                site.solver().maxIterations());
    }

    /** A row for each id, which is empty where it has no series. */
    private static double[][] rows(List<String> ids, Map<String, double[]> series) {
        return ids.stream().map(id -> series.getOrDefault(id, new double[0])).toArray(double[][]::new);
    }
}
