package io.headgate.solvers.reservoirs;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;

/**
 * Bounded variables and linear equalities, written stage by stage. Dynamics such as {@code x' = A x + B u} and stage
 * equalities such as {@code C x + D u = g} are both just equalities, and may differ from stage to stage. An equality may
 * reach back several stages, and the work grows with that reach.
 *
 * <p>Choose units in which a typical change of a variable is about 1: the tolerances are absolute.
 */
public final class StaircaseProgram {
    final List<SparseVector> columns = new ArrayList<>();
    final List<Double> lower = new ArrayList<>();
    final List<Double> upper = new ArrayList<>();
    final List<Double> right = new ArrayList<>();

    /** The first variable of each stage. */
    final List<Integer> stageStarts = new ArrayList<>();

    /** Equalities that can always be met, so that a shortfall is never put down to them. */
    final BitSet firm = new BitSet();

    /** Starts the next stage, to which the variables that follow belong. */
    public void beginStage() {
        stageStarts.add(columns.size());
    }

    /**
     * Adds a variable to the present stage, and returns its index. A bound may be infinite.
     *
     * @throws IllegalArgumentException if no stage has begun, or the bounds are out of order
     */
    public int addVariable(double least, double most) {
        if (stageStarts.isEmpty() || !(least <= most)) {
            throw new IllegalArgumentException(
                    "A variable needs a stage, and bounds in order, not " + least + " and " + most + ".");
        }
        columns.add(new SparseVector());
        lower.add(least);
        upper.add(most);
        return columns.size() - 1;
    }

    /** Adds an equality with no terms yet, and returns its index. */
    public int addEquality(double rightSide) {
        right.add(rightSide);
        return right.size() - 1;
    }

    /**
     * Adds a term to an equality's left side.
     *
     * @throws IndexOutOfBoundsException if the equality or the variable has not been added
     */
    public void addTerm(int equality, int variable, double coefficient) {
        columns.get(variable).add(Objects.checkIndex(equality, right.size()), coefficient);
    }

    public int variables() {
        return columns.size();
    }

    /** A copy that shares the columns. */
    StaircaseProgram copy() {
        StaircaseProgram copy = new StaircaseProgram();
        copy.columns.addAll(columns);
        copy.lower.addAll(lower);
        copy.upper.addAll(upper);
        copy.right.addAll(right);
        copy.stageStarts.addAll(stageStarts);
        copy.firm.or(firm);
        return copy;
    }

    /** A copy that this solution meets exactly, so that holding its variables cannot turn rounding into a contradiction. */
    StaircaseProgram through(double[] point) {
        StaircaseProgram copy = copy();
        double[] residuals = residuals(point);
        for (int row = 0; row < residuals.length; row++) {
            copy.right.set(row, right.get(row) - residuals[row]);
        }
        return copy;
    }

    void hold(int variable, double value) {
        lower.set(variable, value);
        upper.set(variable, value);
    }

    int stageEnd(int stage) {
        return stage + 1 < stageStarts.size() ? stageStarts.get(stage + 1) : columns.size();
    }

    static double[] array(List<Double> values) {
        return values.stream().mapToDouble(Double::doubleValue).toArray();
    }

    /** The right sides less the left. */
    double[] residuals(double[] point) {
        double[] residuals = array(right);
        for (int variable = 0; variable < columns.size(); variable++) {
            columns.get(variable).addTo(residuals, -point[variable]);
        }
        return residuals;
    }
}
