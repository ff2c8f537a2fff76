package io.headgate.solvers.reservoirs;

import io.headgate.solvers.Status;
import io.headgate.solvers.reservoirs.CascadeSolution.Limit;
import io.headgate.solvers.reservoirs.CascadeSolution.Relaxed;
import io.headgate.solvers.reservoirs.StaircaseSolver.Result;
import io.headgate.solvers.reservoirs.StaircaseSolver.Start;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;

/** The limits of a model that may be given up: how far they must be, and which of them a plan breaks. */
final class Relaxation {
    /** Each kind of limit costs this much more than the one before. A chain of more reservoirs than this could upset their order. */
    private static final double PRIORITY_FACTOR = 60;

    /** Relaxed limits are given this much room, in typical releases, and smaller breaches are not reported. */
    private static final double SLACK = 1e-7;

    /** A breach at the end is cheaper by this share, so that a limit is kept for as long as it can be. */
    private static final double LATE_DISCOUNT = 0.1;

    /** A limit as the problem states it. {@code side} is 1 for an upper limit and -1 for a lower one. */
    private record Bound(
            Limit limit, String asset, int step, int variable, int side, double value, double mostBreach) {}

    private final CascadeModel model;
    private final List<Bound> bounds = new ArrayList<>();

    Relaxation(CascadeModel model) {
        this.model = model;
        for (int step = 0; step < model.steps; step++) {
            for (int r = 0; r < model.releases; r++) {
                if (!model.isFixed(step, r)) {
                    addRelease(step, r);
                }
            }
            for (int i = 0; i < model.reservoirs; i++) {
                addReservoir(step, i);
            }
        }
    }

    private void addRelease(int step, int r) {
        Cascade.Release release = model.problem.cascade().releases().get(r);
        int variable = model.release(step, r);
        if (release.min() > 0) {
            bounds.add(new Bound(
                    Limit.MIN_RELEASE, release.id(), step, variable, -1, release.min(), model.lower[variable]));
        }
        if (model.isRamped(step, r)) {
            addUnbounded(
                    Limit.RAMP,
                    release.id(),
                    step,
                    model.change(step, r),
                    1,
                    release.ramp().up());
            addUnbounded(
                    Limit.RAMP,
                    release.id(),
                    step,
                    model.change(step, r),
                    -1,
                    -release.ramp().down());
        }
    }

    private void addReservoir(int step, int i) {
        Cascade.Reservoir reservoir = model.problem.cascade().reservoirs().get(i);
        int variable = model.volume(step, i);
        addUnbounded(Limit.MIN_VOLUME, reservoir.id(), step, variable, -1, reservoir.minVolume());
        addUnbounded(Limit.MAX_VOLUME, reservoir.id(), step, variable, 1, reservoir.maxVolume());
        double last = model.problem.minFinalVolumes()[i];
        if (step == model.steps - 1 && last > reservoir.minVolume()) {
            bounds.add(new Bound(
                    Limit.FINAL_VOLUME, reservoir.id(), step, variable, -1, last, last - reservoir.minVolume()));
        }
    }

    private void addUnbounded(Limit limit, String asset, int step, int variable, int side, double value) {
        if (Double.isFinite(value)) {
            bounds.add(new Bound(limit, asset, step, variable, side, value, Double.POSITIVE_INFINITY));
        }
    }

    /**
     * Widens the model's limits by the least that leaves a plan, and returns whether that worked. Ramps are settled
     * first, with the lesser limits free: one broken ramp moves water in every later step, so no weight keeps the order.
     */
    boolean widen(double[] guess, int maxIterations) {
        Predicate<Bound> isRamp = bound -> bound.limit() == Limit.RAMP;
        return (bounds.stream().noneMatch(isRamp)
                        || widen(
                                bounds,
                                List.of(Limit.RAMP, Limit.MIN_VOLUME, Limit.MAX_VOLUME),
                                isRamp,
                                guess,
                                maxIterations))
                && widen(
                        bounds.stream().filter(isRamp.negate()).toList(),
                        List.of(Limit.FINAL_VOLUME, Limit.MIN_RELEASE, Limit.MIN_VOLUME, Limit.MAX_VOLUME),
                        bound -> true,
                        guess,
                        maxIterations);
    }

    /** Finds the cheapest breaches by a linear program. A kind of limit that is not listed is free to break. */
    private boolean widen(
            List<Bound> breakable, List<Limit> cheapestFirst, Predicate<Bound> settled, double[] guess, int budget) {
        StaircaseProgram program = model.program();
        double[] costs = new double[guess.length + breakable.size()];
        for (Bound bound : breakable) {
            program.beginStage();
            int breach = program.addVariable(0, bound.mostBreach() / model.unit);
            SparseVector column = program.columns.get(breach);
            column.addScaled(bound.side(), program.columns.get(bound.variable()));
            // Mean volumes play no part here, and their bounds must not limit a breach.
            Arrays.stream(column.support().filter(model::definesMeanVolume).toArray())
                    .forEach(column::remove);
            int rank = cheapestFirst.indexOf(bound.limit());
            // Breaches are put off, because the forecast may yet improve.
            costs[breach] =
                    rank < 0 ? 0 : Math.pow(PRIORITY_FACTOR, rank) * (1 - LATE_DISCOUNT * bound.step() / model.steps);
        }
        Result least = StaircaseSolver.solve(
                program, Objective.linear(costs), Arrays.copyOf(guess, costs.length), Start.INTERIOR, budget);
        for (int i = 0; i < breakable.size(); i++) {
            Bound bound = breakable.get(i);
            double breach = least.point()[guess.length + i];
            if (breach > 0 && settled.test(bound)) {
                double[] limits = bound.side() > 0 ? model.upper : model.lower;
                limits[bound.variable()] += bound.side() * Math.min(bound.mostBreach(), model.unit * (breach + SLACK));
            }
        }
        return least.status() == Status.OPTIMAL;
    }

    /** The stated limits that these values break, by variable and in the user's unit. */
    List<Relaxed> broken(IntToDoubleFunction value) {
        Map<String, Relaxed> relaxed = new TreeMap<>();
        for (Bound bound : bounds) {
            double breach = bound.side() * (value.applyAsDouble(bound.variable()) - bound.value());
            if (breach > 10 * SLACK * model.unit) {
                relaxed.merge(
                        bound.limit().rank + bound.asset(),
                        new Relaxed(bound.limit(), bound.asset(), bound.step(), breach),
                        (first, later) -> new Relaxed(
                                first.limit(), first.asset(), first.step(), Math.max(first.amount(), later.amount())));
            }
        }
        return List.copyOf(relaxed.values());
    }
}
