package io.headgate.solvers.reservoirs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.Lu;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StaircaseLuTest {
    private static final int SIZE = 40;

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6})
    void itAgreesWithADenseSolveThroughHundredsOfUpdates(int seed) {
        Random random = new Random(seed);
        List<SparseVector> columns = new ArrayList<>();
        for (int slot = 0; slot < SIZE; slot++) {
            columns.add(column(random, slot));
            columns.get(slot).add(slot, 3);
        }
        StaircaseLu factors = new StaircaseLu(columns);

        for (int update = 0; update < 400; update++) {
            SparseVector entering = column(random, random.nextInt(SIZE));
            double[] dense = new double[SIZE];
            entering.addTo(dense, 1);
            double[] direction = new Lu(matrix(columns, false)).solve(dense);
            int[] pivots = IntStream.range(0, SIZE)
                    .filter(slot -> Math.abs(direction[slot]) >= 0.7 * Dense.largest(direction))
                    .toArray();
            int leaving = pivots[random.nextInt(pivots.length)];
            columns.set(leaving, entering);
            factors.replace(leaving, entering);

            double[] right = random.doubles(SIZE, -1, 1).toArray();
            double[] expected = new Lu(matrix(columns, false)).solve(right.clone());
            double[] transposed = new Lu(matrix(columns, true)).solve(right.clone());
            assertThat(factors.solve(right.clone())).containsExactly(expected, within(1e-8 * Dense.largest(expected)));
            assertThat(factors.solveTransposed(right))
                    .containsExactly(transposed, within(1e-8 * Dense.largest(transposed)));
        }
        assertThat(factors.updates()).isEqualTo(400);
    }

    @Test
    void dependentColumnsAreRefused() {
        SparseVector column = new SparseVector();
        column.add(0, 1);
        column.add(1, 2);

        assertThatThrownBy(() -> new StaircaseLu(List.of(column, column.copy())))
                .isInstanceOf(ArithmeticException.class);
    }

    /** It touches its own stage of four rows, and the next. */
    private static SparseVector column(Random random, int row) {
        SparseVector column = new SparseVector();
        for (int entry = 0; entry < 4; entry++) {
            column.add(Math.min(SIZE - 1, row / 4 * 4 + random.nextInt(8)), random.nextGaussian());
        }
        return column;
    }

    private static double[][] matrix(List<SparseVector> columns, boolean transposed) {
        return IntStream.range(0, SIZE)
                .mapToObj(i -> IntStream.range(0, SIZE)
                        .mapToDouble(j -> transposed
                                ? columns.get(i).get(j)
                                : columns.get(j).get(i))
                        .toArray())
                .toArray(double[][]::new);
    }
}
