package io.headgate.solvers.numerics;

import io.headgate.solvers.Status;
import io.headgate.solvers.internal.OrTools;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** A minimisation with linear rows, over binary and continuous variables. */
public final class IntegerProgram {
    /** Solves integer programs, the same way each time. */
    public interface Solver {
        /** Stops within {@code gap} of the optimum, or after {@code maxNodes} nodes. */
        Outcome solve(IntegerProgram program, double gap, int maxNodes);

        /** SCIP through OR-Tools, or ojAlgo where that native library does not load, which is logged once. */
        static Solver best() {
            return OrTools.isAvailable() ? new ScipSolver() : portable();
        }

        /** ojAlgo, which is pure Java and several times slower. */
        static Solver portable() {
            return new OjAlgoSolver();
        }
    }

    /**
     * The values are empty unless the status is optimal or feasible. The bound is always true.
     *
     * @param iterations of the simplex method, or zero if the solver does not count them
     */
    public record Outcome(Status status, double[] values, double bound, long iterations) {
        /** With no count of iterations. */
        public Outcome(Status status, double[] values, double bound) {
            this(status, values, bound, 0);
        }
    }

    record Variable(double lower, double upper, double cost, boolean binary) {}

    record Row(Map<Integer, Double> coefficients, double lower, double upper) {}

    /** Some thirty years, which stands for no limit and overflows no library's clock. */
    private static final double LONGEST_SECONDS = 1e9;

    final List<Variable> variables = new ArrayList<>();
    final List<Row> rows = new ArrayList<>();

    final double seconds;

    /** With no limit on time, so that the answer is always the same. */
    public IntegerProgram() {
        this(LONGEST_SECONDS);
    }

    public IntegerProgram(double seconds) {
        this.seconds = Math.min(seconds, LONGEST_SECONDS);
    }

    /** Returns its index. */
    public int addBinary(double cost) {
        variables.add(new Variable(0, 1, cost, true));
        return variables.size() - 1;
    }

    public void addContinuous(double lower, double upper, double cost) {
        variables.add(new Variable(lower, upper, cost, false));
    }

    /** Takes a coefficient for each variable, in the order in which they were added. A side may be infinite. */
    public void addRow(double[] coefficients, double lower, double upper) {
        Map<Integer, Double> entries = new TreeMap<>();
        IntStream.range(0, coefficients.length).forEach(i -> entries.put(i, coefficients[i]));
        addRow(entries, lower, upper);
    }

    /** Takes coefficients by the index of their variable. */
    public void addRow(Map<Integer, Double> coefficients, double lower, double upper) {
        rows.add(new Row(coefficients, lower, upper));
    }
}
