package io.headgate.solvers.reservoirs;

import io.headgate.solvers.Status;
import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.reservoirs.StaircaseSolver.Result;
import io.headgate.solvers.reservoirs.StaircaseSolver.Start;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * Chooses among equally good plans: the least spill, then the least other water, each as late as possible.
 *
 * <p>A small price on water would trade against the goal, and vanish in the solver's tolerance. So this is a second
 * program, over the plans that are as good as the first one found.
 */
final class WaterKeeper {
    /** What water costs in a turbine, where spill costs 1: if it leaves the cascade, and if it stays in it. */
    private static final double LEAVING_COST = 0.05;

    private static final double STAYING_COST = 0.005;

    /** Water costs this share more in the first step than in the last, and at least the second share more each step. */
    private static final double EARLINESS = 0.02;

    private static final double LEAST_EARLINESS_A_STEP = 1e-4;

    /** A slope below this share of the objective's scale is a tie. */
    private static final double TIE = 5e-7;

    /** A step's power is held to the first of these shares of a typical power if possible, and else to the second. */
    private static final double POWER_HELD = 1e-8;

    private static final double POWER_NEARLY_HELD = 1e-6;

    /** A range narrower than this share of a typical release would stall the interior start, so it is closed. */
    private static final double NARROW_RANGE = 1e-3;

    /** After an interior start, a descent that needs more iterations than this and one a variable is lost. */
    private static final int SPARE_ITERATIONS = 2000;

    private static final double FIRST_PENALTY = 10;
    private static final int MAX_PENALTY_ROUNDS = 12;
    private static final int MAX_HEAD_ROUNDS = 3;

    private final CascadeModel model;
    private final PowerObjective goal;
    private final List<Cascade.Release> releases;
    private final int maxIterations;
    private final boolean tracks;
    private final double[] costs;

    /** The most power that a typical release gives. */
    private final double typicalPower;

    /** A step's power matters if the objective's slope by it is beyond this. */
    private final double leastWorth;

    WaterKeeper(CascadeModel model, int maxIterations) {
        this.model = model;
        this.maxIterations = Math.min(maxIterations, SPARE_ITERATIONS + model.lower.length);
        goal = model.objective();
        releases = model.problem.cascade().releases();
        tracks = model.problem.goal() instanceof CascadeProblem.Track;
        typicalPower = model.unit
                * releases.stream()
                        .mapToDouble(release ->
                                Math.max(Math.abs(release.powerLinear()), -release.powerQuadratic() * model.unit))
                        .max()
                        .orElseThrow();
        double largest = Dense.largest(model.problem.goal().series());
        leastWorth = TIE
                * (tracks
                        ? 2 * Math.max(largest, typicalPower)
                        : largest * model.problem.cascade().stepMinutes() / 60);
        costs = new double[model.lower.length];
        double earliness = Math.max(EARLINESS / model.steps, LEAST_EARLINESS_A_STEP);
        for (int r = 0; r < model.releases; r++) {
            Cascade.Release release = releases.get(r);
            double cost = (release.isSpillway() ? 1 : 0) + (release.to().isEmpty() ? LEAVING_COST : STAYING_COST);
            for (int step = 0; step < model.steps; step++) {
                costs[model.release(step, r)] = cost * (1 + earliness * (model.steps - 1 - step));
            }
        }
    }

    /** The same result with the chosen plan. It is no longer {@code OPTIMAL} if the choice could not be finished. */
    Result keep(Result first) {
        Result best = first;
        StaircaseProgram program = model.program();
        for (int round = 1; ; round++) {
            Optional<double[]> thrifty = best.status() == Status.OPTIMAL ? leastWater(program, best) : Optional.empty();
            double[] chosen = thrifty.orElse(best.point());
            Optional<double[]> trimmed = leastSpill(chosen, thrifty.isPresent() ? Start.WARM : Start.INTERIOR);
            double[] point = trimmed.orElse(chosen);
            if (round < MAX_HEAD_ROUNDS && error(point, goal.power(chosen)) > POWER_NEARLY_HELD) {
                // The water that was kept has raised a head. Plan the turbines for it, with no more spill than is left.
                program = withNoMoreSpill(point);
                Result again = StaircaseSolver.solve(program, goal, point, Start.INTERIOR, maxIterations);
                if (again.status() == Status.OPTIMAL) {
                    best = again;
                    continue;
                }
            }
            return new Result(
                    thrifty.isPresent() && trimmed.isPresent() ? best.status() : Status.FEASIBLE,
                    point,
                    goal.evaluate(point, new double[point.length]),
                    best.prices(),
                    best.shortfalls(),
                    first.iterations(),
                    first.interiorIterations());
        }
    }

    private StaircaseProgram withNoMoreSpill(double[] point) {
        StaircaseProgram program = model.program().through(point);
        for (int r = 0; r < model.releases; r++) {
            for (int step = 0; releases.get(r).isSpillway() && step < model.steps; step++) {
                int variable = model.release(step, r);
                program.upper.set(variable, point[variable]);
                if (point[variable] - program.lower.get(variable) < NARROW_RANGE) {
                    program.hold(variable, point[variable]);
                }
            }
        }
        return program;
    }

