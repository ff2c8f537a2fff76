package io.headgate.solvers.numerics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The step of an SQP method: minimises {@code p'Hp/2 + g'p + Σ excess²/(2 softness)} within a box, where a row's excess
 * is how far {@code value + gradient'p} is above zero.
 *
 * <p>It is Lawson and Hanson's active-set method on the dual. Softness makes the dual strictly convex, so there is
 * always an answer and dependent rows need no care. A general solver's set-up alone would cost more than these solves,
 * of which a search makes tens of thousands.
 */
public final class ElasticQp {
    /** The softness of a hard row, relative to its own scale. */
    private static final double HARD = 1e-11;

    /** The step, and the multiplier of each row. */
    public record Step(double[] direction, double[] multipliers) {}

    /** A row where the Hessian is the identity. Its entries start at index {@code first}, and the rest are zero. */
    private static final class Row {
        final int first;
        final double[] entries;
        final double value;
        final double softness;
        final double length;

        /** The row's excess at the minimum without rows. */
        final double unconstrained;

        Row(double value, int first, double[] entries, double softness, double[] gradient) {
            this.first = first;
            this.entries = entries;
            this.value = value;
            double squared = Dense.dot(entries, entries);
            this.softness = softness + HARD * squared;
            length = Math.sqrt(squared);
            unconstrained = value - dot(0, gradient);
        }

        /** The product with a vector whose entries start at index {@code start}. */
        double dot(int start, double[] vector) {
            double sum = 0;
            int end = Math.min(first + entries.length, start + vector.length);
            for (int i = Math.max(first, start); i < end; i++) {
                sum += entries[i - first] * vector[i - start];
            }
            return sum;
        }
    }

    private final Cholesky hessian;

    /** Whether the Hessian is diagonal, in which case a side of the box stays a row of one entry. */
    private final boolean diagonal;

    private final double[] gradient;
    private final List<Row> rows = new ArrayList<>();

    public ElasticQp(double[][] hessian, double[] gradient) {
        this.hessian = Cholesky.of(hessian);
        diagonal = isDiagonal(hessian);
        this.gradient = transformed(gradient);
    }

    private static boolean isDiagonal(double[][] matrix) {
        for (int i = 0; i < matrix.length; i++) {
            for (int j = 0; j < i; j++) {
                if (matrix[i][j] != 0) {
                    return false;
                }
            }
        }
        return true;
    }

    private double[] transformed(double[] vector) {
        double[] copy = vector.clone();
        if (!diagonal) {
            return hessian.forward(copy);
        }
        for (int i = 0; i < copy.length; i++) {
            copy[i] /= hessian.entry(i, i);
        }
        return copy;
    }

    /** A softness of zero makes the row as hard as rounding allows. */
    public void addRow(double value, double[] rowGradient, double softness) {
        rows.add(new Row(value, 0, transformed(rowGradient), softness, gradient));
    }

    private void addBox(double[] lower, double[] upper) {
        for (int i = 0; i < lower.length; i++) {
            double[] above;
            if (diagonal) {
                above = new double[] {1 / hessian.entry(i, i)};
            } else {
                double[] unit = new double[lower.length];
                unit[i] = 1;
                above = Arrays.copyOfRange(hessian.forward(unit), i, unit.length);
            }
            double[] below = new double[above.length];
            Dense.addScaled(below, -1, above);
            rows.add(new Row(-upper[i], i, above, 0, gradient));
            rows.add(new Row(lower[i], i, below, 0, gradient));
        }
    }

    /** Call it once, after the rows have been added. */
    public Step solve(double[] lower, double[] upper) {
        int given = rows.size();
        addBox(lower, upper);
        double[] multipliers = new double[rows.size()];
        double[] point = point(multipliers, List.of());
        List<Integer> active = new ArrayList<>();
        Cholesky gram = new Cholesky();
        boolean[] barred = new boolean[rows.size()];
        for (int round = 0; round < 4 * rows.size(); round++) {
            int entering = mostViolated(point, multipliers, barred);
            if (entering < 0) {
                break;
            }
            active.add(entering);
            gram.append(products(rows.get(entering), active));
            minimiseOver(active, gram, multipliers);
            // A row that leaves as soon as it enters is violated by rounding alone.
            barred[entering] = multipliers[entering] == 0;
            point = point(multipliers, active);
        }
        double[] direction = hessian.backward(point);
        Arrays.setAll(direction, i -> Math.max(lower[i], Math.min(upper[i], direction[i])));
        return new Step(direction, Arrays.copyOf(multipliers, given));
    }

    /** The entering row's line of the dual's Hessian. That row is the last of the active ones. */
    private double[] products(Row entering, List<Integer> active) {
        double[] products = new double[active.size()];
        for (int i = 0; i < products.length; i++) {
            Row other = rows.get(active.get(i));
            products[i] = entering.dot(other.first, other.entries);
        }
        products[products.length - 1] += entering.softness;
        return products;
    }

    private double[] point(double[] multipliers, List<Integer> active) {
        double[] point = new double[gradient.length];
        Dense.addScaled(point, -1, gradient);
        for (int index : active) {
            Row row = rows.get(index);
            double multiplier = multipliers[index];
            for (int i = 0; i < row.entries.length; i++) {
                point[row.first + i] -= multiplier * row.entries[i];
            }
        }
        return point;
    }

    private int mostViolated(double[] point, double[] multipliers, boolean[] barred) {
        int worst = -1;
        double farthest = 1e-12 * Dense.largest(point);
        for (int index = 0; index < rows.size(); index++) {
            Row row = rows.get(index);
            if (multipliers[index] == 0 && !barred[index] && row.length > 0) {
                double distance = (row.value + row.dot(0, point)) / row.length;
                if (distance > farthest) {
                    farthest = distance;
                    worst = index;
                }
            }
        }
        return worst;
    }

    /** Moves towards the minimum over the active rows, dropping each whose multiplier reaches zero on the way. */
    private void minimiseOver(List<Integer> active, Cholesky gram, double[] multipliers) {
        while (!active.isEmpty()) {
            double[] target = new double[active.size()];
            for (int i = 0; i < target.length; i++) {
                target[i] = rows.get(active.get(i)).unconstrained;
            }
            gram.solve(target);
            double share = 1;
            int leaving = -1;
            for (int i = 0; i < target.length; i++) {
                double now = multipliers[active.get(i)];
                if (target[i] <= 0 && now <= share * (now - target[i])) {
                    share = now == 0 ? 0 : now / (now - target[i]);
                    leaving = i;
                }
            }
            for (int i = 0; i < target.length; i++) {
                int row = active.get(i);
                multipliers[row] = i == leaving
                        ? 0
                        : Math.max(Double.MIN_VALUE, multipliers[row] + share * (target[i] - multipliers[row]));
            }
            if (leaving < 0) {
                return;
            }
            active.remove(leaving);
            gram.remove(leaving);
        }
    }
}
