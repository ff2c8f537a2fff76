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

    private final Cholesky hessian;
    private final double[] gradient;
    private final List<double[]> rows = new ArrayList<>();
    private final List<double[]> valueAndSoftness = new ArrayList<>();

    public ElasticQp(double[][] hessian, double[] gradient) {
        this.hessian = Cholesky.of(hessian);
        this.gradient = this.hessian.forward(gradient.clone());
    }

    /** A softness of zero makes the row as hard as rounding allows. */
    public void addRow(double value, double[] rowGradient, double softness) {
        double[] row = hessian.forward(rowGradient.clone());
        double squared = Dense.dot(row, row);
        rows.add(row);
        valueAndSoftness.add(new double[] {value, softness + HARD * squared, Math.sqrt(squared)});
    }

    /** Call it once, after the rows have been added. */
    public Step solve(double[] lower, double[] upper) {
        int given = rows.size();
        for (int i = 0; i < lower.length; i++) {
            double[] unit = new double[lower.length];
            unit[i] = 1;
            addRow(-upper[i], unit, 0);
            unit[i] = -1;
            addRow(lower[i], unit, 0);
        }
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
            double[] products = new double[active.size() + 1];
            active.add(entering);
            Arrays.setAll(products, i -> Dense.dot(rows.get(entering), rows.get(active.get(i))));
            products[active.size() - 1] += valueAndSoftness.get(entering)[1];
            gram.append(products);
            minimiseOver(active, gram, multipliers);
            // A row that leaves as soon as it enters is violated by rounding alone.
            barred[entering] = multipliers[entering] == 0;
            point = point(multipliers, active);
        }
        double[] direction = hessian.backward(point);
        Arrays.setAll(direction, i -> Math.max(lower[i], Math.min(upper[i], direction[i])));
        return new Step(direction, Arrays.copyOf(multipliers, given));
    }

    private double[] point(double[] multipliers, List<Integer> active) {
        double[] point = new double[gradient.length];
        Dense.addScaled(point, -1, gradient);
        active.forEach(row -> Dense.addScaled(point, -multipliers[row], rows.get(row)));
        return point;
    }

    private int mostViolated(double[] point, double[] multipliers, boolean[] barred) {
        int worst = -1;
        double farthest = 1e-12 * Dense.largest(point);
        for (int row = 0; row < rows.size(); row++) {
            double[] about = valueAndSoftness.get(row);
            if (multipliers[row] == 0 && !barred[row] && about[2] > 0) {
                double distance = (about[0] + Dense.dot(rows.get(row), point)) / about[2];
                if (distance > farthest) {
                    farthest = distance;
                    worst = row;
                }
            }
        }
        return worst;
    }

    /** Moves towards the minimum over the active rows, dropping each whose multiplier reaches zero on the way. */
    private void minimiseOver(List<Integer> active, Cholesky gram, double[] multipliers) {
        while (!active.isEmpty()) {
            double[] target = new double[active.size()];
            Arrays.setAll(
                    target, i -> valueAndSoftness.get(active.get(i))[0] - Dense.dot(rows.get(active.get(i)), gradient));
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
