package io.headgate.solvers.reservoirs;

import io.headgate.solvers.SolveReport;
import io.headgate.solvers.Status;
import io.headgate.solvers.StopReason;
import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.reservoirs.CascadeSolution.Impossible;
import io.headgate.solvers.reservoirs.CascadeSolution.Limit;
import io.headgate.solvers.reservoirs.StaircaseSolver.Result;
import io.headgate.solvers.reservoirs.StaircaseSolver.Start;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Plans a cascade's releases. */
public final class CascadeSolver {

    /** A backstop that bounds the time of a solve that does not converge. */
    private static final int USUAL_MAX_ITERATIONS = 200_000;

    /**
     * How to solve.
     *
     * @param lastPlan releases to start from, as {@code [release][step]}; empty rows for none
     * @param relax whether impossible limits are relaxed, as little as possible and in the order of {@link Limit}
     */
    public record Settings(Start start, double[][] lastPlan, boolean relax, int maxIterations) {
        /** An interior start with no last plan, which relaxes no limit. */
        public static Settings defaults(Cascade cascade) {
            return new Settings(Start.INTERIOR, new double[cascade.releases().size()][0], false, USUAL_MAX_ITERATIONS);
        }
    }

    private CascadeSolver() {}

    /**
     * Finds the best releases, and among equally good ones those that spill least and latest and keep the most water.
     * The answer depends on the problem and the settings alone.
     *
     * @return a plan that meets every limit that it does not list as relaxed; or, without one, a proof that none exists
     *     or the status {@code UNKNOWN}. A plan is {@code OPTIMAL} only where its optimum is global.
     * @throws CancellationException if the calling thread is interrupted
     */
    public static CascadeSolution solve(CascadeProblem problem, Settings settings) {
        return solveAndReport(problem, settings).solution();
    }

    /** Solves as {@link #solve} does, and also says why it stopped, which tells a local optimum from a spent budget. */
    public static SolveReport<CascadeSolution> solveAndReport(CascadeProblem problem, Settings settings) {
        return CascadePart.merge(
                problem,
                CascadePart.split(problem).stream()
                        .map(part -> new CascadePart.Solved(part, solve(part, settings)))
                        .toList());
    }

    private static SolveReport<CascadeSolution> solve(CascadePart part, Settings settings) {
        CascadeModel model = new CascadeModel(part.problem());
        double[] guess = model.guess(part.ofReleases(settings.lastPlan()));
        int budget = settings.maxIterations();
        Result result = StaircaseSolver.solve(model.program(), model.objective(), guess, settings.start(), budget);
        if (hasPlan(result)) {
            return keepWater(model, result, Optional.empty(), settings);
        }
        Impossible impossible = impossible(model, result);
        if (settings.relax() && result.status() == Status.INFEASIBLE && new Relaxation(model).widen(guess, budget)) {
            Result relaxed = StaircaseSolver.solve(model.program(), model.objective(), guess, Start.INTERIOR, budget);
            if (hasPlan(relaxed)) {
                return keepWater(model, relaxed, Optional.of(impossible), settings);
            }
        }
        return report(impossible, result, settings);
    }

    private static SolveReport<CascadeSolution> keepWater(
            CascadeModel model, Result best, Optional<Impossible> cause, Settings settings) {
        Result kept = new WaterKeeper(model, settings.maxIterations()).keep(best);
        return report(plan(model, kept, cause), kept, settings);
    }

    private static boolean hasPlan(Result result) {
        return result.status() == Status.OPTIMAL || result.status() == Status.FEASIBLE;
    }

    private static SolveReport<CascadeSolution> report(CascadeSolution solution, Result result, Settings settings) {
        return new SolveReport<>(
                solution,
                switch (result.status()) {
                    case OPTIMAL ->
                        solution.status() == Status.OPTIMAL ? StopReason.CONVERGED : StopReason.LOCAL_OPTIMUM;
                    case INFEASIBLE -> StopReason.PROVED_INFEASIBLE;
                    case FEASIBLE, UNKNOWN ->
                        result.iterations() >= settings.maxIterations()
                                ? StopReason.ITERATION_LIMIT
                                : StopReason.NUMERICAL_TROUBLE;
                });
    }

