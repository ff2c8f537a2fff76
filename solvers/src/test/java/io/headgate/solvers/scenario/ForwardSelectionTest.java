package io.headgate.solvers.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ForwardSelectionTest {
    @Test
    void separateClustersBecomeBranchesWithTheirShareOfSamples() {
        double[][][] samples = DoubleStream.of(-10.1, -10, -9.9, 0, 20, 20.2, 19.8, 20.1, 19.9, 20)
                .mapToObj(level -> new double[][] {{level}, {level}, {2 * level}})
                .toArray(double[][][]::new);

        ScenarioTree tree = ForwardSelection.tree(samples, 3);

        Map<Long, Double> branches = IntStream.range(1, 4)
                .boxed()
                .collect(Collectors.toMap(node -> Math.round(tree.error(node, 0)), tree::probability));
        assertThat(branches).containsOnlyKeys(-10L, 0L, 20L);
        assertThat(branches.get(-10L)).isCloseTo(0.3, within(1e-12));
        assertThat(branches.get(20L)).isCloseTo(0.6, within(1e-12));
        assertThat(tree.error(0, 0)).isZero();
    }

    @Test
    void branchesSeparatePathsThatDifferOnlyLater() {
        double[][][] samples = {{{0}, {0}, {5}}, {{0}, {0}, {-5}}};

        assertThat(ForwardSelection.tree(samples, 2).scenarios()).isEqualTo(2);
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8})
    void tiedSamplesGiveTheSameTreeInAnyOrderAndUnit(long seed) {
        Random random = new Random(seed);
        double[][][] samples = new double[12][4][2];
        Stream.of(samples)
                .flatMap(Stream::of)
                .forEach(errors -> Arrays.setAll(errors, series -> random.nextInt(-1, 2)));
        double unit = random.nextDouble(0.01, 100);
        double[][][] other = Stream.of(samples)
                .map(path -> Stream.of(path)
                        .map(errors -> DoubleStream.of(errors)
                                .map(error -> unit * error)
                                .toArray())
                        .toArray(double[][]::new))
                .toArray(double[][][]::new);
        Collections.shuffle(Arrays.asList(other), random);

        ScenarioTree expected = ForwardSelection.tree(samples, 3, 2, 2);
        ScenarioTree tree = ForwardSelection.tree(other, 3, 2, 2);

        assertThat(tree.nodes()).isEqualTo(expected.nodes());
        for (int node = 0; node < tree.nodes(); node++) {
            assertThat(tree.parent(node)).isEqualTo(expected.parent(node));
            assertThat(tree.probability(node)).isEqualTo(expected.probability(node));
            assertThat(tree.error(node, 0)).isEqualTo(unit * expected.error(node, 0));
            assertThat(tree.error(node, 1)).isEqualTo(unit * expected.error(node, 1));
        }
    }

    @Test
    void aTieGoesToTheLargerErrorUnlessTheGivenOrderIsAskedFor() {
        double[][][] samples = {{{0}, {-5}}, {{0}, {5}}};

        assertThat(ForwardSelection.tree(samples).error(1, 0)).isEqualTo(5);
        assertThat(ForwardSelection.treeInGivenOrder(samples).error(1, 0)).isEqualTo(-5);
    }

    @Test
    void identicalSamplesMakeOneScenario() {
        assertThat(ForwardSelection.tree(new double[20][6][3], 4, 4).scenarios())
                .isOne();
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5})
    void oneBranchIsTheSampleThatBruteForceFindsNearestToAll(long seed) {
        double[][][] samples = walks(seed, 25);
        double[][] best = Arrays.stream(samples)
                .min(Comparator.comparingDouble(candidate -> Arrays.stream(samples)
                        .mapToDouble(sample -> IntStream.range(1, sample.length)
                                .mapToDouble(stage -> Math.pow(sample[stage][0] - candidate[stage][0], 2))
                                .sum())
                        .sum()))
                .orElseThrow();

        ScenarioTree tree = ForwardSelection.tree(samples);

        for (int stage = 1; stage < best.length; stage++) {
            assertThat(tree.error(stage, 0)).isEqualTo(best[stage][0]);
        }
    }

    @Test
    void theTreeKeepsTheBranchingTheCorrelationAndMostOfTheVariance() {
        double[][][] samples = walks(7, 400);

        ScenarioTree tree = ForwardSelection.tree(samples, 6, 5);

        assertThat(tree.scenarios()).isEqualTo(30);
        for (int node = 0; node < tree.nodes(); node++) {
            assertThat(tree.error(node, 1)).isCloseTo(-2 * tree.error(node, 0), within(1e-12));
        }
        double sampled = Arrays.stream(samples)
                .mapToDouble(path -> path[7][0] * path[7][0])
                .average()
                .orElseThrow();
        assertThat(tree.spread(node -> Math.pow(tree.error(node, 0), 2)).mean()[7])
                .isCloseTo(sampled, withinPercentage(25));
    }

    /** Random walks over eight stages, with a second series that mirrors the first. */
    private static double[][][] walks(long seed, int count) {
        Random random = new Random(seed);
        double[][][] samples = new double[count][8][2];
        for (double[][] path : samples) {
            for (int stage = 1; stage < path.length; stage++) {
                path[stage][0] = path[stage - 1][0] + random.nextGaussian();
                path[stage][1] = -2 * path[stage][0];
            }
        }
        return samples;
    }
}
