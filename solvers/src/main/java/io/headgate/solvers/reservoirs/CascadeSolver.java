package io.headgate.solvers.reservoirs;

import io.headgate.solvers.SolveReport;
import io.headgate.solvers.Status;
import io.headgate.solvers.StopReason;
import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.reservoirs.CascadeSolution.Impossible;
import io.headgate.solvers.reservoirs.CascadeSolution.Limit;
import io.headgate.solvers.reservoirs.StaircaseSolver.Result;
import io.headgate.solvers.reservoirs.StaircaseSolver.Start;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CancellationException;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;

/** Plans a cascade's releases. */
public final class CascadeSolver {
    /** Each kind of limit costs this much more than the one before. A chain of more reservoirs than this could upset their order. */
    private static final double PRIORITY_FACTOR = 60;

    /** Relaxed limits are given this much room, in typical releases, and smaller breaches are not reported. */
    private static final double RELAXATION_SLACK = 1e-7;

    /** A breach at the end is cheaper by this share, so that a limit is kept for as long as it can be. */
    private static final double LATE_DISCOUNT = 0.1;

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
     * Finds the best releases. The answer depends on the problem and the settings alone.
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
        CascadeModel model = new CascadeModel(problem);
        double[] guess = model.guess(settings.lastPlan());
        Result result =
                StaircaseSolver.solve(model.program(), model, guess, settings.start(), settings.maxIterations());
        if (hasPlan(result)) {
            return report(plan(model, result, Optional.empty()), result, settings);
        }
        Impossible impossible = impossible(model, result);
        if (settings.relax() && result.status() == Status.INFEASIBLE && relax(model, guess, settings.maxIterations())) {
            Result relaxed =
                    StaircaseSolver.solve(model.program(), model, guess, Start.INTERIOR, settings.maxIterations());
            if (hasPlan(relaxed)) {
                return report(plan(model, relaxed, Optional.of(impossible)), relaxed, settings);
            }
        }
        return report(impossible, result, settings);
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
        int step = first / model.reservoirs;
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
                table(model.reservoirs, model, (at, i) -> result.prices()[model.balance(at, i)]));
    }

    /** Finds the cheapest breaches by a linear program, and widens the model's limits to them. */
    private static boolean relax(CascadeModel model, double[] guess, int maxIterations) {
        StaircaseProgram program = model.program();
        List<Double> costs = new ArrayList<>(Collections.nCopies(guess.length, 0.0));
        Map<Integer, Integer> widens = new LinkedHashMap<>();
        CascadeProblem problem = model.problem;
        forEachLimit(model, (limit, asset, step, variable, value) -> {
            double most = switch (limit) {
                case FINAL_VOLUME ->
                    value - problem.cascade().reservoirs().get(asset).minVolume();
                case MIN_RELEASE -> value;
                case MIN_VOLUME, MAX_VOLUME -> Double.POSITIVE_INFINITY;
            };
            program.beginStage();
            int breach = program.addVariable(0, most / model.unit);
            program.columns.get(breach).addScaled(limit == Limit.MAX_VOLUME ? 1 : -1, program.columns.get(variable));
            widens.put(breach, limit == Limit.MAX_VOLUME ? -variable - 1 : variable);
            // Breaches are put off, because the forecast may yet improve.
            costs.add(Math.pow(PRIORITY_FACTOR, limit.rank) * (1 - LATE_DISCOUNT * step / model.steps));
        });
        Result least = StaircaseSolver.solve(
                program,
                Objective.linear(StaircaseProgram.array(costs)),
                Arrays.copyOf(guess, costs.size()),
                Start.INTERIOR,
                maxIterations);
        widens.forEach((breach, variable) -> {
            double amount = least.point()[breach] > 0
                    ? model.unit * Math.min(program.upper.get(breach), least.point()[breach] + RELAXATION_SLACK)
                    : 0;
            if (variable >= 0) {
                model.lower[variable] -= amount;
            } else {
                model.upper[-variable - 1] += amount;
            }
        });
        return least.status() == Status.OPTIMAL;
    }

    private interface LimitVisitor {
        void visit(Limit limit, int asset, int step, int variable, double value);
    }

    /** Every limit that may be relaxed, as the problem states it. */
    private static void forEachLimit(CascadeModel model, LimitVisitor visitor) {
        Cascade cascade = model.problem.cascade();
        for (int step = 0; step < model.steps; step++) {
            for (int r = 0; r < model.releases; r++) {
                if (cascade.releases().get(r).min() > 0 && !model.isFixed(step, r)) {
                    visitor.visit(
                            Limit.MIN_RELEASE,
                            r,
                            step,
                            model.release(step, r),
                            cascade.releases().get(r).min());
                }
            }
            for (int i = 0; i < model.reservoirs; i++) {
                Cascade.Reservoir reservoir = cascade.reservoirs().get(i);
                visitor.visit(Limit.MIN_VOLUME, i, step, model.volume(step, i), reservoir.minVolume());
                visitor.visit(Limit.MAX_VOLUME, i, step, model.volume(step, i), reservoir.maxVolume());
                if (step == model.steps - 1 && model.problem.minFinalVolumes()[i] > reservoir.minVolume()) {
                    visitor.visit(
                            Limit.FINAL_VOLUME,
                            i,
                            step,
                            model.volume(step, i),
                            model.problem.minFinalVolumes()[i]);
                }
            }
        }
    }

    private static CascadeSolution plan(CascadeModel model, Result result, Optional<Impossible> cause) {
        Cascade cascade = model.problem.cascade();
        double[] point = result.point();
        IntToDoubleFunction value = variable ->
                Math.max(model.lower[variable], Math.min(model.upper[variable], model.unit * point[variable]));
        Map<String, CascadeSolution.Relaxed> relaxed = new TreeMap<>();
        forEachLimit(model, (limit, asset, step, variable, stated) -> {
            double breach = (limit == Limit.MAX_VOLUME ? 1 : -1) * (value.applyAsDouble(variable) - stated);
            String id = limit == Limit.MIN_RELEASE
                    ? cascade.releases().get(asset).id()
                    : cascade.reservoirs().get(asset).id();
            if (breach > 10 * RELAXATION_SLACK * model.unit) {
                relaxed.merge(
                        limit.rank + id,
                        new CascadeSolution.Relaxed(limit, id, step, breach),
                        (first, later) -> new CascadeSolution.Relaxed(
                                limit, id, first.step(), Math.max(first.amount(), later.amount())));
            }
        });
        double[] power = IntStream.range(0, model.steps)
                .mapToDouble(step -> model.power(point, step))
                .toArray();
        // Where more power is always welcome, the objective agrees with a convex one that lies below it, so the optimum
        // is global.
        double tolerance = 1e-6 * Dense.largest(model.problem.goal().series());
        boolean global = cascade.releases().stream().allMatch(release -> release.powerQuadratic() == 0)
                || IntStream.range(0, model.steps).allMatch(step -> model.worth(power[step], step) <= tolerance);
        return new CascadeSolution.Plan(
                global ? result.status() : Status.FEASIBLE,
                result.objective(),
                table(model.releases, model, (step, r) -> value.applyAsDouble(model.release(step, r))),
                table(model.reservoirs, model, (step, i) -> value.applyAsDouble(model.volume(step, i))),
                power,
                table(model.reservoirs, model, (step, i) -> 0 - result.prices()[model.balance(step, i)] / model.unit),
                List.copyOf(relaxed.values()),
                cause,
                result.iterations(),
                result.interiorIterations());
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
