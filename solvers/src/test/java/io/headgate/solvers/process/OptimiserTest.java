package io.headgate.solvers.process;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.solvers.process.Method.Augmentation;
import io.headgate.solvers.process.Method.Feedback;
import io.headgate.solvers.process.Method.Loop;
import io.headgate.solvers.process.Optimiser.Ending;
import io.headgate.solvers.process.Optimiser.Outcome;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class OptimiserTest {
    private static final Method USUAL = Method.Regression.USUAL;
    private static final Method.Iteration RELAXED = new Method.Iteration(0.5, 1e-4, 1e-5, 0);

    @Test
    void theDefaultReachesBothOptimaInFewerMovesThanTheThesisWithinTheLimitsOnSetPoints() {
        assertOptimal(Example.first(), USUAL, 12);
        assertOptimal(Example.second(), USUAL, 20);
    }

    @ParameterizedTest
    @CsvSource({"3, 70", "6, 70", "3, 100", "6, 100", "4.5, 85", "5, 75"})
    void onWilliamsOttoItEarnsNearlyAllThatThePlantCan(double feed, double celsius) {
        Example reactor = Example.reactor(feed, celsius);

        assertThat(-reactor.truth().cost(reactor.finalState(reactor.run(USUAL, 20))))
                .isBetween(190.8, 190.995);
    }

    @Test
    void plainTwoStepEndsAtTheModelsOwnOptimum() {
        Example reactor = Example.reactor(4.5, 85);
        Outcome outcome = reactor.run(new Method.TwoStep(RELAXED), 100);

        assertThat(outcome.ending()).isEqualTo(Ending.CONVERGED);
        assertThat(reactor.excess(outcome)).isGreaterThan(0.02);
        assertThat(Example.second().excess(Example.second().run(new Method.TwoStep(RELAXED), 100)))
                .isGreaterThan(1e-3);
    }

    @Test
    void modifiersCloseThatGapWithOrWithoutSlopes() {
        assertOptimal(Example.second(), new Method.ModifiedTwoStep(RELAXED), 400);
        assertOptimal(Example.reactor(4.5, 85), new Method.TwoLevel(RELAXED), 5_000);
    }

    @ParameterizedTest
    @CsvSource({
        "VARIABLE, SINGLE, INPUT_OUTPUT, 4, 0.6, 20", "CONSTRAINT, SINGLE, INPUT_OUTPUT, 3, 3, 6",
        "VARIABLE, MODEL_BASED, INPUT_OUTPUT, 6, 0.6, 12", "CONSTRAINT, MODEL_BASED, INPUT_OUTPUT, 1, 1, 5"
    })
    void atTheThesissSettingsTheFamilyTakesTheThesissIterations(
            Augmentation augmentation, Loop loop, Feedback feedback, double weight, double priceGain, int iterations) {
        Outcome outcome = Example.second()
                .run(
                        isope(
                                augmentation,
                                loop,
                                feedback,
                                weight,
                                priceGain,
                                new Method.Iteration(1, 1e-3, 1e-5, 0),
                                false),
                        400);

        assertThat(outcome.systemIterations()).isEqualTo(iterations);
        assertThat(Example.second().excess(outcome)).isCloseTo(0, within(1e-3));
    }

    static Stream<Arguments> family() {
        return Stream.of(Augmentation.values())
                .flatMap(augmentation -> Stream.of(Loop.values())
                        .flatMap(loop -> Stream.of(Feedback.values())
                                .map(feedback -> Arguments.of(augmentation, loop, feedback))));
    }

    @ParameterizedTest
    @MethodSource("family")
    void everyCombinationFindsTheTrueOptimumOfAConvexPlant(Augmentation augmentation, Loop loop, Feedback feedback) {
        BiFunction<String, String, ProcessModel> with = (one, two) -> new ProcessModel(List.of(
                Example.unit(
                        "c1=0", "u1=y2", "a1", "(c1 - 1)^2 + u1^2 + (y1 - 2)^2", List.of("y1 >= 1.2"), "y1: " + one),
                Example.unit("c2=0", "u2=y1", "a2", "c2^2 + u2^2 + (y2 - 1)^2", List.of(), "y2: " + two)));
        ProcessModel truth = with.apply("1.3*c1 + 0.2*u1", "0.8*c2 + 0.3*u2 + 0.1");
        // Solving the plant's two equations by hand and putting y1 at its limit leaves a quadratic in c2.
        double least = IntStream.range(-5_000, 5_000)
                .mapToDouble(i -> {
                    double c2 = i / 1e4;
                    double y2 = 0.8 * c2 + 0.46;
                    double c1 = (1.2 - 0.2 * y2) / 1.3;
                    return Math.pow(c1 - 1, 2) + y2 * y2 + 0.64 + c2 * c2 + 1.44 + Math.pow(y2 - 1, 2);
                })
                .min()
                .orElseThrow();

        assertOptimal(
                new Example(with.apply("c1 + 0.1*u1 + a1", "c2 + 0.2*u2 + a2"), truth, least),
                isope(augmentation, loop, feedback, 1, 0.4, RELAXED, true),
                3_000);
    }

    @ParameterizedTest
    @CsvSource({"SINGLE, 7, 0.1, 6.3", "MODEL_BASED, 10, 0.3, 4"})
    void outputFeedbackSolvesTheNonConvexExampleAtTheThesissSettings(
            Loop loop, double rho, double gain, double priceGain) {
        Method method = new Method.Isope(
                Augmentation.VARIABLE,
                loop,
                Feedback.OUTPUT,
                new Method.Iteration(gain, 1e-4, 1e-5, 0),
                rho,
                rho,
                priceGain,
                false,
                Map.of("u1", -8.0, "u2", -13.0));

        assertOptimal(Example.first(), method, 450);
    }

    @Test
    void withoutAugmentationTheNonConvexExampleIsNotClaimedSolved() {
        assertThat(Example.first()
                        .run(isope(Augmentation.NONE, Loop.SINGLE, Feedback.INPUT_OUTPUT, 1, 1, RELAXED, false), 60)
                        .ending())
                .isNotEqualTo(Ending.CONVERGED);
    }

    @ParameterizedTest
    @Tag("slow")
    @Timeout(600)
    @ValueSource(ints = {1, 50})
    void underNoiseTheMedianCostIsWithinOnePercent(int samples) {
        Example example = Example.second();

        double[] misses = LongStream.range(0, Boolean.getBoolean("headgate.long") ? 30 : 3)
                .mapToDouble(seed -> Math.abs(
                        example.excess(Optimiser.run(example.model(), USUAL, 60, example.plant(0.02, samples, seed)))))
                .sorted()
                .toArray();

        assertThat(misses[misses.length / 2]).isLessThan(0.01);
    }

    @Test
    void filteringTheModifiersCalmsTheIterationUnderNoise() {
        Example example = Example.second();
        DoubleUnaryOperator meanExcess = filter -> Optimiser.run(
                        example.model(),
                        new Method.ModifiedTwoStep(new Method.Iteration(0.7, 1e-9, 0.02, filter)),
                        800,
                        example.plant(0.02, 10, 1))
                .moves()
                .stream()
                .skip(160)
                .mapToDouble(move -> example.truth().cost(example.trueState(move.setPoints())) - example.optimum())
                .average()
                .orElseThrow();

        assertThat(meanExcess.applyAsDouble(0.9)).isLessThan(meanExcess.applyAsDouble(0) / 2);
    }

    @Test
    void noMoveIsLongerThanItsLimitWhateverTheMethod() {
        Function<String, ProcessModel> with = formula -> new ProcessModel(List.of(Example.unit(
                "a=0=0.2 b=0=0.1", "", "", "(y - 3)^2 + (b - 1)^2", List.of("a^2 + b^2 <= 1"), "y: " + formula)));
        Example example = new Example(with.apply("a + b"), with.apply("2*a + 0.5*b"), 1);

        for (Method method : List.of(USUAL, new Method.ModifiedTwoStep(RELAXED))) {
            List<Observation> moves = example.run(method, 300).moves();
            assertThat(moves)
                    .hasSizeGreaterThan(4)
                    .allSatisfy(move -> assertThat(Math.pow(move.setPoints()[0], 2) + Math.pow(move.setPoints()[1], 2))
                            .isLessThanOrEqualTo(1));
            for (int k = 1; k < moves.size(); k++) {
                assertThat(moves.get(k).setPoints()[0])
                        .isCloseTo(moves.get(k - 1).setPoints()[0], within(0.2 + 1e-12));
                assertThat(moves.get(k).setPoints()[1])
                        .isCloseTo(moves.get(k - 1).setPoints()[1], within(0.1 + 1e-12));
            }
        }
    }

    @Test
    void adviceOneMoveAtATimeRepeatsTheRun() {
        Example example = Example.second();
        List<Observation> moves = example.run(USUAL, 60).moves();

        for (int known = 0; known < moves.size(); known++) {
            assertThat(Optimiser.advise(example.model(), USUAL, 60, moves.subList(0, known))
                            .next())
                    .contains(moves.get(known).setPoints());
        }
        assertThat(Optimiser.advise(example.model(), USUAL, 60, moves).outcome().ending())
                .isEqualTo(Ending.CONVERGED);
    }

    @Test
    void aFormulaThatIsUndefinedAtAMeasurementIsNamed() {
        Function<String, ProcessModel> with = formula ->
                new ProcessModel(List.of(Example.unit("a=1", "", "", "sqrt(y)", List.of(), "y: " + formula)));

        Outcome outcome = new Example(with.apply("a"), with.apply("a - 5"), 0).run(USUAL, 20);

        assertThat(outcome.ending()).isEqualTo(Ending.UNDEFINED);
        assertThat(outcome.reason()).contains("\"sqrt(y)\" gives NaN");
    }

    private static Method isope(
            Augmentation augmentation,
            Loop loop,
            Feedback feedback,
            double weight,
            double priceGain,
            Method.Iteration iteration,
            boolean dynamic) {
        return new Method.Isope(augmentation, loop, feedback, iteration, weight, weight, priceGain, dynamic, Map.of());
    }

    private static void assertOptimal(Example example, Method method, int mostMoves) {
        Outcome outcome = example.run(method, mostMoves + 3);

        assertThat(outcome.ending()).isEqualTo(Ending.CONVERGED);
        assertThat(outcome.moves())
                .hasSizeLessThanOrEqualTo(mostMoves)
                .allSatisfy(move -> assertThat(example.model().brokenSetPointLimit(move.setPoints()))
                        .isEmpty());
        assertThat(example.excess(outcome)).isCloseTo(0, within(1e-3));
        assertThat(example.truth().brokenLimit(example.finalState(outcome), 1e-3))
                .isEmpty();
    }
}
