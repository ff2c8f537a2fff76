package io.headgate.solvers.reservoirs;

import io.headgate.solvers.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A point that meets the equalities, with its variables split into basic, superbasic and non-basic. Each equality has a
 * slack fixed at zero, so there is a basis even if some equalities repeat others.
 */
final class Partition {
    /** How far a variable may be from a bound, on either side, and count as on it. */
    static final double ON_BOUND = 1e-9;

    /** A start that stopped early may hold a variable well short of its bound. Beyond this distance it counts as free. */
    private static final double NEAR_BOUND = 1e-6;

    private static final int MAX_UPDATES = 100;

    final double[] point;
    final double[] lower;
    final double[] upper;
    final List<SparseVector> columns;
    final int[] basics;
    final List<Integer> superbasics = new ArrayList<>();

    private final StaircaseProgram program;
    private final boolean[] nonbasic;
    private StaircaseLu factors;

    /** {@code freedom} says how firmly each variable is off its bounds. Those below 1 and near one are taken to be on it. */
    Partition(StaircaseProgram program, double[] start, double[] freedom) {
        this.program = program;
        int variables = program.variables();
        int rows = program.right.size();
        columns = new ArrayList<>(program.columns);
        for (int row = 0; row < rows; row++) {
            columns.add(new SparseVector());
            columns.get(variables + row).add(row, 1);
        }
        lower = Arrays.copyOf(StaircaseProgram.array(program.lower), variables + rows);
        upper = Arrays.copyOf(StaircaseProgram.array(program.upper), variables + rows);
        point = Arrays.copyOf(start, variables + rows);
        double[] weights = new double[point.length];
        Arrays.setAll(weights, j -> j >= variables ? -2 : lower[j] == upper[j] ? -1 : freedom[j]);
        basics = BasisChoice.heaviest(columns, weights, rows);
        nonbasic = new boolean[point.length];
        Arrays.fill(nonbasic, true);
        Arrays.stream(basics).forEach(j -> nonbasic[j] = false);
        IntStream.range(0, variables)
                .filter(j -> nonbasic[j]
                        && (weights[j] >= 1 || Math.min(point[j] - lower[j], upper[j] - point[j]) > NEAR_BOUND))
                .forEach(this::release);
        factors = factor();
        restore();
    }

    private StaircaseLu factor() {

        return new StaircaseLu(Arrays.stream(basics).mapToObj(columns::get).toList());
    }

    private double[] residuals() {
        double[] residuals = program.residuals(point);
        Arrays.setAll(residuals, row -> residuals[row] - point[program.variables() + row]);
        return residuals;
    }

    /** Sets the basic variables so that the equalities hold. */
    private void restore() {
        double[] correction = factors.solve(residuals());
        for (int slot = 0; slot < basics.length; slot++) {
            point[basics[slot]] += correction[slot];
        }
    }

    /** Factors afresh if the updates have piled up, or have cost accuracy. */
    void maintain() {
        if (factors.updates() >= MAX_UPDATES
                || (factors.updates() > 0
                        && Dense.largest(residuals()) > ON_BOUND / 10 * (1 + Dense.largest(point) / 1e3))) {
            factors = factor();
            restore();
        }
    }

    boolean isNonbasic(int variable) {
        return nonbasic[variable];
    }

    void release(int variable) {
        nonbasic[variable] = false;
        superbasics.add(variable);
    }

    /** The multipliers of the equalities. */
    double[] prices(double[] gradient) {
        return factors.solveTransposed(Dense.pick(gradient, basics));
    }

    /** The change of every variable that goes with this change of the superbasics. */
    double[] follow(double[] ofSuperbasics) {
        double[] direction = new double[point.length];
        double[] right = new double[basics.length];
        for (int i = 0; i < ofSuperbasics.length; i++) {
            direction[superbasics.get(i)] = ofSuperbasics[i];
            columns.get(superbasics.get(i)).addTo(right, -ofSuperbasics[i]);
        }
        double[] ofBasics = factors.solve(right);
        for (int slot = 0; slot < basics.length; slot++) {
            direction[basics[slot]] = ofBasics[slot];
        }
        return direction;
    }

    /** Makes a variable that has hit a bound non-basic. A basic one gives its place to the superbasic with the best pivot. */
    void block(int variable, double[] direction) {
        nonbasic[variable] = true;
        if (superbasics.remove(Integer.valueOf(variable))) {
            return;
        }
        int slot = IntStream.range(0, basics.length)
                .filter(at -> basics[at] == variable)
                .findFirst()
                .orElseThrow();
        double[] unit = new double[basics.length];
        unit[slot] = 1;
        double[] row = factors.solveTransposed(unit);
        // Among good pivots, one that is far from its own bounds will stay basic for longer.
        int entering = Collections.max(
                superbasics,
                Comparator.comparingDouble(j -> direction[j] == 0
                        ? 0
                        : Math.abs(columns.get(j).dot(row))
                                * (0.1 + Math.min(1, Math.min(point[j] - lower[j], upper[j] - point[j])))));
        superbasics.remove(Integer.valueOf(entering));
        basics[slot] = entering;
        try {
            factors.replace(slot, columns.get(entering));
        } catch (ArithmeticException inaccurate) {
            factors = factor();
        }
    }
}
