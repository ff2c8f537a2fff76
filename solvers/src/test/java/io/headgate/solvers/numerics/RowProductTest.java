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
    void bothKernelsMatchTheDefinitionAndStayInsideThePadding(int depth, int rows, int size) {
        SplittableRandom random = new SplittableRandom(depth);
        double[][] matrix = random(random, rows, depth);
        double[][] in = random(random, depth, RowProduct.padded(size) + 1);
        for (RowProduct product : List.of(new PlainProduct(matrix), new VectorProduct(matrix, depth))) {
            double[][] out = new double[rows][RowProduct.padded(size) + 1];
            product.multiply(in, out, size);
            for (int row = 0; row < rows; row++) {
                for (int j = 0; j < size; j++) {
                    double expected = 0;
                    for (int k = 0; k < depth; k++) {
                        expected += matrix[row][k] * in[k][j];
                    }
                    assertThat(out[row][j]).isCloseTo(expected, within(1e-12));
                }
                assertThat(out[row][RowProduct.padded(size)]).isZero();
            }
        }
    }

    private static double[][] random(SplittableRandom random, int rows, int columns) {
        return Stream.generate(() -> random.doubles(columns, -1, 1).toArray())
                .limit(rows)
                .toArray(double[][]::new);
    }
}
