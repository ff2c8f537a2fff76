package io.headgate.solvers.process;

import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.ElasticQp;
import io.headgate.solvers.numerics.Sqp;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The surrogate's optimum near its centre. The cost and each limit are divided by their own sizes, so no answer depends
 * on units. A limit that the centre does not keep has a slack variable of its own, and so loosens no other.
 */
final class StepProblem {
    /** The price of a slack, relative to the cost's slope, each for one scale of movement. */
    private static final double SLACK_PRICE = 100;

    /** Moves aim inside a limit by this share of its size, so that the measurement falls inside too. */
    private static final double MARGIN = 3e-5;

    /** Under noise they aim this many standard errors farther inside. */
    private static final double NOISE_MARGIN = 2.2;

    /** A guarded limit is passed by at most this share of its size, in the plausible worst case. */
    private static final double WORST_CASE = 0.02;

    /** In that case the surrogate is wrong by this many standard deviations. */
    private static final double DEVIATIONS = 3;

    /** In scales. A point that is farther than this from the inside of the limits is not just outside them. */
    private static final double LONGEST_NUDGE = 0.01;

    /**
     * The best point in a region.
     *
     * @param cost with any modifiers
     * @param shortfall how far it is from keeping the limits, in scales of movement
     */
    record Candidate(double[] setPoints, double cost, double shortfall, double[] multipliers) {}

    final Surrogate surrogate;
    final Surprises surprises;
    final double costSlope;

    private final SetPointSpace space;
    private final Measurement centre;
    private final Sqp.Values here;
    private final int count;
    private final double[] limitSlopes;
    private final double[] margins;

    /** The limits at which the centre lacks its margin. */
    private final int[] lacking;

    private final int[] guarded;

    StepProblem(Surrogate surrogate, Surprises surprises) {
        this.surprises = surprises;
        this.surrogate = surrogate;
        space = surrogate.space;
        centre = surrogate.centre;
        count = space.scale.length;
        here = surrogate.at(centre.setPoints());
        double slope = Math.max(space.slope(here.gradient()), 1e-3 * Math.abs(here.cost()));
        costSlope = slope > 0 ? slope : 1;
        ProcessModel model = surrogate.model;
        limitSlopes = new double[model.limits.size()];
        Arrays.setAll(limitSlopes, i -> Math.max(space.slope(here.jacobian()[i]), 0.01 * centre.limitSizes()[i]));
        margins = new double[limitSlopes.length];
        int[] onOutputs = IntStream.range(0, margins.length)
                .filter(i -> !model.isOnSetPointsAlone(model.limits.get(i)))
                .toArray();
        for (int i : onOutputs) {
            margins[i] = Math.min(
                    MARGIN * centre.limitSizes()[i] + NOISE_MARGIN * surrogate.filteredNoise(i),
                    halfOfBand(i, onOutputs));
        }
        lacking = Arrays.stream(onOutputs)
                .filter(i -> here.limits()[i] + margins[i] > 0)
                .toArray();
        guarded = Arrays.stream(onOutputs)
                .filter(i -> model.isGuarded(i)
                        && centre.breached(Measurement.ALLOWANCE).noneMatch(broken -> broken == i))
                .toArray();
    }

    /** Two limits may hold an output in a band that is too narrow for both margins. The aim is then its middle. */
    private double halfOfBand(int limit, int[] onOutputs) {
        double[] own = here.jacobian()[limit];
        return Arrays.stream(onOutputs)
                .filter(other -> {
                    double[] sum = own.clone();
                    Dense.addScaled(sum, 1, here.jacobian()[other]);
                    return space.slope(sum) < 1e-9 * space.slope(own);
                })
                .mapToDouble(other -> Math.max(0, -(here.limits()[limit] + here.limits()[other]) / 2))
                .min()
                .orElse(Double.POSITIVE_INFINITY);
    }

    /** How far these values are from keeping the limits with this share of their margins, in scales of movement. */
    double shortfall(Sqp.Values values, double marginShare) {
        return IntStream.range(0, margins.length)
                .filter(i -> !surrogate.model.isOnSetPointsAlone(surrogate.model.limits.get(i)))
                .mapToDouble(i -> Math.max(0, values.limits()[i] + marginShare * margins[i]) / limitSlopes[i])
                .sum();
    }

