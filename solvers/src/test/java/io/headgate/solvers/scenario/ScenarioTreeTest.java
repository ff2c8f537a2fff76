package io.headgate.solvers.scenario;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class ScenarioTreeTest {
    private static final int[] FORK = {-1, 0, 0};

    @Test
    void roundedProbabilitiesAreMadeToAddUp() {
        ScenarioTree tree = new ScenarioTree(FORK, new double[] {1, 0.333333, 0.666666}, new double[3][0]);

        assertThat(tree.probability(1) + tree.probability(2)).isCloseTo(1, within(1e-15));
    }

    @Test
    void conditionalProbabilitiesAreRefused() {
        assertThatThrownBy(() -> new ScenarioTree(
                        new int[] {-1, 0, 0, 1, 2}, new double[] {1, 0.5, 0.5, 1, 1}, new double[5][0]))
                .hasMessageContaining("node 1 has probability 0.5 but its children add up to 1");
    }

    @Test
    void aScenarioThatEndsEarlyIsRefused() {
        assertThatThrownBy(() ->
                        new ScenarioTree(new int[] {-1, 0, 0, 1}, new double[] {1, 0.5, 0.5, 0.5}, new double[4][0]))
                .hasMessageContaining("node 2");
    }

    @Test
    void aChildBeforeItsParentIsRefused() {
        assertThatThrownBy(() -> new ScenarioTree(new int[] {-1, 2, 0}, new double[] {1, 1, 1}, new double[3][0]))
                .hasMessageContaining("node 1 has parent 2");
    }

    @Test
    void theSpreadIsWeightedByProbability() {
        ScenarioTree.Spread spread =
                new ScenarioTree(FORK, new double[] {1, 0.25, 0.75}, new double[3][0]).spread(node -> 4 * node);

        assertThat(spread.mean()).containsExactly(0, 7);
        assertThat(spread.low()).containsExactly(0, 4);
        assertThat(spread.high()).containsExactly(0, 8);
    }
}