    /** Under a demand each step must keep its power, which is not linear. The method of multipliers holds it. */
    private Optional<double[]> leastWater(StaircaseProgram program, Result best) {
        StaircaseProgram equals = equallyGood(program, best);
        if (!tracks || typicalPower == 0) {
            return solve(equals, Objective.linear(costs), best.point(), Start.INTERIOR);
        }
        double[] wanted = goal.power(best.point());
        double[] aim = wanted.clone();
        double[] point = best.point();
        double penalty = FIRST_PENALTY;
        double error = Double.POSITIVE_INFINITY;
        for (int round = 0; round < MAX_PENALTY_ROUNDS && error > POWER_HELD; round++) {
            Optional<double[]> next = solve(equals, penalised(aim, penalty), point, Start.INTERIOR);
            if (next.isEmpty()) {
                return next;
            }
            point = next.get();
            double before = error;
            error = error(point, wanted);
            boolean slow = error > before / 10;
            if (slow && error <= POWER_NEARLY_HELD) {
                break;
            }
            double growth = slow ? 10 : 1;
            double[] power = goal.power(point);
            Arrays.setAll(aim, step -> wanted[step] + (aim[step] - power[step]) / growth);
            penalty *= growth;
        }
        return error <= POWER_NEARLY_HELD ? Optional.of(point) : Optional.empty();
    }

    /** The largest difference from these powers, as a share of a typical power. */
    private double error(double[] point, double[] wanted) {
        double[] power = goal.power(point);
        Dense.addScaled(power, -1, wanted);
        return typicalPower == 0 ? 0 : Dense.largest(power) / typicalPower;
    }

    /** The cost of the water, plus a penalty on the squared differences from these powers. */
    private Objective penalised(double[] aim, double penalty) {
        PowerObjective squares = new PowerObjective(model, new CascadeProblem.Track(aim));
        double weight = penalty / (typicalPower * typicalPower);
        return new Objective() {
            @Override
            public double evaluate(double[] point, double[] gradient) {
                double value = weight * squares.evaluate(point, gradient);
                for (int j = 0; j < costs.length; j++) {
                    gradient[j] = weight * gradient[j] + costs[j];
                }
                return value + Dense.dot(costs, point);
            }

            @Override
            public void addCurvature(double[] point, int stage, int first, double[][] block) {
                squares.addCurvature(point, stage, first, block);
                for (double[] row : block) {
                    Arrays.setAll(row, j -> weight * row[j]);
                }
            }
        };
    }

    /** Holds what no equally good plan can move: variables with a reduced cost, and those in which the goal is curved. */
    private StaircaseProgram equallyGood(StaircaseProgram program, Result best) {
        double[] point = best.point();
        StaircaseProgram equals = program.through(point);

        double[] gradient = new double[point.length];
        goal.evaluate(point, gradient);
        for (int j = 0; j < point.length; j++) {
            if (Math.abs(gradient[j] - program.columns.get(j).dot(best.prices())) > leastWorth * typicalPower) {
                equals.hold(j, point[j]);
            }
        }
        double[] power = goal.power(point);
        for (int step = 0; step < model.steps; step++) {
            boolean matters = Math.abs(goal.worth(power[step], step)) > leastWorth;
            for (int r = 0; r < model.releases; r++) {
                Cascade.Release release = releases.get(r);
                if (matters && (release.powerQuadratic() != 0 || release.head().isPresent())) {
                    equals.hold(model.release(step, r), point[model.release(step, r)]);
                    headVolume(point, step, r).ifPresent(volume -> equals.hold(volume, point[volume]));
                }
            }
        }
        return equals;
    }

    /** With the turbines as they are, and no head lower where power is wanted. So spill never serves to waste head. */
    private Optional<double[]> leastSpill(double[] point, Start start) {
        StaircaseProgram program = model.program().through(point);
        double[] power = goal.power(point);
        boolean spills = false;
        for (int step = 0; step < model.steps; step++) {
            boolean wanted = goal.worth(power[step], step) <= leastWorth;
            for (int r = 0; r < model.releases; r++) {
                int variable = model.release(step, r);
                if (releases.get(r).isSpillway()) {
                    spills |= point[variable] > program.lower.get(variable);
                } else {
                    program.hold(variable, point[variable]);
                    if (wanted) {
                        headVolume(point, step, r).ifPresent(volume -> program.lower.set(volume, point[volume]));
                    }
                }
            }
        }
        return spills ? solve(program, Objective.linear(costs), point, start) : Optional.of(point);
    }

    /** The variable for the volume on which a release's power depends in a step, if it runs and has a head. */
    private OptionalInt headVolume(double[] point, int step, int r) {
        return releases.get(r).head().isPresent() && point[model.release(step, r)] > 0
                ? OptionalInt.of(model.meanVolume(step, model.from[r]))
                : OptionalInt.empty();
    }

    private Optional<double[]> solve(StaircaseProgram program, Objective objective, double[] guess, Start start) {
        Result result = StaircaseSolver.solve(program, objective, guess, start, maxIterations);
        return result.status() == Status.OPTIMAL ? Optional.of(result.point()) : Optional.empty();
    }
}
