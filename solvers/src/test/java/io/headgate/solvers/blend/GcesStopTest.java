package io.headgate.solvers.blend;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.solvers.StopReason;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class GcesStopTest {
    private static final Gces.Settings SETTINGS = Gces.Settings.DEFAULT;

    @Test
    void aSearchWithoutTimeSaysSo() {
        assertThat(stopReason(SETTINGS.withSeconds(0), Gces.MAX_NUMBERS)).isEqualTo(StopReason.TIME_LIMIT);
    }

    @Test
    void aSearchWithoutWorkSaysSo() {
        assertThat(stopReason(SETTINGS.withWork(0), Gces.MAX_NUMBERS)).isEqualTo(StopReason.ITERATION_LIMIT);
    }

    @Test
    void aSearchWithoutMemorySaysSo() {
        assertThat(stopReason(SETTINGS, 1)).isEqualTo(StopReason.MEMORY_LIMIT);
    }

    @Test
    void aSearchForAnySolutionCompletesAtTheFirst() {
        assertThat(stopReason(SETTINGS.forAnySolution(), Gces.MAX_NUMBERS)).isEqualTo(StopReason.COMPLETED);
    }

    @Test
    void aLinearSolverThatAlwaysFailsIsNumericalTrouble() {
        QuadraticSystem system = new QuadraticSystem();
        QuadraticSystem.Row sum = system.addRow(1, 1);
        sum.add(1, system.addVariable(0, 1, 1));
        sum.add(1, system.addVariable(0, 1, 2));

        assertThat(Gces.improve(
                                system,
                                SETTINGS,
                                Budget.of((program, budget) -> Optional.empty(), SETTINGS, Double.POSITIVE_INFINITY),
                                1,
                                Double.POSITIVE_INFINITY,
                                Gces.MAX_NUMBERS)
                        .stopReason())
                .isEqualTo(StopReason.NUMERICAL_TROUBLE);
    }

    /** The least sum of two numbers whose product is 1. */
    private static StopReason stopReason(Gces.Settings settings, long maxNumbers) {
        QuadraticSystem system = new QuadraticSystem();
        system.addRow(1, 1).add(1, system.addVariable(0, 4, 1), system.addVariable(0, 4, 1));
        return Gces.improve(
                        system,
                        settings,
                        Budget.of(LinearSolvers.BEST, settings, Double.POSITIVE_INFINITY),
                        1,
                        Double.POSITIVE_INFINITY,
                        maxNumbers)
                .stopReason();
    }
}
