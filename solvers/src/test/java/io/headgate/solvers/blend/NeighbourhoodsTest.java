package io.headgate.solvers.blend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class NeighbourhoodsTest {
    private static final double NONE = Double.POSITIVE_INFINITY;
    private static final int COPIES = 6;

    /** Each copy is Haverly's first problem, whose optimum is -400, and in which no flow at all is a local optimum. */
    @Test
    void poolsThatAreIdleAreMovedToTheirOptimum() {
        QuadraticSystem system = new QuadraticSystem();
        IntStream.range(0, COPIES).forEach(copy -> addHaverly(system));
        Neighbourhoods search = new Neighbourhoods(system, Budget.of(LinearSolvers.BEST, Gces.Settings.DEFAULT, NONE));
        double[] point = Box.of(system).lower();

        for (int trial = 0; trial < COPIES; trial++) {
            point = search.improve(point).orElse(point);
        }

        assertThat(system.cost(point)).isCloseTo(-400 * COPIES, within(0.01));
        assertThat(system.worstBreach(point)).isLessThan(1e-5);
    }

    private static void addHaverly(QuadraticSystem system) {
        int sulphur = system.addVariable(1, 3, 0);
        int sour = system.addVariable(0, 300, 6);
        int sweet = system.addVariable(0, 300, 16);
        QuadraticSystem.Row flow = system.addRow(0, 0);
        flow.add(1, sour);
        flow.add(1, sweet);
        QuadraticSystem.Row load = system.addRow(0, 0);
        load.add(3, sour);
        load.add(1, sweet);
        // Each product's price, greatest flow and greatest sulphur.
        for (double[] product : new double[][] {{9, 100, 2.5}, {15, 200, 1.5}}) {
            int pooled = system.addVariable(0, product[1], -product[0]);
            int direct = system.addVariable(0, product[1], 10 - product[0]);
            flow.add(-1, pooled);
            load.add(-1, sulphur, pooled);
            QuadraticSystem.Row sold = system.addRow(0, product[1]);
            sold.add(1, pooled);
            sold.add(1, direct);
            QuadraticSystem.Row excess = system.addRow(-NONE, 0);
            excess.add(1, sulphur, pooled);
            excess.add(-product[2], pooled);
            excess.add(2 - product[2], direct);
        }
    }
}
