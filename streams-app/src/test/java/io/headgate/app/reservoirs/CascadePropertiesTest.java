package io.headgate.app.reservoirs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.solvers.StopReason;
import io.headgate.solvers.reservoirs.CascadeSolver;
import io.headgate.solvers.reservoirs.StaircaseSolver.Start;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What holds for any cascade, with the site's check as the independent judge. */
class CascadePropertiesTest {
    private static final int STEPS = 8;

    static IntStream seeds() {
        return IntStream.range(0, Boolean.getBoolean("headgate.long") ? 100 : 24);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void everyStartGivesAPlanThatTheSiteAccepts(int seed) {
        RandomCascade cascade = new RandomCascade(seed, STEPS);
        double[][] wasteful = new double[cascade.file().actuators().size()][];
        Arrays.fill(wasteful, new double[] {1});

        for (Start start : Start.values()) {
            CascadeAnswer.Plan plan = cascade.solve(new CascadeSolver.Settings(start, wasteful, true, 10_000));

            assertThat(plan.summary().stopReason()).isIn(StopReason.CONVERGED, StopReason.LOCAL_OPTIMUM);
            assertThat(cascade.check(plan).fault()).isEmpty();
            assertThat(cascade.check(plan).breaches()).hasSameSizeAs(plan.relaxed());
        }
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void neitherUnitsNorOrderNorAnUnconnectedLakeChangeThePlan(int seed) {
        CascadeAnswer.Plan plan = new RandomCascade(seed, STEPS).solve();
        RandomCascade withLake = new RandomCascade(seed, STEPS).withUnconnectedLake();
        CascadeAnswer.Plan beside = withLake.solve();

        assertSame(plan, new RandomCascade(seed, STEPS, 1e6, 100, 15_000).solve(), 1e6, 1e-3);
        assertSame(plan, new RandomCascade(seed, STEPS).shuffled().solve(), 1, 0);
        assertSame(plan, beside, 1, 0);
        assertThat(withLake.check(beside).fault()).isEmpty();
    }

    private static void assertSame(CascadeAnswer.Plan plan, CascadeAnswer.Plan other, double unit, double tolerance) {
        plan.releases()
                .forEach(
                        (id, water) -> assertThat(Arrays.stream(other.releases().get(id))
                                        .map(value -> value / unit)
                                        .toArray())
                                .as(id)
                                .containsExactly(water, within(tolerance)));
    }
}
