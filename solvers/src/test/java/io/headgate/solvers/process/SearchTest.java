package io.headgate.solvers.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.solvers.process.Optimiser.Ending;
import io.headgate.solvers.process.Optimiser.Outcome;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Properties of the search on seeded plants, and the kinds of plant that mislead it. */
class SearchTest {
    private static final Method USUAL = Method.Regression.USUAL;
    private static final double NO_LIMIT = Double.POSITIVE_INFINITY;
    private static final String TITRATION = "7 + 2*tanh(3*(a - 6)) + 0.1*a";

    /**
     * Two doses whose removal saturates, where the model has straight lines. The factors restate the same plant in other
     * units.
     */
    private record Dosing(int seed, double money, double doseUnit, double outputUnit, boolean reversed) {
        static Dosing plain(int seed) {
            return new Dosing(seed, 1, 1, 1, false);
        }

        Unit unit(boolean truth) {
            Random random = new Random(new Random(seed).nextLong());
            double[] drawn = random.doubles(6, 0.5, 1.5).toArray();
            String a = "(a" + seed + "/" + doseUnit + ")";
            String b = "b" + seed;
            String removal = truth
                    ? String.format(Locale.ROOT, "%f*%s/(0.4 + %2$s) + %f*%s/(0.6 + %4$s)", drawn[0], a, drawn[1], b)
                    : String.format(Locale.ROOT, "p%d + %f*%s + %f*%s", seed, drawn[2], a, drawn[3], b);
            List<Unit.SetPoint> setPoints = new ArrayList<>(List.of(
                    new Unit.SetPoint("a" + seed, 0.8 * doseUnit, 0, doseUnit, NO_LIMIT),
                    new Unit.SetPoint(b, 0.7, 0, 1, NO_LIMIT)));
            if (reversed) {
                Collections.reverse(setPoints);
            }
            return new Unit(
                    "unit" + seed,
                    setPoints,
                    Map.of(),
                    Map.of("p" + seed, 0.0),
                    List.of(new Unit.Output("y" + seed, outputUnit + "*(" + removal + ")", 0, true)),
                    String.format(Locale.ROOT, "%s*(1 + %f*%s + %f*%s)", money, drawn[4], a, drawn[5], b),
                    List.of("y" + seed + " >= " + outputUnit * 0.4 * (drawn[0] + drawn[1])));
        }
    }

    private static Example joined(Dosing... plants) {
        Function<Boolean, ProcessModel> with = truth -> new ProcessModel(
                Stream.of(plants).map(plant -> plant.unit(truth)).toList());
        return new Example(with.apply(false), with.apply(true), Double.NaN);
    }

