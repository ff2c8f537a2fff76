package io.headgate.solvers.process;

import io.headgate.solvers.numerics.Cholesky;
import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.Sqp;
import java.util.Arrays;
import java.util.Optional;

/** Moves that are made only to learn a slope, once no move promises a gain. */
final class Probes {
    /** The length of a probe along one set-point, in scales, unless the cost bends sooner. */
    private static final double USUAL_LENGTH = 0.04;

    /** A past move says little about the slope here if it is more than this many probes' lengths away. */
    private static final double NEAR = 8;

    /** A probe is needed if nearby moves predict its result only with this many times their own variance. */
    private static final double MOST_LEVERAGE = 16;

    /** How far an error in a slope is allowed to move the optimum, in scales. */
    private static final double REACH = 0.3;

    private final StepProblem problem;
    private final Surrogate surrogate;
    private final SetPointSpace space;
    private final double[] centre;
    private final double negligible;

    /** A change of the cost below {@code negligible} is not worth a move. */
    Probes(StepProblem problem, double negligible) {
        this.problem = problem;
        this.negligible = negligible;
        surrogate = problem.surrogate;
        space = surrogate.space;
        centre = surrogate.centre.setPoints();
    }

    /** Choices that differ by rounding alone are ties, or a change of units would change the path. */
    static boolean clearlyExceeds(double one, double other) {
        return one > other + 1e-4 * Math.abs(other);
    }

    /**
     * A probe in a direction that no nearby move has measured. It does not ask the model whether that matters, for the
     * model may have the slope's sign wrong or leave the set-point out.
     */
    Optional<double[]> ofUnmeasuredDirection() {
        double[] lengths = new double[centre.length];
        Arrays.setAll(lengths, this::length);
        double[][] spread = Dense.diagonal(centre.length, i -> 1e-9);
        for (Measurement past : surrogate.known) {
            double[] move = inLengths(past.setPoints(), lengths);
            if (Dense.largest(move) <= NEAR) {
                for (int i = 0; i < move.length; i++) {
                    Dense.addScaled(spread[i], move[i], move);
                }
            }
        }
        Cholesky factor = Cholesky.of(spread);
        Optional<double[]> probe = Optional.empty();
        double most = MOST_LEVERAGE;
        for (int i : space.byName) {
            for (int sign = -1; sign <= 1; sign += 2) {
                double[] trial = problem.shortened(along(i, sign * lengths[i]));
                double[] unexplained = factor.forward(inLengths(trial, lengths));
                double leverage = Dense.dot(unexplained, unexplained);
                if (clearlyExceeds(leverage, most)) {
                    most = leverage;
                    probe = Optional.of(trial);
                }
            }
        }
        return probe;
    }

    private double[] inLengths(double[] setPoints, double[] lengths) {
        double[] move = new double[lengths.length];
        Arrays.setAll(move, i -> (setPoints[i] - centre[i]) / lengths[i]);
        return move;
    }

    private double[] along(int setPoint, double change) {
        double[] moved = centre.clone();
        moved[setPoint] = Math.max(space.lower[setPoint], Math.min(space.upper[setPoint], moved[setPoint] + change));
        return moved;
    }

    /**
     * A range may be far wider than the plant needs, so a probe is shortened until the cost hardly bends along it. From
     * the end of a range it must hardly rise either, since the first drop of a dose can do far more than the rest.
     */
    private double length(int setPoint) {
        Sqp.Values here = surrogate.at(centre);
        double length = Math.min(USUAL_LENGTH * space.scale[setPoint], space.maxMove[setPoint]);
        double toEnd = Math.min(centre[setPoint] - space.lower[setPoint], space.upper[setPoint] - centre[setPoint]);
        double slope = toEnd < 1e-6 * space.scale[setPoint] ? Math.abs(here.gradient()[setPoint]) : 0;
        for (int halvings = 0; halvings < 12; halvings++) {
            double bend = Math.max(bend(here, setPoint, length), bend(here, setPoint, -length));
            if (bend <= 10 * negligible && slope * length <= 40 * negligible) {
                break;
            }
            length /= 2;
        }
        return length;
    }

    private double bend(Sqp.Values here, int setPoint, double change) {
        double[] moved = along(setPoint, change);
        try {
            double straight = here.cost() + here.gradient()[setPoint] * (moved[setPoint] - centre[setPoint]);
            return Math.abs(surrogate.at(moved).cost() - straight);
        } catch (ArithmeticException undefined) {
            return Double.POSITIVE_INFINITY;
        }
    }

    /**
     * Asks what each plausible error in the slopes would be costing. If that matters, it probes towards where the optimum
     * would be under the costliest error.
     */
    Optional<double[]> ofCostlyDoubt(StepProblem.Candidate best, double[] mostReach) {
        double[] reach = new double[centre.length];
        Arrays.setAll(reach, i -> Math.min(mostReach[i], REACH * space.scale[i]));
        double expectedLoss = 0;
        double largestLoss = 0;
        double[] target = best.setPoints();
        for (double[] error : surrogate.plausibleErrors(best.setPoints(), best.multipliers())) {
            for (int sign = -1; sign <= 1; sign += 2) {
                double[] modifiers = new double[centre.length];
                Dense.addScaled(modifiers, sign, error);
                StepProblem.Candidate other = problem.modified(best.setPoints(), reach, modifiers);
                double loss = Math.max(0, best.cost() - other.cost());
                expectedLoss += loss / 2;
                if (clearlyExceeds(loss, largestLoss)) {
                    largestLoss = loss;
                    target = other.setPoints();
                }
            }
        }
        if (expectedLoss <= negligible) {
            return Optional.empty();
        }
        // Under noise a short probe shows nothing, so it goes on past that optimum.
        double stretch = surrogate.noise(best.multipliers()) > 0 ? 2 : 1;
        double[] move = space.move(best.setPoints(), target);
        for (int i = 0; i < move.length; i++) {
            stretch = Math.min(stretch, reach[i] / Math.abs(move[i] * space.scale[i]));
        }
        return Optional.of(problem.shortened(SetPointSpace.between(best.setPoints(), target, stretch)));
    }
}
