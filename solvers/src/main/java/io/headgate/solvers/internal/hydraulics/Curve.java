package io.headgate.solvers.internal.hydraulics;

import java.util.Arrays;

/** Straight lines between points, whose {@code x} rises. */
public record Curve(double[] x, double[] y) {
    public static Curve constant(double value) {
        return new Curve(new double[] {0}, new double[] {value});
    }

    public static Curve line(double x0, double y0, double x1, double y1) {
        return new Curve(new double[] {x0, x1}, new double[] {y0, y1});
    }

    /** Beyond its ends it keeps the end's value. */
    public double at(double where) {
        int last = x.length - 1;
        return where <= x[0] ? y[0] : where >= x[last] ? y[last] : extendedAt(where);
    }

    /** Beyond its ends it goes straight on. It needs two points. */
    public double extendedAt(double where) {
        int segment = segment(where);
        return y[segment] + slope(segment) * (where - x[segment]);
    }

    double slopeAt(double where) {
        return slope(segment(where));
    }

    /** For a curve whose {@code y} rises too. */
    public Curve inverse() {
        return new Curve(y, x);
    }

    public Curve scaled(double alongX, double alongY) {
        return new Curve(
                Arrays.stream(x).map(value -> value * alongX).toArray(),
                Arrays.stream(y).map(value -> value * alongY).toArray());
    }

    private int segment(double where) {
        int segment = 0;
        while (segment < x.length - 2 && x[segment + 1] < where) {
            segment++;
        }
        return segment;
    }

    private double slope(int segment) {
        return (y[segment + 1] - y[segment]) / (x[segment + 1] - x[segment]);
    }
}
