package io.headgate.solvers.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RowSpaceTest {
    /** Sparse rows of ±1, often dependent, as a network's are. */
    @Test
    void itsVectorsRebuildTheGramMatrixAndWithTheirComplementAreABasis() {
        for (int seed = 0; seed < 200; seed++) {
            Random random = new Random(seed);
            int size = random.nextInt(1, 25);
            double[][] rows = Stream.generate(() -> random.doubles(size)
                            .map(draw -> draw < 0.1 ? 1 : draw > 0.9 ? -1 : 0)
                            .toArray())
                    .limit(random.nextInt(1, 30))
                    .toArray(double[][]::new);
            RowSpace space = RowSpace.of(rows);
            double[][] basis = Stream.concat(
                            space.vectors().stream(), RowSpace.complement(space.vectors(), size).stream())
                    .toArray(double[][]::new);
            double[] values = Arrays.copyOf(space.values(), size);
            double[][] images = Dense.times(basis, Dense.transposed(rows));

            requireDiagonal(Dense.times(basis, Dense.transposed(basis)), i -> 1);
            requireDiagonal(Dense.times(images, Dense.transposed(images)), i -> values[i]);
        }
    }

    private static void requireDiagonal(double[][] matrix, IntToDoubleFunction entry) {
        double[][] expected = Dense.diagonal(matrix.length, entry);
        IntStream.range(0, matrix.length)
                .forEach(i -> assertThat(matrix[i]).containsExactly(expected[i], within(1e-10)));
    }
}
