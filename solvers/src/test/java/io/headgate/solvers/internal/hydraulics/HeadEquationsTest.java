package io.headgate.solvers.internal.hydraulics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HeadEquationsTest {
    /** With more joins a node, the last columns form wide blocks. */
    @ParameterizedTest
    @ValueSource(ints = {2, 4, 8})
    void theHeadsAreThoseOfADenseSolve(int joinsANode) {
        SplittableRandom random = new SplittableRandom(1);
        for (int size = 1; size < 60; size += 2) {
            double[][] joins = new double[size][size];
            for (int join = 1; size > 1 && join < joinsANode * size; join++) {
                int one = join < size ? join : random.nextInt(1, size);
                int other = random.nextInt(one);
                joins[one][other] = Math.exp(random.nextDouble(-4, 4));
                joins[other][one] = joins[one][other];
            }
            check(joins, random);
        }
    }

    private static void check(double[][] joins, SplittableRandom random) {
        int size = joins.length;
        Ordering ordering = new Ordering(Arrays.stream(joins)
                .map(row ->
                        IntStream.range(0, size).filter(other -> row[other] > 0).toArray())
                .toArray(int[][]::new));
        HeadEquations equations = new HeadEquations(ordering, size);
        double[] demands = random.doubles(size, -1, 1).toArray();
        equations.clear(demands);
        double[][] dense = new double[size][size + 1];
        for (int node = 0; node < size; node++) {
            int turn = ordering.turn[node];
            double toKnown = node % 7 == 0 ? random.nextDouble(0.1, 2) : 0;
            double known = random.nextDouble(100);
            equations.joinToHead(turn, known, toKnown);
            for (int other = 0; other < size; other++) {
                dense[turn][ordering.turn[other]] = -joins[node][other];
                if (other < node && joins[node][other] > 0) {
                    equations.join(ordering.entry(turn, ordering.turn[other]), joins[node][other]);
                }
            }
            dense[turn][turn] = toKnown + Arrays.stream(joins[node]).sum();
            dense[turn][size] = toKnown * known - demands[turn];
        }
        double[] heads = new double[size];
        equations.solve(heads);

        assertThat(heads).containsExactly(gaussJordan(dense), within(1e-7));
    }

    private static double[] gaussJordan(double[][] rows) {
        int size = rows.length;
        for (int pivot = 0; pivot < size; pivot++) {
            for (int row = 0; row < size; row++) {
                double share = row == pivot ? 0 : rows[row][pivot] / rows[pivot][pivot];
                for (int column = 0; column <= size; column++) {
                    rows[row][column] -= share * rows[pivot][column];
                }
            }
        }
        return IntStream.range(0, size)
                .mapToDouble(row -> rows[row][size] / rows[row][row])
                .toArray();
    }

    @Test
    void aWideOpenValveBehindAClosedOneLosesNoDigit() {
        Ordering ordering = new Ordering(new int[][] {{1}, {0}});
        HeadEquations equations = new HeadEquations(ordering, 2);
        equations.clear(new double[2]);
        equations.join(ordering.entry(0, 1), 1e7);
        equations.joinToHead(0, 30, 1e-9);
        equations.joinToHead(1, 50, 1e-9);
        double[] heads = new double[2];
        equations.solve(heads);

        assertThat(heads).containsExactly(new double[] {40, 40}, within(1e-12));
    }
}
