package io.headgate.benchmarks;

import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.Sqp;
import io.headgate.solvers.process.Observation;
import io.headgate.solvers.process.ProcessModel;
import io.headgate.solvers.process.Unit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * An invented plant with a wrong model, a safe start, and a limit on its output {@code y} that binds at its one optimum. It
 * uses only what release 0.1.0 offered, so that a release's jars can run it too.
 *
 * @param side 1 if the output must be at most the limit, and -1 if at least
 * @param noise the standard error of a measurement, as a share of the limit
 */
record GeneratedPlant(
        Shape shape, ProcessModel model, ProcessModel truth, double limit, int side, double noise, double optimum) {
    enum Shape {
        /** Removal with diminishing returns, which the model has as a straight line. */
        SATURATING,
        /** A by-product that grows exponentially, and whose model leaves out a set-point. */
        EXPONENTIAL,
        /** A pH curve that is flat at the start and steep at the limit. */
        TITRATION,
        /** A product of powers, whose exponents the model has wrong. */
        POWER_LAW,
        /** A bowl with cross terms, which the model has as a plane. */
        QUADRATIC,
        /** Turbidity that falls as the inverse of the doses. */
        INVERSE
    }

    private record Formulas(String plant, String model, String cost, int side) {}

    static GeneratedPlant of(int seed) {
        Random random = new Random(new Random(seed).nextLong());
        Shape shape = Shape.values()[seed % Shape.values().length];
        int count = 1 + random.nextInt(shape == Shape.TITRATION ? 2 : 4);
        double noise = seed / Shape.values().length % 3 == 2 ? 0.001 : 0;
        for (int attempt = 0; attempt < 1_000; attempt++) {
            Formulas formulas = formulas(shape, count, random);
            List<Unit.SetPoint> setPoints = new ArrayList<>();
            for (int i = 0; i < count; i++) {
                double range = Math.pow(10, random.nextInt(4) - 1);
                setPoints.add(new Unit.SetPoint(
                        "x" + i, range * random.nextDouble(0.02, 0.98), 0, range, Double.POSITIVE_INFINITY));
            }
            ProcessModel free = build(setPoints, formulas.plant(), formulas.cost(), List.of());
            double start = output(free, Arrays.copyOf(free.initial(), count));
            double unlimited = output(free, optima(free, 0, 0).get(0));
            double limit = start + random.nextDouble(0.15, 0.8) * (unlimited - start);
            if (formulas.side() * (limit - start) > 0.02 * limit && Math.min(start, limit) > 0) {
                List<String> limits = List.of("y" + (formulas.side() > 0 ? " <= " : " >= ") + limit);
                ProcessModel truth = build(setPoints, formulas.plant(), formulas.cost(), limits);
                DoubleSummaryStatistics costs = optima(truth, formulas.side(), limit).stream()
                        .mapToDouble(point -> cost(truth, point))
                        .summaryStatistics();
                // No local search can promise the best of several optima.
                if (costs.getCount() > 1 && costs.getMax() < 1.001 * costs.getMin()) {
                    ProcessModel model = build(setPoints, formulas.model(), formulas.cost(), limits);
                    return new GeneratedPlant(shape, model, truth, limit, formulas.side(), noise, costs.getMin());
                }
            }
        }
        throw new IllegalStateException("Seed " + seed + " gives no plant with a binding limit.");
    }

    /** In these formulas, {@code z} stands for a set-point as a share of its range. */
    private static Formulas formulas(Shape shape, int count, Random random) {
        Terms terms = new Terms(count, random);
        String spend = "1 + " + terms.sum("%1$f*z + %2$f*z^2", 0.5, 2, 0.2, 1);
        String earn = "2 + " + terms.sum("%1$f*(z - %2$f)^2", 1, 4, 0.7, 1.1);
        return switch (shape) {
            case SATURATING ->
                new Formulas(
                        "0.1 + " + terms.sum("%1$f*z/(%2$f + z)", 0.5, 2, 0.1, 0.8),
                        "p + " + terms.sum("%1$f*z", 0.3, 2, 0, 1),
                        spend,
                        -1);
            case EXPONENTIAL ->
                new Formulas("0.01*exp(" + terms.sum("%1$f*z", 0.7, 3, 0, 1) + ")", "p*(0.2 + z0)", earn, 1);
            case TITRATION ->
                new Formulas(
                        String.format(
                                Locale.ROOT,
                                "7 + 2*tanh(%f*((%s)/%d - %f)) + z0",
                                random.nextDouble(5, 30),
                                terms.sum("%1$f*z", 0.8, 1.2, 0, 1),
                                count,
                                random.nextDouble(0.3, 0.6)),
                        "p + " + terms.sum("%1$f*z", 1, 4, 0, 1),
                        spend,
                        -1);
            case POWER_LAW ->
                new Formulas(
                        "40*" + terms.joined("*", "(%1$f + z)^%2$f", 0.1, 0.6, 0.4, 1.8),
                        "p*" + terms.joined("*", "(%1$f + z)", 0.2, 0.8, 0, 1),
                        earn,
                        1);
            case QUADRATIC ->
                new Formulas(
                        "1 + " + terms.sum("%1$f*(z - %2$f)^2", 0.5, 3, 0, 0.5) + " + ("
                                + terms.sum("%1$f*z", 0, 0.8, 0, 1) + ")^2",
                        "p + " + terms.sum("%1$f*z", -0.5, 3, 0, 1),
                        earn + " + 0.1*y",
                        1);
            case INVERSE ->
                new Formulas(
                        "15/(1 + " + terms.sum("%1$f*(0.05 + z)^%2$f", 2, 10, 1, 1.5) + ")",
                        "p/(1 + " + terms.sum("%1$f*z", 2, 10, 0, 1) + ")",
                        spend,
                        1);
        };
    }

    /** One term for each set-point, with two coefficients drawn from the given ranges. */
    private record Terms(int count, Random random) {
        String sum(String term, double... ranges) {
            return joined(" + ", term, ranges);
        }

        String joined(String operator, String term, double... ranges) {
            List<String> terms = new ArrayList<>();
            for (int i = 0; i < count; i++) {
                terms.add(String.format(
                        Locale.ROOT,
                        term.replace("z", "z" + i),
                        random.nextDouble(ranges[0], ranges[1]),
                        random.nextDouble(ranges[2], ranges[3])));
            }
            return String.join(operator, terms);
        }
    }

    private static ProcessModel build(List<Unit.SetPoint> setPoints, String output, String cost, List<String> limits) {
        Function<String, String> named = formula -> {
            String text = formula;
            for (int i = 0; i < setPoints.size(); i++) {
                text = text.replace("z" + i, "(x" + i + "/" + setPoints.get(i).max() + ")");
            }
            return text;
        };
        return new ProcessModel(List.of(new Unit(
                "unit",
                setPoints,
                Map.of(),
                Map.of("p", 1.0),
                List.of(new Unit.Output("y", named.apply(output), 0, true)),
                named.apply(cost),
                limits)));
    }

    /** Where several searches on the true plant itself end, with slopes by differences. */
    private static List<double[]> optima(ProcessModel truth, int side, double limit) {
        double[] upper =
                truth.setPoints().stream().mapToDouble(Unit.SetPoint::max).toArray();
        Function<double[], Sqp.Values> problem = point -> new Sqp.Values(
                cost(truth, point),
                slopes(at -> cost(truth, at), point, upper),
                new double[] {side * (output(truth, point) - limit)},
                new double[][] {slopes(at -> side * output(truth, at), point, upper)});
        Random random = new Random(1);
        List<double[]> starts = new ArrayList<>(List.of(Dense.diagonal(upper.length, i -> upper[i])));
        starts.add(Arrays.copyOf(truth.initial(), upper.length));
        while (starts.size() < 10) {
            starts.add(Arrays.stream(upper).map(random::nextDouble).toArray());
        }
        List<double[]> optima = new ArrayList<>();
        for (double[] from : starts) {
            Sqp.Result found = Sqp.minimise(problem, from, new double[upper.length], upper, upper);
            if (found.values().breach() <= 1e-7 * limit) {
                optima.add(found.point());
            }
        }
        return optima;
    }

    private static double[] slopes(Function<double[], Double> function, double[] point, double[] scale) {
        double here = function.apply(point);
        return IntStream.range(0, point.length)
                .mapToDouble(i -> {
                    double[] moved = point.clone();
                    moved[i] += 1e-7 * scale[i];
                    return (function.apply(moved) - here) / (1e-7 * scale[i]);
                })
                .toArray();
    }

    private static double output(ProcessModel truth, double[] setPoints) {
        return truth.steadyState(setPoints, truth.initial())[truth.names().indexOf("y")];
    }

    private static double cost(ProcessModel truth, double[] setPoints) {
        return truth.cost(truth.steadyState(setPoints, truth.initial()));
    }

    Observation observe(double[] setPoints, Random random) {
        double error = noise * limit;
        return new Observation(
                setPoints, new double[] {output(truth, setPoints) + error * random.nextGaussian()}, new double[] {error
                });
    }

    /** How far the true output is past the limit, as a share of the limit. */
    double breach(double[] setPoints) {
        return Math.max(0, side * (output(truth, setPoints) - limit) / limit);
    }

    /** How far the true cost is above the optimum, as a share of it. */
    double excess(double[] setPoints) {
        return cost(truth, setPoints) / optimum - 1;
    }
}
