package io.headgate.solvers.reservoirs;

import io.headgate.solvers.numerics.Dense;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;

/** Limited-memory BFGS on the superbasic variables. Its cost is linear in their number, which can run to thousands. */
final class QuasiNewton {
    private static final int MEMORY = 12;

    private record Pair(double[] step, double[] change, double curvature) {}

    private final Deque<Pair> newestFirst = new ArrayDeque<>();
    private double inverseCurvature = 1;

    /** For when the superbasics change. The scale of the curvature is kept. */
    void forget() {
        newestFirst.clear();
    }

    boolean isFresh() {
        return newestFirst.isEmpty();
    }

    void learn(double[] step, double[] change) {
        double curvature = Dense.dot(step, change);
        if (curvature > 1e-10 * Math.sqrt(Dense.dot(step, step) * Dense.dot(change, change))) {
            newestFirst.addFirst(new Pair(step, change, curvature));
            inverseCurvature = curvature / Dense.dot(change, change);
            if (newestFirst.size() > MEMORY) {
                newestFirst.removeLast();
            }
        }
    }

    double[] direction(double[] gradient) {
        double[] direction = new double[gradient.length];
        Dense.addScaled(direction, -1, gradient);
        double[] shares = new double[newestFirst.size()];
        int index = 0;
        for (Pair pair : newestFirst) {
            shares[index] = Dense.dot(pair.step(), direction) / pair.curvature();
            Dense.addScaled(direction, -shares[index++], pair.change());
        }
        Arrays.setAll(direction, i -> inverseCurvature * direction[i]);
        for (Iterator<Pair> oldestFirst = newestFirst.descendingIterator(); oldestFirst.hasNext(); ) {
            Pair pair = oldestFirst.next();
            Dense.addScaled(
                    direction, shares[--index] - Dense.dot(pair.change(), direction) / pair.curvature(), pair.step());
        }
        return direction;
    }
}
