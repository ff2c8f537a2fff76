package io.headgate.solvers.blend;

import java.util.Arrays;
import java.util.List;

/** A range for each variable. */
record Box(double[] lower, double[] upper) {
    static Box of(QuadraticSystem system) {
        return new Box(
                system.variables.stream()
                        .mapToDouble(QuadraticSystem.Variable::lower)
                        .toArray(),
                system.variables.stream()
                        .mapToDouble(QuadraticSystem.Variable::upper)
                        .toArray());
    }

    /** A copy, narrowed. It may be empty. */
    Box within(List<QuadraticSystem.Range> ranges) {
        Box box = new Box(lower.clone(), upper.clone());
        for (QuadraticSystem.Range range : ranges) {
            box.lower[range.variable()] = Math.max(box.lower[range.variable()], range.lower());
            box.upper[range.variable()] = Math.min(box.upper[range.variable()], range.upper());
        }
        return box;
    }

    /** Widens the box, in place, to hold a point. */
    void include(double[] point) {
        Arrays.setAll(lower, j -> Math.min(lower[j], point[j]));
        Arrays.setAll(upper, j -> Math.max(upper[j], point[j]));
    }

    double width(int variable) {
        return upper[variable] - lower[variable];
    }

    double[] project(double[] point) {
        double[] inside = new double[lower.length];
        Arrays.setAll(inside, j -> Math.max(lower[j], Math.min(upper[j], point[j])));
        return inside;
    }

    /** The least that a term can be. */
    double least(QuadraticSystem.Term term) {
        return least(term.coefficient(), term.first(), term.second());
    }

    double most(QuadraticSystem.Term term) {
        return -least(-term.coefficient(), term.first(), term.second());
    }

    private double least(double coefficient, int first, int second) {
        double low = coefficient * lower[first];
        double high = coefficient * upper[first];
        return second < 0
                ? Math.min(low, high)
                : Math.min(
                        Math.min(low * lower[second], low * upper[second]),
                        Math.min(high * lower[second], high * upper[second]));
    }
}
