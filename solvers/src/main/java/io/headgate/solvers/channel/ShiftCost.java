package io.headgate.solvers.channel;

/** What a user loses by a shift: differentiable, and never negative. */
public interface ShiftCost {
    /** The cost of a shift. A negative shift is an earlier start. */
    double at(double shift);

    /** The derivative of {@link #at}. */
    double slope(double shift);

    /** A lower bound over an interval. Without a better one than zero, no schedule is proved optimal. */
    default double least(double from, double to) {
        return 0;
    }

    /** {@code weight (shift - best)²}. */
    record Quadratic(double weight, double best) implements ShiftCost {
        @Override
        public double at(double shift) {
            return weight * (shift - best) * (shift - best);
        }

        @Override
        public double slope(double shift) {
            return 2 * weight * (shift - best);
        }

        @Override
        public double least(double from, double to) {
            return at(Math.max(from, Math.min(to, best)));
        }
    }

    /** The weight times the square of the shift. */
    static ShiftCost quadratic(double weight) {
        return new Quadratic(weight, 0);
    }
}
