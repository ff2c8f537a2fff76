package io.headgate.solvers.reservoirs;

import io.headgate.solvers.SolveReport;
import io.headgate.solvers.Status;
import io.headgate.solvers.StopReason;
import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.reservoirs.CascadeSolution.Impossible;
import io.headgate.solvers.reservoirs.CascadeSolution.Plan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Assets that share no river and no power demand with the rest, in the order of their ids. Each part is solved alone, so
 * neither the order of a file nor the size of an unconnected asset can change a plan.
 */
final class CascadePart {
    private final CascadeProblem whole;

    /** Places in the whole cascade's lists. */
    private final int[] reservoirs;

    private final int[] releases;

    /** A part, and the outcome of planning it. */
    record Solved(CascadePart part, SolveReport<CascadeSolution> report) {}

    private CascadePart(CascadeProblem whole, int[] groups, int group) {
        this.whole = whole;
        Cascade cascade = whole.cascade();
        reservoirs = byId(
                IntStream.range(0, groups.length).filter(i -> groups[i] == group),
                i -> cascade.reservoirs().get(i).id());
        releases = byId(
                IntStream.range(0, cascade.releases().size())
                        .filter(r ->
                                groups[cascade.indexOf(cascade.releases().get(r).from())] == group),
                r -> cascade.releases().get(r).id());
    }

    private static int[] byId(IntStream places, Function<Integer, String> id) {
        return places.boxed()
                .sorted(Comparator.comparing(id))
                .mapToInt(Integer::intValue)
                .toArray();
    }

    static List<CascadePart> split(CascadeProblem problem) {
        Cascade cascade = problem.cascade();
        int[] groups = IntStream.range(0, cascade.reservoirs().size()).toArray();
        int powered = -1;
        for (Cascade.Release release : cascade.releases()) {
            int from = cascade.indexOf(release.from());
            release.to().ifPresent(to -> join(groups, from, cascade.indexOf(to)));
            if (problem.goal() instanceof CascadeProblem.Track && !release.isSpillway()) {
                powered = powered < 0 ? from : powered;
                join(groups, from, powered);
            }
        }
        return Arrays.stream(byId(
                        IntStream.range(0, groups.length),
                        i -> cascade.reservoirs().get(i).id()))
                .map(i -> groups[i])
                .distinct()
                .mapToObj(group -> new CascadePart(problem, groups, group))
                .toList();
    }

    private static void join(int[] groups, int one, int other) {
        int absorbed = groups[one];
        int kept = groups[other];
        Arrays.setAll(groups, i -> groups[i] == absorbed ? kept : groups[i]);
    }

    CascadeProblem problem() {
        Cascade cascade = whole.cascade();
        List<Cascade.Reservoir> own =
                Arrays.stream(reservoirs).mapToObj(cascade.reservoirs()::get).toList();
        List<Cascade.Release> gates = new ArrayList<>(
                Arrays.stream(releases).mapToObj(cascade.releases()::get).toList());
        if (gates.isEmpty()) {
            // A cascade needs a release, so a lone reservoir gets one that is shut.
            String id = own.get(0).id();
            gates.add(new Cascade.Release(id + " (shut)", id, Optional.empty(), 0, 0, 0, 0, 0));
        }
        return new CascadeProblem(
                new Cascade(cascade.stepMinutes(), own, gates),
                Dense.pick(whole.volumes(), reservoirs),
                Dense.pick(whole.minFinalVolumes(), reservoirs),
                ofReleases(whole.inTransit()),
                Arrays.stream(reservoirs).mapToObj(i -> whole.inflows()[i]).toArray(double[][]::new),
                ofReleases(whole.fixed()),
                gates.stream().allMatch(Cascade.Release::isSpillway)
                        ? new CascadeProblem.Earn(new double[whole.steps()])
                        : whole.goal(),
                Arrays.copyOf(Dense.pick(whole.presentReleases(), releases), gates.size()));
    }

    /** This part's rows of a table by release. */
    double[][] ofReleases(double[][] rows) {
        return releases.length == 0
                ? new double[1][0]
                : Arrays.stream(releases).mapToObj(r -> rows[r]).toArray(double[][]::new);
    }

