package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.solvers.network.Network;
import java.util.List;
import org.junit.jupiter.api.Test;

class NetworkKpisTest {
    @Test
    void twoStepsGiveTheFiguresWorkedOutFromEquation29() {
        Network network = new Network(
                30,
                List.of("well"),
                List.of(),
                List.of(new Network.Tank("hill", 0, 200, 50)),
                List.of(new Network.Link("pump", "well", "hill", 0, 100, 0.1, 2, "grid")),
                List.of(),
                new Network.Weights(1, 1, 1, 1));

        NetworkKpis kpis = NetworkKpis.NONE
                .plus(
                        network,
                        MassBalance.cost(network, link -> 10, tariff -> 0.2).total(),
                        new double[] {10},
                        new double[] {0},
                        new double[] {40})
                .plus(
                        network,
                        MassBalance.cost(network, link -> 40, tariff -> -0.1).total(),
                        new double[] {40},
                        new double[] {10},
                        new double[] {160});

        assertThat(kpis.economic()).isCloseTo((5 * 0.5 - 20 * 0.1) / 2, within(1e-12));
        assertThat(kpis.smoothness()).isEqualTo((100 + 900) / 2.0);
        assertThat(kpis.safety()).isEqualTo(10);
        assertThat(kpis.reservePercent()).isEqualTo(50);
    }
}