    private static Impossible impossible(CascadeModel model, Result result) {
        if (result.status() != Status.INFEASIBLE) {
            return new Impossible(Status.UNKNOWN, "", 0, 0, 0, new double[0][]);
        }
        double[] shortfalls = result.shortfalls();
        int first = IntStream.range(0, shortfalls.length)
                .filter(row -> Math.abs(shortfalls[row]) > 1e-6 * Dense.largest(shortfalls))
                .findFirst()
                .orElseThrow();
        int step = first / model.equalitiesInStep();
        int reservoir = IntStream.range(0, model.reservoirs)
                .filter(i -> model.balance(step, i) == first)
                .findFirst()
                .orElseThrow();
        return new Impossible(
                Status.INFEASIBLE,
                model.problem.cascade().reservoirs().get(reservoir).id(),
                step,
                model.unit * shortfalls[first],
                model.unit * Arrays.stream(shortfalls).map(Math::abs).sum(),
                table(model.reservoirs + model.releases, model, (at, asset) -> weight(model, result, at, asset)));
    }

    /** A proof's weight on a reservoir's balance or, after the reservoirs, on a release's ramp. */
    private static double weight(CascadeModel model, Result result, int step, int asset) {
        int release = asset - model.reservoirs;
        if (release < 0) {
            return result.prices()[model.balance(step, asset)];
        }
        return model.isRamped(step, release) ? result.prices()[model.rampEquality(step, release)] : 0;
    }

    private static CascadeSolution plan(CascadeModel model, Result result, Optional<Impossible> cause) {
        double[] point = result.point();
        IntToDoubleFunction value = variable ->
                Math.max(model.lower[variable], Math.min(model.upper[variable], model.unit * point[variable]));
        double[] power = model.objective().power(point);
        return new CascadeSolution.Plan(
                isGlobal(model, power) ? result.status() : Status.FEASIBLE,
                result.objective(),
                table(model.releases, model, (step, r) -> value.applyAsDouble(model.release(step, r))),
                table(model.reservoirs, model, (step, i) -> value.applyAsDouble(model.volume(step, i))),
                power,
                table(model.reservoirs, model, (step, i) -> 0 - result.prices()[model.balance(step, i)] / model.unit),
                new Relaxation(model).broken(value),
                cause,
                result.iterations(),
                result.interiorIterations());
    }

    /**
     * Where more power is always welcome, the objective agrees with a convex one that lies below it, so the optimum is
     * global. Release times head is not concave, so with a head only a demand that is met is known to be the best.
     */
    private static boolean isGlobal(CascadeModel model, double[] power) {
        List<Cascade.Release> releases = model.problem.cascade().releases();
        PowerObjective goal = model.objective();
        double tolerance = 1e-6 * Dense.largest(model.problem.goal().series());
        DoubleStream worths = IntStream.range(0, model.steps).mapToDouble(step -> goal.worth(power[step], step));
        if (releases.stream().anyMatch(release -> release.head().isPresent())) {
            return worths.allMatch(worth -> Math.abs(worth) <= tolerance);
        }
        return releases.stream().allMatch(release -> release.powerQuadratic() == 0)
                || worths.allMatch(worth -> worth <= tolerance);
    }

    private static double[][] table(
            int assets, CascadeModel model, ToDoubleBiFunction<Integer, Integer> byStepAndAsset) {
        return IntStream.range(0, assets)
                .mapToObj(asset -> IntStream.range(0, model.steps)
                        .mapToDouble(step -> byStepAndAsset.applyAsDouble(step, asset))
                        .toArray())
                .toArray(double[][]::new);
    }
}