    /** The outcome for the whole cascade, which is as good as that of its worst part. */
    static SolveReport<CascadeSolution> merge(CascadeProblem whole, List<Solved> parts) {
        List<Status> bestFirst = List.of(Status.OPTIMAL, Status.FEASIBLE, Status.UNKNOWN, Status.INFEASIBLE);
        SolveReport<CascadeSolution> worst = parts.stream()
                .map(Solved::report)
                .max(Comparator.<SolveReport<CascadeSolution>>comparingInt(
                                report -> bestFirst.indexOf(report.solution().status()))
                        .thenComparing(report -> report.stopReason() != StopReason.LOCAL_OPTIMUM))
                .orElseThrow();
        Optional<Impossible> cause = cause(parts);
        if (worst.solution() instanceof Impossible) {
            return worst.solution().status() == Status.INFEASIBLE
                    ? new SolveReport<>(cause.orElseThrow(), worst.stopReason())
                    : worst;
        }
        double[][] releases = new double[whole.cascade().releases().size()][];
        double[][] volumes = new double[whole.volumes().length][];
        double[][] waterValues = new double[volumes.length][];
        double[] power = new double[whole.steps()];
        List<Plan> plans = new ArrayList<>();
        for (Solved solved : parts) {
            Plan plan = (Plan) solved.report().solution();
            place(plan.releases(), 0, solved.part().releases, releases, 0);
            place(plan.volumes(), 0, solved.part().reservoirs, volumes, 0);
            place(plan.waterValues(), 0, solved.part().reservoirs, waterValues, 0);
            Dense.addScaled(power, 1, plan.power());
            plans.add(plan);
        }
        double[] series = whole.goal().series();
        return new SolveReport<>(
                new Plan(
                        worst.solution().status(),
                        whole.goal() instanceof CascadeProblem.Track
                                ? IntStream.range(0, power.length)
                                        .mapToDouble(step -> Math.pow(power[step] - series[step], 2))
                                        .sum()
                                : plans.stream().mapToDouble(Plan::objective).sum(),
                        releases,
                        volumes,
                        power,
                        waterValues,
                        plans.stream()
                                .flatMap(plan -> plan.relaxed().stream())
                                .sorted(Comparator.comparingInt(relaxed -> relaxed.limit().rank))
                                .toList(),
                        cause,
                        plans.stream().mapToInt(Plan::iterations).sum(),
                        plans.stream().mapToInt(Plan::interiorIterations).sum()),
                worst.stopReason());
    }

    /** The earliest shortfall of any part. Proofs of separate parts add up to a proof for the whole. */
    private static Optional<Impossible> cause(List<Solved> parts) {
        Cascade cascade = parts.get(0).part().whole.cascade();
        int reservoirs = cascade.reservoirs().size();
        boolean ramps =
                cascade.releases().stream().anyMatch(release -> release.ramp().isLimited());
        double[][] proof = new double[reservoirs + (ramps ? cascade.releases().size() : 0)]
                [parts.get(0).part().whole.steps()];
        List<Impossible> causes = new ArrayList<>();
        for (Solved solved : parts) {
            CascadeSolution solution = solved.report().solution();
            Optional<Impossible> own =
                    solution instanceof Plan plan ? plan.cause() : Optional.of((Impossible) solution);
            own.filter(cause -> cause.status() == Status.INFEASIBLE).ifPresent(cause -> {
                causes.add(cause);
                place(cause.proof(), 0, solved.part().reservoirs, proof, 0);
                if (ramps) {
                    place(cause.proof(), solved.part().reservoirs.length, solved.part().releases, proof, reservoirs);
                }
            });
        }
        double total = causes.stream().mapToDouble(Impossible::total).sum();
        return causes.stream()
                .min(Comparator.comparingInt(Impossible::step))
                .map(first -> new Impossible(
                        Status.INFEASIBLE, first.reservoir(), first.step(), first.shortfall(), total, proof));
    }

    private static void place(double[][] rows, int firstRow, int[] places, double[][] table, int offset) {
        for (int i = 0; i < places.length; i++) {
            table[offset + places[i]] = rows[firstRow + i];
        }
    }
}
