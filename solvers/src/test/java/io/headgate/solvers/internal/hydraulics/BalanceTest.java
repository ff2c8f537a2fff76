package io.headgate.solvers.internal.hydraulics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class BalanceTest {
    private static final double GRAVITY = 9.81;

    private static IntStream seeds() {
        return IntStream.range(0, 24);
    }

    private static void throughADay(HydraulicModel model, Consumer<Simulation> check) {
        Simulation simulation = new Simulation(new PreparedModel(model));
        do {
            assertThat(simulation.solve()).isTrue();
            assertThat(simulation.supplies()).containsOnly(Supply.JOINED);
            check.accept(simulation);
        } while (simulation.advance(HydraulicModel.DAY) > 0);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void whatTheLinksBringToAJunctionIsWhatItDrawsAtItsPressure(int seed) {
        HydraulicModel model = RandomNetwork.of(seed);
        throughADay(model, simulation -> {
            double[] brought = new double[model.nodes().size()];
            for (int link = 0; link < model.links().size(); link++) {
                brought[model.links().get(link).from()] -= simulation.flow(link);
                brought[model.links().get(link).to()] += simulation.flow(link);
            }
            double[] heads = simulation.heads();
            for (int node : model.nodesOf(HydraulicNode.Junction.class)) {
                HydraulicNode.Junction junction =
                        (HydraulicNode.Junction) model.nodes().get(node);
                double pressure = heads[node] - junction.elevation();
                HydraulicNode.Demand demand = junction.demands().get(0);
                double[] pattern = model.patterns().get(demand.pattern());
                double wanted = demand.baseFlow() * pattern[simulation.time() / 3600 % pattern.length];
                double share = wanted > 0 && model.options().pressureDriven().isPresent()
                        ? Math.sqrt(Math.min(1, (pressure - 5) / 40))
                        : 1;
                assertThat(brought[node])
                        .isCloseTo(share * wanted + junction.emitter() * Math.sqrt(pressure), within(1e-6));
            }
        });
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void everyLinkLosesTheHeadThatItsFormulaGives(int seed) {
        HydraulicModel model = RandomNetwork.of(seed);
        throughADay(model, simulation -> {
            double[] heads = simulation.heads();
            for (int place = 0; place < model.links().size(); place++) {
                HydraulicLink link = model.links().get(place);
                double flow = simulation.flow(place);
                double lost = heads[link.from()] - heads[link.to()];
                if (link instanceof HydraulicLink.Pipe pipe && pipe.checkValve() && flow == 0) {
                    assertThat(lost).isLessThan(1e-3);
                } else if (link instanceof HydraulicLink.Pipe pipe) {
                    double expected =
                            Math.signum(flow) * loss(pipe, model.options().headLoss(), Math.abs(flow));
                    // The textbooks' constants differ from EPANET's in the third digit, and most for Manning's formula.
                    assertThat(lost).isCloseTo(expected, within(1e-6 + 0.007 * Math.abs(expected)));
                } else if (link instanceof HydraulicLink.Valve) {
                    assertThat(heads[link.to()]).isCloseTo(25, within(1e-6));
                } else if (simulation.isSwitchedOn(place)) {
                    assertThat(-lost).isCloseTo(80 - 20 * Math.pow(flow / 0.08, 2), within(1e-4));
                    assertThat(simulation.kilowatts(place))
                            .isCloseTo(GRAVITY * flow * -lost / 0.75, withinPercentage(0.1));
                }
            }
        });
    }

    private static double loss(HydraulicLink.Pipe pipe, HydraulicModel.HeadLoss formula, double flow) {
        double diameter = pipe.diameter();
        double velocity = flow / (Math.PI * diameter * diameter / 4);
        double velocityHead = velocity * velocity / (2 * GRAVITY);
        double reynolds = Math.max(1e-9, velocity * diameter / 1e-6);
        double slope = switch (formula) {
            case HAZEN_WILLIAMS -> 10.67 * Math.pow(flow / pipe.roughness(), 1.852) / Math.pow(diameter, 4.871);
            case CHEZY_MANNING -> Math.pow(pipe.roughness() * velocity, 2) / Math.pow(diameter / 4, 4.0 / 3);
            case DARCY_WEISBACH -> velocityHead / diameter * frictionFactor(reynolds, pipe.roughness() / diameter);
        };
        return slope * pipe.length() + pipe.minorLoss() * velocityHead;
    }

    /** As EPANET's manual prints it, with its letters. */
    private static double frictionFactor(double reynolds, double roughness) {
        double y2 = roughness / 3.7 + 5.74 / Math.pow(Math.max(4_000, reynolds), 0.9);
        double y3 = -2 * Math.log10(y2);
        double fa = 1 / (y3 * y3);
        double fb = fa * (2 - 0.00514215 / (y2 * y3));
        double r = reynolds / 2_000;
        double between = 7 * fa
                - fb
                + r * (0.128 - 17 * fa + 2.5 * fb + r * (-0.128 + 13 * fa - 2 * fb + r * (0.032 - 3 * fa + 0.5 * fb)));
        return r < 1 ? 64 / reynolds : r < 2 ? between : fa;
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void theTankGainsWhatItsPipeBrings(int seed) {
        HydraulicModel model = RandomNetwork.of(seed);
        int place = model.links().size() - 3;
        boolean inwards = model.nodes().get(model.links().get(place).to()) instanceof HydraulicNode.Tank;
        Simulation simulation = new Simulation(new PreparedModel(model));
        double gained = 0;
        while (simulation.time() < HydraulicModel.DAY) {
            simulation.solve();
            gained += (inwards ? 1 : -1) * simulation.flow(place) * simulation.advance(HydraulicModel.DAY);
        }

        assertThat(300 * (simulation.level(0) - 3)).isCloseTo(gained, within(1e-6));
    }
}
