package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.app.network.RandomCase.Prices;
import io.headgate.solvers.Status;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What must not change a plan whose weights are left to their defaults. */
class NetworkInvarianceTest {
    static IntStream seeds() {
        return IntStream.range(0, 2 * Prices.values().length);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void thePlanIsTheSameInAnyCurrencySizeAndUnitOfTime(int seed) {
        NetworkAnswer.Plan usual = town(seed, 1, 1, 60).solve();

        assertSameVolumes(usual, town(seed, 17_000, 1, 60).solve(), 1);
        assertSameVolumes(usual, town(seed, 1e-6, 100, 60).solve(), 100);
        assertSameVolumes(usual, town(seed, 1, 1e-4, 5).solve(), 1e-4);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void theOrderOfAssetsAndSamplesChangesNoBit(int seed) {
        assertThat(town(seed, 1, 1, 60).shuffled(seed).solve().flows())
                .containsExactlyInAnyOrderEntriesOf(town(seed, 1, 1, 60).solve().flows());
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void anUnconnectedZoneOrTankInDeficitChangesNoBitForTheOthers(int seed) {
        NetworkAnswer.Plan alone = town(seed, 1, 1, 60).solve();

        NetworkAnswer.Plan beside = town(seed, 1, 1, 60)
                .zone("city", seed + 100, Prices.VARYING, 0.02)
                .loneTank("lake")
                .solve();

        assertThat(beside.flows()).containsAllEntriesOf(alone.flows());
        assertThat(beside.subnetworks()).hasSize(3).containsAll(alone.subnetworks());
        assertThat(beside.volumes().get("lake")).endsWith(1e3 - 500 * RandomCase.STEPS);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void everyTankKeepsItsReserveInEveryScenario(int seed) {
        RandomCase town = town(seed, 1_500, 1, 15);

        NetworkAnswer.Plan plan = town.solve();

        assertThat(plan.summary().status()).isEqualTo(Status.OPTIMAL);
        assertThat(plan.volumes())
                .hasSize(3)
                .allSatisfy((tank, volumes) -> assertThat(Arrays.stream(volumes).boxed())
                        .allSatisfy(volume ->
                                assertThat(volume / town.maxVolume(tank)).isBetween(0.399, 1.001)));
    }

    private static RandomCase town(int seed, double currency, double size, double stepMinutes) {
        return new RandomCase(currency, size, stepMinutes)
                .zone("town", seed, Prices.values()[seed % Prices.values().length], 0.5);
    }

    private static void assertSameVolumes(NetworkAnswer.Plan usual, NetworkAnswer.Plan scaled, double size) {
        assertThat(scaled.summary().status()).isEqualTo(Status.OPTIMAL);
        usual.volumes()
                .forEach((tank, volumes) -> assertThat(scaled.volumes().get(tank))
                        .as(tank)
                        .containsExactly(
                                Arrays.stream(volumes)
                                        .map(volume -> size * volume)
                                        .toArray(),
                                within(1e-5 * size * volumes[0])));
    }
}