    /** What a candidate gains on the centre, once the centre has paid for any margin that it lacks. */
    double gain(Candidate best) {
        double owed = Arrays.stream(lacking)
                .mapToDouble(i -> best.multipliers()[i] * (here.limits()[i] + margins[i]))
                .sum();
        // Where a limit cannot be kept, its multiplier is only the price of the slack.
        return here.cost() - best.cost() + (best.shortfall() == 0 ? owed : 0);
    }

    /** What a candidate pays for its margins. */
    double costOfMargins(Candidate best) {
        return Dense.dot(best.multipliers(), margins);
    }

    /** The optimum if the surrogate is right. */
    Candidate expected(double[] reach) {
        return minimise(centre.setPoints(), reach, new double[count], false);
    }

    /** The optimum if the cost's gradient differs from the surrogate's by these modifiers. */
    Candidate modified(double[] from, double[] reach, double[] modifiers) {
        return minimise(from, reach, modifiers, false);
    }

    /** The best point at which the guarded limits are likely to hold, though the surrogate is wrong. */
    double[] cautious(double[] reach) {
        return shortened(
                minimise(centre.setPoints(), reach, new double[count], true).setPoints());
    }

    /** The nearest point that is expected to keep the limits, by a Newton step. */
    double[] nearestInside() {
        ElasticQp program = new ElasticQp(Dense.diagonal(count, i -> Math.pow(space.scale[i], -2)), new double[count]);
        for (int i = 0; i < margins.length; i++) {
            program.addRow(here.limits()[i] + margins[i], here.jacobian()[i], 0);
        }
        double[] point = centre.setPoints().clone();
        double[] down = new double[count];
        double[] up = new double[count];
        Arrays.setAll(down, i -> Math.max(space.lower[i] - point[i], -LONGEST_NUDGE * space.scale[i]));
        Arrays.setAll(up, i -> Math.min(space.upper[i] - point[i], LONGEST_NUDGE * space.scale[i]));
        Dense.addScaled(point, 1, program.solve(down, up).direction());
        return point;
    }

    /** A permitted point on the way to a target, as far along as the guarded limits are likely to hold. */
    double[] shortened(double[] target) {
        double[] point = space.permitted(target);
        for (double share = 0.8; share > 1e-6 && !isLikelySafe(point); share *= 0.8) {
            point = space.permitted(SetPointSpace.between(centre.setPoints(), target, share));
        }
        return point;
    }

    boolean isLikelySafe(double[] setPoints) {
        try {
            return guards(setPoints, surrogate.at(setPoints)).stream().allMatch(row -> row.value() <= 1e-4);
        } catch (ArithmeticException undefined) {
            return false;
        }
    }

    private record Row(double value, double[] gradient) {}

    /** Each guarded limit at its plausible worst, less its allowance. */
    private List<Row> guards(double[] setPoints, Sqp.Values values) {
        List<Regression.Doubt> doubts = guarded.length == 0 ? List.of() : surrogate.doubts(setPoints);
        List<Row> rows = new ArrayList<>();
        for (int i : guarded) {
            double allowance = WORST_CASE * centre.limitSizes()[i] + NOISE_MARGIN * centre.limitNoise()[i];
            // The small addition rounds off the point of the cone at the centre.
            double deviation = Math.sqrt(doubts.get(i).variance() + Math.pow(0.03 * allowance, 2));
            double start = Math.min(0, here.limits()[i]);
            double change = values.limits()[i] - here.limits()[i];
            // The change may be as expected or steeper. Each has a row, as their maximum is not smooth.
            for (double factor : new double[] {1, surprises.steepening(i)}) {
                double[] gradient = new double[count];
                Dense.addScaled(gradient, factor / limitSlopes[i], values.jacobian()[i]);
                Dense.addScaled(
                        gradient,
                        DEVIATIONS / (2 * deviation * limitSlopes[i]),
                        doubts.get(i).gradient());
                rows.add(new Row(
                        (start + factor * change + DEVIATIONS * deviation - allowance) / limitSlopes[i], gradient));
            }
        }
        return rows;
    }

