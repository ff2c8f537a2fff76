package io.headgate.solvers.reservoirs;

import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A goal as a function of a model's variables. A step's head is that of the mean of its volumes before and after. */
final class PowerObjective implements Objective {
    private static final Head.Share RATED = new Head.Share(1, 0, 0);

    private final CascadeModel model;
    private final double[] series;
    private final boolean tracks;
    private final List<Cascade.Release> releases;

    PowerObjective(CascadeModel model, CascadeProblem.Goal goal) {
        this.model = model;
        series = goal.series();
        tracks = goal instanceof CascadeProblem.Track;
        releases = model.problem.cascade().releases();
    }

    private Head.Share head(double[] point, int step, int r) {
        Head head = releases.get(r).head().orElse(null);
        return head == null ? RATED : head.share(model.unit * point[model.meanVolume(step, model.from[r])]);
    }

    private double ratedPower(double[] point, int step, int r) {
        return releases.get(r).power(model.unit * point[model.release(step, r)]);
    }

    private double power(double[] point, int step) {
        double power = 0;
        for (int r = 0; r < model.releases; r++) {
            power += ratedPower(point, step, r) * head(point, step, r).value();
        }
        return power;
    }

    /** In MW, by step. */
    double[] power(double[] point) {
        return IntStream.range(0, model.steps)
                .mapToDouble(step -> power(point, step))
                .toArray();
    }

    /** The objective's slope by a step's power. */
    double worth(double power, int step) {
        return tracks
                ? 2 * (power - series[step])
                : -series[step] * model.problem.cascade().stepMinutes() / 60;
    }

    private double ratedSlope(double[] point, int step, int r) {
        Cascade.Release release = releases.get(r);
        return model.unit
                * (release.powerLinear() + 2 * release.powerQuadratic() * model.unit * point[model.release(step, r)]);
    }

    @Override
    public double evaluate(double[] point, double[] gradient) {
        Arrays.fill(gradient, 0, model.lower.length, 0);
        double value = 0;
        for (int step = 0; step < model.steps; step++) {
            double power = power(point, step);
            double worth = worth(power, step);
            value += tracks ? worth * worth / 4 : worth * power;
            for (int r = 0; r < model.releases; r++) {
                Head.Share head = head(point, step, r);
                gradient[model.release(step, r)] = worth * ratedSlope(point, step, r) * head.value();
                if (head.slope() != 0) {
                    gradient[model.meanVolume(step, model.from[r])] +=
                            worth * ratedPower(point, step, r) * head.slope() * model.unit;
                }
            }
        }
        return value;
    }

    /** Leaves out what would not be convex: concavity where more power would be worse, and release times head. */
    @Override
    public void addCurvature(double[] point, int step, int first, double[][] block) {
        double worth = worth(power(point, step), step);
        double area = model.unit * model.unit;
        double[] slopes = new double[block.length];
        for (int r = 0; r < model.releases; r++) {
            Head.Share head = head(point, step, r);
            slopes[r] = ratedSlope(point, step, r) * head.value();
            block[r][r] += Math.max(0, 2 * worth * releases.get(r).powerQuadratic() * area * head.value());
            if (head.slope() != 0) {
                int mean = model.meanVolume(0, model.from[r]);
                slopes[mean] += ratedPower(point, step, r) * head.slope() * model.unit;
                block[mean][mean] += Math.max(0, worth * ratedPower(point, step, r) * head.bend() * area);
            }
        }
        for (int j = 0; tracks && j < slopes.length; j++) {
            Dense.addScaled(block[j], 2 * slopes[j], slopes);
        }
    }
}
