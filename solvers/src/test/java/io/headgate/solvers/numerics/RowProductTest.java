package io.headgate.solvers.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RowProductTest {
    @ParameterizedTest
    @CsvSource({"1,1,1", "7,9,3", "114,97,22", "97,114,8", "5,16,17"})
    void bothKernelsMatchTheDefinitionAndTouchNoOtherRow(int depth, int columns, int rows) {
        SplittableRandom random = new SplittableRandom(depth);
        double[][] matrix = random(random, depth, columns);
        double[][] in = random(random, rows + 2, depth);

        for (RowProduct product : List.of(new PlainProduct(matrix, columns), new VectorProduct(matrix, columns))) {
            double[][] out = new double[rows + 2][RowProduct.padded(columns)];
            product.multiply(in, out, 1, rows + 1);

            for (int row = 1; row <= rows; row++) {
                for (int j = 0; j < columns; j++) {
                    double expected = 0;
                    for (int k = 0; k < depth; k++) {
                        expected += in[row][k] * matrix[k][j];
                    }
                    assertThat(out[row][j]).isCloseTo(expected, within(1e-12));
                }
            }
            assertThat(out[0]).containsOnly(0);
            assertThat(out[rows + 1]).containsOnly(0);
        }
    }

    private static double[][] random(SplittableRandom random, int rows, int columns) {
        return Stream.generate(() -> random.doubles(columns, -1, 1).toArray())
                .limit(rows)
                .toArray(double[][]::new);
    }
}
