package io.headgate.solvers.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class LuTest {
    @Test
    void aSystemThatNeedsPivotingIsSolved() {
        assertThat(new Lu(new double[][] {{0, 2}, {4, 1}}).solve(new double[] {6, 7}))
                .containsExactly(new double[] {1, 3}, within(1e-12));
    }

    @Test
    void aBadlyScaledSystemIsNotTakenForSingular() {
        assertThat(new Lu(new double[][] {{1e-20, 0}, {0, 1e6}}).solve(new double[] {1e-20, 2e6}))
                .containsExactly(new double[] {1, 2}, within(1e-12));
    }

    @Test
    void aSingularSystemHasNoFiniteSolution() {
        assertThat(Dense.largest(new Lu(new double[][] {{1, 1}, {1, 1}}).solve(new double[] {1, 2})))
                .matches(largest -> !Double.isFinite(largest));
    }

    @Test
    void aSystemWithNoUnknownsHasAnEmptySolution() {
        assertThat(new Lu(new double[0][]).solve(new double[0])).isEmpty();
    }
}