    /** Slacks dwarf the cost and spoil its scaling, so they are used only if the limits cannot be kept without. */
    private Candidate minimise(double[] from, double[] reach, double[] modifiers, boolean cautious) {
        if (centre.breached(Measurement.ALLOWANCE).findAny().isEmpty()) {
            Candidate strict = minimise(from, reach, modifiers, cautious, new int[0]);
            if (strict.shortfall() == 0 || lacking.length == 0) {
                return strict;
            }
        }
        return minimise(from, reach, modifiers, cautious, lacking);
    }

    private Candidate minimise(double[] from, double[] reach, double[] modifiers, boolean cautious, int[] slackened) {
        int size = count + slackened.length;
        double[] lower = new double[size];
        double[] upper = new double[size];
        double[] start = Arrays.copyOf(from, size);
        double[] scale = Arrays.copyOf(space.scale, size);
        for (int i = 0; i < count; i++) {
            double most = Math.min(reach[i], space.maxMove[i]);
            double middle = Math.max(space.lower[i], Math.min(space.upper[i], from[i]));
            lower[i] = Math.max(space.lower[i], middle - most);
            upper[i] = Math.min(space.upper[i], middle + most);
        }
        double[] limits = surrogate.at(from).limits();
        for (int k = 0; k < slackened.length; k++) {
            int limit = slackened[k];
            upper[count + k] = Double.POSITIVE_INFINITY;
            start[count + k] = SLACK_PRICE * Math.max(0, limits[limit] + margins[limit]) / limitSlopes[limit];
            scale[count + k] = Math.max(1, start[count + k]);
        }
        // A modified problem only sizes a doubt, and there are two for each set-point, so it is solved roughly.
        boolean rough = Dense.largest(modifiers) > 0;
        Sqp.Result result = Sqp.minimise(
                point -> values(point, from, modifiers, cautious, slackened),
                start,
                lower,
                upper,
                scale,
                rough ? 12 : 60,
                rough ? 1e-6 : 1e-8);
        double[] setPoints = Arrays.copyOf(result.point(), count);
        Sqp.Values values = surrogate.at(setPoints);
        double[] multipliers = new double[limits.length];
        Arrays.setAll(multipliers, i -> result.multipliers()[i] * costSlope / limitSlopes[i]);
        return new Candidate(
                setPoints,
                values.cost() + Dense.dot(modifiers, setPoints) - Dense.dot(modifiers, from),
                shortfall(values, 0),
                multipliers);
    }

    /** The variables are the set-points, and then what each slack costs. */
    private Sqp.Values values(double[] point, double[] from, double[] modifiers, boolean cautious, int[] slackened) {
        double[] setPoints = Arrays.copyOf(point, count);
        Sqp.Values values = surrogate.at(setPoints);
        double cost = (values.cost() - here.cost()) / costSlope;
        double[] gradient = new double[point.length];
        for (int i = 0; i < point.length; i++) {
            gradient[i] = i < count ? (values.gradient()[i] + modifiers[i]) / costSlope : 1;
            cost += i < count ? modifiers[i] * (point[i] - from[i]) / costSlope : point[i];
        }
        List<Row> rows = new ArrayList<>();
        for (int i = 0; i < margins.length; i++) {
            double[] row = new double[count];
            Dense.addScaled(row, 1 / limitSlopes[i], values.jacobian()[i]);
            rows.add(new Row((values.limits()[i] + margins[i]) / limitSlopes[i], row));
        }
        rows.addAll(cautious ? guards(setPoints, values) : List.of());
        double[] limits = rows.stream().mapToDouble(Row::value).toArray();
        double[][] jacobian = rows.stream()
                .map(row -> Arrays.copyOf(row.gradient(), point.length))
                .toArray(double[][]::new);
        for (int k = 0; k < slackened.length; k++) {
            limits[slackened[k]] -= point[count + k] / SLACK_PRICE;
            jacobian[slackened[k]][count + k] = -1 / SLACK_PRICE;
        }
        return new Sqp.Values(cost, gradient, limits, jacobian);
    }
}
