package io.headgate.solvers.numerics;

/** Powell's damped BFGS update, which keeps a Hessian estimate positive definite whatever curvature it is shown. */
public final class DampedBfgs {
    private DampedBfgs() {}

    /** Updates in place, for a step and the change of gradient along it. */
    public static void update(double[][] hessian, double[] step, double[] change) {
        double[] predicted = Dense.times(hessian, step);
        double expected = Dense.dot(step, predicted);
        if (!(expected > 0)) {
            return;
        }
        double seen = Dense.dot(step, change);
        double share = seen >= 0.2 * expected ? 1 : 0.8 * expected / (expected - seen);
        double[] damped = new double[step.length];
        Dense.addScaled(damped, share, change);
        Dense.addScaled(damped, 1 - share, predicted);
        double curvature = Dense.dot(step, damped);
        for (int i = 0; i < step.length; i++) {
            Dense.addScaled(hessian[i], damped[i] / curvature, damped);
            Dense.addScaled(hessian[i], -predicted[i] / expected, predicted);
        }
    }
}
