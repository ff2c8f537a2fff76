package io.headgate.benchmarks;

import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;

/** What one core of this machine can do at best, from Java. */
final class Machine {
    private static final int TRIES = 12;

    @SuppressWarnings("UnusedVariable") // It keeps the compiler from dropping the work.
    private static volatile double sink;

    private Machine() {}

    static double gigaflops() {
        int turns = 10_000_000;
        return 16e-9 * DoubleVector.SPECIES_PREFERRED.length() * turns / leastSeconds(() -> sink = multiplyAdd(turns));
    }

    /** Eight chains, so that no multiply-add waits for another. */
    private static double multiplyAdd(int turns) {
        DoubleVector half = DoubleVector.broadcast(DoubleVector.SPECIES_PREFERRED, 0.5);
        DoubleVector a = half.add(1);
        DoubleVector b = half.add(2);
        DoubleVector c = half.add(3);
        DoubleVector d = half.add(4);
        DoubleVector e = half.add(5);
        DoubleVector f = half.add(6);
        DoubleVector g = half.add(7);
        DoubleVector h = half.add(8);
        for (int turn = 0; turn < turns; turn++) {
            a = half.fma(half, a);
            b = half.fma(half, b);
            c = half.fma(half, c);
            d = half.fma(half, d);
            e = half.fma(half, e);
            f = half.fma(half, f);
            g = half.fma(half, g);
            h = half.fma(half, h);
        }
        return a.add(b).add(c).add(d).add(e).add(f).add(g).add(h).reduceLanes(VectorOperators.ADD);
    }

    /** Two reads and a write, over arrays that no cache holds. */
    static double gigabytesASecond() {
        double[] sum = new double[24_000_000];
        double[] added = new double[sum.length];
        Arrays.fill(added, 1);
        return 24e-9 * sum.length / leastSeconds(() -> Dense.addScaled(sum, 0.5, added));
    }

    private static double leastSeconds(Runnable work) {
        return DoubleStream.generate(() -> {
                    long start = System.nanoTime();
                    work.run();
                    return (System.nanoTime() - start) / 1e9;
                })
                .limit(TRIES)
                .min()
                .orElseThrow();
    }
}