    private static double[] last(Outcome outcome) {
        return outcome.moves().get(outcome.moves().size() - 1).setPoints();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void thePlanIsTheSameInAnyCurrencyUnitScaleAndOrder(int seed) {
        Random random = new Random(new Random(seed).nextLong());
        double[] factors =
                random.doubles(3, -5, 6).map(power -> Math.pow(10, power)).toArray();

        Outcome plain = joined(Dosing.plain(seed)).run(USUAL, 70);
        Outcome restated = joined(new Dosing(seed, factors[0], factors[1], factors[2], true))
                .run(USUAL, 70);

        assertThat(restated.ending()).isEqualTo(Ending.CONVERGED);
        assertThat(restated.moves()).hasSameSizeAs(plain.moves());
        for (int move = 0; move < plain.moves().size(); move++) {
            double[] other = restated.moves().get(move).setPoints();
            assertThat(new double[] {other[1] / factors[1], other[0]})
                    .containsExactly(plain.moves().get(move).setPoints(), within(1e-3));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 6})
    void aDearerUnconnectedUnitChangesNeitherTheOthersCostNorTheirSafety(int seed) {
        Example alone = joined(Dosing.plain(seed));
        double least = alone.truth().cost(alone.finalState(alone.run(USUAL, 70)));

        Outcome outcome = joined(Dosing.plain(seed), new Dosing(seed + 10, 50, 50, 1e4, false))
                .run(USUAL, 90);

        assertThat(outcome.ending()).isEqualTo(Ending.CONVERGED);
        assertThat(alone.truth().cost(alone.trueState(last(outcome)))).isCloseTo(least, within(1e-3 * least));
        assertThat(outcome.moves())
                .allMatch(move -> alone.truth()
                        .brokenLimit(alone.trueState(move.setPoints()), 0.01)
                        .isEmpty());
    }

    static Stream<Method> methods() {
        Method.Iteration usual = new Method.Iteration(0.7, 1e-3, 1e-3, 0);
        return Stream.of(
                USUAL,
                new Method.TwoStep(usual),
                new Method.ModifiedTwoStep(usual),
                new Method.TwoLevel(usual),
                new Method.Isope(
                        Method.Augmentation.CONSTRAINT,
                        Method.Loop.MODEL_BASED,
                        Method.Feedback.INPUT_OUTPUT,
                        usual,
                        10,
                        10,
                        10,
                        true,
                        Map.of()));
    }

    @ParameterizedTest
    @MethodSource("methods")
    void fromASafeStartNoMethodEndsOutsideALimitWhateverItsBudget(Method method) {
        List<Example> plants = Stream.concat(
                        IntStream.range(20, 24).mapToObj(seed -> joined(Dosing.plain(seed))),
                        Stream.of(single(9, 0, 10, "p + 0.3*a", TITRATION, "a", "y >= 7")))
                .toList();
        for (Example plant : plants) {
            for (int budget : new int[] {6, 200}) {
                assertThat(plant.truth().brokenLimit(plant.finalState(plant.run(method, budget)), 1e-7))
                        .isEmpty();
            }
        }
    }

    @ParameterizedTest
    @MethodSource("methods")
    void noMethodConvergesWhereALimitCannotBeKept(Method method) {
        Outcome outcome =
                single(9, 0, 10, "p + 0.3*a", TITRATION, "a", "y >= 11").run(method, 200);

        assertThat(outcome.ending()).isNotEqualTo(Ending.CONVERGED);
        assertThat(outcome.reason()).contains("y >= 11");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            50  | 5    | 50   | p/a       | 20/a + 0.002*(a - 20)^2     | 0.002*a + y   | y <= 99
            50  | 0.01 | 1000 | p/a       | 4/a^0.8                     | a + y         | a >= 0
            900 | 0.01 | 1000 | p - a     | 4/a^0.8                     | a + y         | a >= 0
            2   | 0    | 10   | p         | (a - 7)^2                   | 1 + y         | a >= 0
            0   | 0    | 10   | p*sqrt(a) | 3*a^0.7                     | 20 + 2*a - y  | a >= 0
            9.7 | 0    | 10   | p + 0.3*a | 7 + 2*tanh(3*(a-6)) + 0.1*a | a             | y >= 7
            2   | 0    | 10   | p + 0.3*a | 7 + 2*tanh(3*(a-6)) + 0.1*a | a             | y >= 7
            """)
    void aMisleadingModelStillEndsAtTheBestPointOnAGrid(
            double start, double min, double max, String model, String plant, String cost, String limit) {
        Example example = single(start, min, max, model, plant, cost, limit);
        double least = IntStream.rangeClosed(0, 20_000)
                .mapToObj(i -> example.trueState(new double[] {min + (max - min) * i / 20_000}))
                .filter(state -> example.truth().brokenLimit(state, 0).isEmpty())
                .mapToDouble(example.truth()::cost)
                .min()
                .orElseThrow();

        Outcome outcome = example.run(USUAL, 60);

        assertThat(outcome.ending()).isEqualTo(Ending.CONVERGED);
        assertThat(example.truth().cost(example.finalState(outcome))).isCloseTo(least, within(1e-3 * least));
    }

    @Test
    void afterABreachInAnyHistoryTheNextMoveGoesBackEvenIfTheBudgetIsSpent() {
        Example example = single(9, 0, 10, "p + 0.3*a", TITRATION, "a", "y >= 7");
        List<Observation> history = Stream.of(9.0, 6.0, 5.2, 0.0)
                .map(dose -> example.plant(0, 1, 0).apply(new double[] {dose}))
                .toList();

        for (int budget : new int[] {3, 60}) {
            assertThat(Optimiser.advise(example.model(), USUAL, budget, history)
                            .next()
                            .orElseThrow())
                    .containsExactly(6.0);
        }
    }

    @Test
    void itRestsThoughAnOperatorRoundsEveryMove() {
        Example example = single(9, 0, 10, "p + 0.3*a", TITRATION, "a", "y >= 7");
        Function<double[], Observation> plant = example.plant(0, 1, 0);

        Outcome outcome = Optimiser.run(
                example.model(), USUAL, 60, asked -> plant.apply(new double[] {Math.rint(asked[0] * 25) / 25}));

        assertThat(outcome.ending()).isEqualTo(Ending.CONVERGED);
        assertThat(last(outcome)[0]).isBetween(5.9, 6.0);
    }

    @ParameterizedTest
    @ValueSource(strings = {"a + b = 3", "a + b <= 3; 2*a + 2*b >= 6"})
    void everyMoveMeetsAnEquationAmongSetPoints(String limits) {
        Function<String, ProcessModel> with = formula -> new ProcessModel(
                List.of(Example.unit("a=1=0.3 b=2", "", "p", "y", List.of(limits.split(";")), "y: " + formula)));

        Outcome outcome = new Example(with.apply("p + a^2 + b^2"), with.apply("a^2 + 2*b^2"), 6).run(USUAL, 40);

        assertThat(outcome.ending()).isEqualTo(Ending.CONVERGED);
        assertThat(last(outcome)).containsExactly(new double[] {2, 1}, within(0.03));
        assertThat(outcome.moves()).allMatch(move -> Math.abs(move.setPoints()[0] + move.setPoints()[1] - 3) < 1e-8);
    }

    @Test
    void aLimitOnAQuantityThatIsWorkedOutFromAMeasurementFollowsTheMeasurement() {
        Function<String, ProcessModel> with = formula -> new ProcessModel(
                List.of(Example.unit("a=1", "", "", "10 - a", List.of("load <= 8"), "y: " + formula, "load: y*a")));

        assertThat(last(new Example(with.apply("a"), with.apply("2*a"), 8).run(USUAL, 40))[0])
                .isBetween(1.995, 2.0);
    }

    private static Example single(
            double start, double min, double max, String model, String plant, String cost, String limit) {
        Function<String, ProcessModel> with = formula -> new ProcessModel(List.of(new Unit(
                "unit",
                List.of(new Unit.SetPoint("a", start, min, max, NO_LIMIT)),
                Map.of(),
                Map.of("p", 1.0),
                List.of(new Unit.Output("y", formula, 0, true)),
                cost,
                List.of(limit))));
        return new Example(with.apply(model), with.apply(plant), Double.NaN);
    }
}
