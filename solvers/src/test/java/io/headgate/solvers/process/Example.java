package io.headgate.solvers.process;

import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A model, and the different plant that it is meant to describe. */
record Example(ProcessModel model, ProcessModel truth, double optimum) {
    private static final double NO_LIMIT = Double.POSITIVE_INFINITY;

    /** Abdullah's Example 1, which is not convex. */
    static Example first() {
        BiFunction<String, String, ProcessModel> with = (one, two) -> new ProcessModel(List.of(
                unit(
                        "c1=0.5",
                        "u1=y2",
                        "a1",
                        "32*c1^2 - 16*c1 + (y1 - 1)^2",
                        List.of("2*c1 + u1 <= 2.25"),
                        "y1: " + one),
                unit("c2=0.25", "u2=y1", "a2", "10*c2^2 + 4*c2*u2 - 8*y2^2", List.of(), "y2: " + two)));
        return new Example(
                with.apply("2*c1 + u1 + a1", "0.5*c2 + 0.5*u2 + a2"),
                with.apply("2.1*c1 + u1 + 0.5*c1*u1", "0.6*c2 + 0.55*u2"),
                -15.44765);
    }

    /** His Example 2, from Findeisen and others. */
    static Example second() {
        Function<String[], ProcessModel> with = y -> new ProcessModel(List.of(
                unit(
                        "c11=0 c12=0",
                        "u11=y21",
                        "a11",
                        "(u11 - 1)^4 + 5*(c11 + c12 - 2)^2",
                        List.of("c11^2 + c12^2 <= 1", "u11 >= 0", "u11 <= 0.5"),
                        "y11: " + y[0]),
                unit(
                        "c21=0 c22=0 c23=0",
                        "u21=y11 u22=y31",
                        "a21 a22",
                        "4*u21^2 + u22^2 + 2*(c21 - 2)^2 + c22^2 + 3*c23^2",
                        List.of(
                                "0.5*c21 + c22 + 2*c23 <= 1",
                                "4*c21^2 + 2*c21*u21 + 0.4*u21 + c21*c23 + 0.5*c23^2 + u21^2 <= 4"),
                        "y21: " + y[1],
                        "y22: " + y[2]),
                unit(
                        "c31=0 c32=0",
                        "u31=y22",
                        "a31",
                        "(u31 - 1)^2 + (c31 + 1)^2 + 2.5*c32^2",
                        List.of("c31 + u31 + 0.5 >= 0", "c32 >= 0", "c32 <= 1"),
                        "y31: " + y[3])));
        return new Example(
                with.apply(new String[] {
                    "c11 - c12 + 2*u11 + a11",
                    "c21 - c22 + u21 - 3*u22 + a21",
                    "2*c22 - c23 - u21 + u22 + a22",
                    "c31 + 2.5*c32 - 4*u31 + a31"
                }),
                with.apply(new String[] {
                    "1.3*c11 - c12 + 2*u11 + 0.15*u11*c11",
                    "c21 - c22 + 1.2*u21 - 3*u22 + 0.1*c22^2",
                    "2*c22 - 1.25*c23 - u21 + u22 + 0.25*c22*c23 + 0.1",
                    "0.8*c31 + 2.5*c32 - 4.2*u31"
                }),
                6.32656);
    }

    /** The Williams-Otto reactor: three reactions in the plant, two in the model, both implicit. */
    static Example reactor(double feed, double celsius) {
        Function<String[], ProcessModel> with = outputs -> new ProcessModel(List.of(new Unit(
                "reactor",
                List.of(
                        new Unit.SetPoint("FB", feed, 3, 6, NO_LIMIT),
                        new Unit.SetPoint("T", celsius, 70, 100, NO_LIMIT)),
                Map.of(),
                Map.of(),
                outputs(outputs),
                "76.23*1.8275 + 114.34*FB - (1143.38*XP + 25.92*XE)*F",
                List.of())));
        return new Example(
                with.apply(new String[] {
                    "F: 1.8275 + FB",
                    "r1: 2105.2*2.189e8*exp(-8077.6/(T + 273.15))*XA*XB^2",
                    "r2: 2105.2*4.310e13*exp(-12438/(T + 273.15))*XA*XB*XP",
                    "XA: F*XA = 1.8275 - r1 - r2",
                    "XB: F*XB = FB - 2*r1 - r2",
                    "XP: F*XP = r1 - r2",
                    "XE: 2*r1/F",
                    "XG: 3*r2/F"
                }),
                with.apply(new String[] {
                    "F: 1.8275 + FB",
                    "r1: 2105.2*1.6599e6*exp(-6666.7/(T + 273.15))*XA*XB",
                    "r2: 2105.2*7.2117e8*exp(-8333.3/(T + 273.15))*XB*xc",
                    "r3: 2105.2*2.6745e12*exp(-11111/(T + 273.15))*xc*XP",
                    "XA: F*XA = 1.8275 - r1",
                    "XB: F*XB = FB - r1 - r2",
                    "xc: F*xc = 2*r1 - 2*r2 - r3",
                    "XP: F*XP = r2 - r3/2",
                    "XE: 2*r2/F",
                    "XG: 1.5*r3/F"
                }),
                -190.99);
    }

    /** Lists are written as words, and outputs as "name: formula". */
    static Unit unit(
            String setPoints, String inputs, String parameters, String cost, List<String> limits, String... outputs) {
        Function<String, Stream<String[]>> pairs = text ->
                Stream.of(text.split(" ")).filter(word -> !word.isEmpty()).map(word -> word.split("="));
        return new Unit(
                "unit of " + setPoints,
                pairs.apply(setPoints)
                        .map(pair -> new Unit.SetPoint(
                                pair[0],
                                Double.parseDouble(pair[1]),
                                -NO_LIMIT,
                                NO_LIMIT,
                                pair.length > 2 ? Double.parseDouble(pair[2]) : NO_LIMIT))
                        .toList(),
                new TreeMap<>(pairs.apply(inputs).collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]))),
                new TreeMap<>(pairs.apply(parameters).collect(Collectors.toMap(pair -> pair[0], pair -> 0.0))),
                outputs(outputs),
                cost,
                limits);
    }

    /** Those that start with y or X are measured. */
    private static List<Unit.Output> outputs(String... outputs) {
        return Stream.of(outputs)
                .map(text -> text.split(": "))
                .map(pair -> new Unit.Output(pair[0], pair[1], 0.1, pair[0].matches("[yX].*")))
                .toList();
    }

    double[] trueState(double[] setPoints) {
        return truth.steadyState(setPoints, truth.initial());
    }

    /** The plant, where each measurement is the mean of this many noisy samples. */
    Function<double[], Observation> plant(double noise, int samples, long seed) {
        Random random = new Random(seed);
        double error = noise / Math.sqrt(samples);
        return setPoints -> {
            double[] outputs = Arrays.stream(Dense.pick(trueState(setPoints), truth.measured))
                    .map(output -> output + error * random.nextGaussian())
                    .toArray();
            return new Observation(
                    setPoints,
                    outputs,
                    Arrays.stream(outputs).map(output -> error).toArray());
        };
    }

    Optimiser.Outcome run(Method method, int maxMoves) {
        return Optimiser.run(model, method, maxMoves, plant(0, 1, 0));
    }

    double[] finalState(Optimiser.Outcome outcome) {
        return trueState(outcome.moves().get(outcome.moves().size() - 1).setPoints());
    }

    /** How far the true cost ends above the optimum, as a share of it. */
    double excess(Optimiser.Outcome outcome) {
        return (truth.cost(finalState(outcome)) - optimum) / Math.abs(optimum);
    }
}
