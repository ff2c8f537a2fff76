package io.headgate.solvers.numerics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ElasticQpTest {
    /** The conditions are sufficient, because the problem is convex. */
    @Test
    void randomStepsMeetTheOptimalityConditions() {
        SplittableRandom random = new SplittableRandom(1);
        for (int trial = 0; trial < 300; trial++) {
            int size = 1 + random.nextInt(8);
            double[][] root = Stream.generate(() -> random.doubles(size, -1, 1).toArray())
                    .limit(size + 2L)
                    .toArray(double[][]::new);
            double[][] hessian = Dense.times(Dense.transposed(root), root);
            double[] gradient = random.doubles(size, -3, 3).toArray();
            double[][] rows = Stream.generate(() -> random.doubles(size, -1, 1).toArray())
                    .limit(1 + random.nextInt(20))
                    .toArray(double[][]::new);
            rows[0] = rows[rows.length - 1];
            double softness = trial % 2 == 0 ? 0 : 0.1;
            double[] values =
                    random.doubles(rows.length, -1, softness == 0 ? 0 : 1).toArray();
            ElasticQp program = new ElasticQp(hessian, gradient);
            IntStream.range(0, rows.length).forEach(i -> program.addRow(values[i], rows[i], softness));

            ElasticQp.Step step = program.solve(
                    DoubleStream.generate(() -> -0.7).limit(size).toArray(),
                    DoubleStream.generate(() -> 0.7).limit(size).toArray());

            double[] residual = Dense.times(hessian, step.direction());
            Dense.addScaled(residual, 1, gradient);
            for (int i = 0; i < rows.length; i++) {
                double multiplier = step.multipliers()[i];
                double excess = values[i] + Dense.dot(rows[i], step.direction()) - softness * multiplier;
                assertThat(multiplier).isNotNegative();
                assertThat(excess).isBetween(multiplier > 1e-9 ? -1e-6 : -99, 1e-6);
                Dense.addScaled(residual, multiplier, rows[i]);
            }
            for (int i = 0; i < size; i++) {
                assertThat(residual[i])
                        .isBetween(
                                step.direction()[i] > 0.7 - 1e-6 ? -99 : -1e-5,
                                step.direction()[i] < 1e-6 - 0.7 ? 99 : 1e-5);
            }
        }
    }
}
