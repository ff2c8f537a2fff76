package io.headgate.solvers.numerics.internal;

import static java.util.Objects.requireNonNull;

import com.google.ortools.linearsolver.MPConstraint;
import com.google.ortools.linearsolver.MPSolver;
import com.google.ortools.linearsolver.MPSolverParameters;
import com.google.ortools.linearsolver.MPVariable;
import io.headgate.solvers.numerics.IntegerProgram;
import io.headgate.solvers.numerics.Interruption;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A linear minimisation that is edited and solved again and again, as a search does. Edits can be undone, and an edit
 * that the present solution survives costs no solve. GLOP starts each solve from the last one's basis.
 */
public final class LinearProgram implements AutoCloseable {
    /** What a side is when there is none. */
    public static final double FREE = Double.POSITIVE_INFINITY;

    private static final double SLACK = 1e-7;
    private static final int MAX_ITERATIONS = 200_000;

    /** Without OR-Tools every solve starts afresh on a dense tableau, which a larger program would not fit. */
    private static final int MOST_PORTABLE_VARIABLES = 4_000;

    /** A variable or a row. */
    public abstract static sealed class Bounded {
        double lower;
        double upper;

        Bounded(double lower, double upper) {
            this.lower = lower;
            this.upper = upper;
        }

        public double lower() {
            return lower;
        }

        public double upper() {
            return upper;
        }

        /** In the last solution. */
        public abstract double value();

        abstract void send();
    }

    /** An unknown with its limits and its cost. */
    public final class Variable extends Bounded {
        private final int index = variables.size();
        private final @Nullable MPVariable sent;
        private double cost;

        private Variable(double lower, double upper) {
            super(lower, upper);
            sent = glop == null ? null : glop.makeNumVar(lower, upper, "");
        }

        @Override
        public double value() {
            return index < solution.length ? solution[index] : 0;
        }

        @Override
        void send() {
            if (sent != null) {
                sent.setBounds(lower, upper);
            }
        }

        private void charge(double price) {
            cost = price;
            if (glop != null) {
                glop.objective().setCoefficient(sent, price / unit);
            }
        }
    }

    /** A weighted sum of variables, with its limits. */
    public final class Row extends Bounded {
        private final Map<Integer, Double> entries = new TreeMap<>();
        private final @Nullable MPConstraint sent = glop == null ? null : glop.makeConstraint();

        private Row() {
            super(-FREE, FREE);
        }

        /** Adds a term. A row is given its limits once it has all of its terms. */
        public Row plus(double coefficient, Variable variable) {
            double sum = entries.merge(variable.index, coefficient, Double::sum);
            if (sent != null) {
                sent.setCoefficient(variable.sent, sum);
            }
            return this;
        }

        @Override
        public double value() {
            double sum = 0;
            for (Map.Entry<Integer, Double> entry : entries.entrySet()) {
                sum += entry.getValue() * variables.get(entry.getKey()).value();
            }
            return sum;
        }

        @Override
        void send() {
            if (sent != null) {
                sent.setBounds(lower, upper);
            }
        }
    }

    private final @Nullable MPSolver glop;
    private final double unit;
    private final List<Variable> variables = new ArrayList<>();
    private final List<Row> rows = new ArrayList<>();
    private final Deque<Runnable> undoing = new ArrayDeque<>();
    private double[] solution = {};
    private double objective = FREE;
    private boolean stale = true;
    private int solves;

    /**
     * An empty program.
     *
     * @param unit a typical cost, since the libraries' tolerances are absolute
     * @param portable whether to use ojAlgo, as is needed where OR-Tools does not load
     */
    public LinearProgram(double unit, boolean portable) {
        this.unit = unit;
        glop = portable ? null : MPSolver.createSolver("GLOP");
        if (glop != null) {
            glop.setSolverSpecificParametersAsString("use_preprocessing:false use_dual_simplex:true"
                    + " allow_simplex_algorithm_change:true change_status_to_imprecise:false"
                    + " max_number_of_iterations:" + MAX_ITERATIONS);
        }
    }

    /** Its lower limit must be finite. */
    public Variable variable(double lower, double upper, double cost) {
        Variable variable = new Variable(lower, upper);
        variables.add(variable);
        variable.charge(cost);
        stale = true;
        return variable;
    }

    /** A row without terms or limits. */
    public Row row() {
        rows.add(new Row());
        return rows.get(rows.size() - 1);
    }

    public void limit(Bounded bounded, double lower, double upper) {
        double lowerBefore = bounded.lower;
        double upperBefore = bounded.upper;
        if (lower == lowerBefore && upper == upperBefore) {
            return;
        }
        if (!stale) {
            // Only a limit that the solution rests on can be worth widening.
            double value = bounded.value();
            double slack = SLACK * (1 + Math.abs(value));
            stale = value < lower - slack
                    || value > upper + slack
                    || (lower < lowerBefore && value < lowerBefore + slack)
                    || (upper > upperBefore && value > upperBefore - slack);
        }
        send(bounded, lower, upper);
        onUndo(() -> send(bounded, lowerBefore, upperBefore));
    }

    private static void send(Bounded bounded, double lower, double upper) {
        bounded.lower = lower;
        bounded.upper = upper;
        bounded.send();
    }

    public void cost(Variable variable, double cost) {
        double before = variable.cost;
        if (cost != before) {
            variable.charge(cost);
            stale = true;
            onUndo(() -> variable.charge(before));
        }
    }

    /** Has a change of the caller's own taken back with the edits. */
    public void onUndo(Runnable undo) {
        undoing.push(undo);
    }

    /** Returns what takes the program and its solution back to where they are now. Rows that were added lose their limits. */
    public Runnable checkpoint() {
        int edits = undoing.size();
        double[] solutionThen = solution;
        double objectiveThen = objective;
        boolean staleThen = stale;
        return () -> {
            while (undoing.size() > edits) {
                undoing.pop().run();
            }
            solution = solutionThen;
            objective = objectiveThen;
            stale = staleThen;
        };
    }

    /** The least cost, or infinity if none was found, in which case the values stay as they were. */
    public double solve() {
        if (stale) {
            Interruption.check();
            solves++;
            stale = false;
            double[] found = glop == null ? solvePortably() : solve(glop);
            objective = found.length == 0 ? FREE : 0;
            for (int i = 0; i < found.length; i++) {
                Variable variable = variables.get(i);
                found[i] = Math.max(variable.lower, Math.min(variable.upper, found[i]));
                objective += variable.cost * found[i];
            }
            solution = found.length == 0 ? solution : found;
        }
        stale = objective == FREE;
        return objective;
    }

    private double[] solve(MPSolver solver) {
        MPSolverParameters parameters = new MPSolverParameters();
        try {
            parameters.setIntegerParam(
                    MPSolverParameters.IntegerParam.PRESOLVE,
                    MPSolverParameters.PresolveValues.PRESOLVE_OFF.swigValue());
            return solver.solve(parameters) != MPSolver.ResultStatus.OPTIMAL
                    ? new double[0]
                    : variables.stream()
                            .mapToDouble(
                                    variable -> requireNonNull(variable.sent).solutionValue())
                            .toArray();
        } finally {
            parameters.delete();
        }
    }

    private double[] solvePortably() {
        if (variables.size() > MOST_PORTABLE_VARIABLES) {
            return new double[0];
        }
        IntegerProgram program = new IntegerProgram();
        variables.forEach(variable -> program.addContinuous(variable.lower, variable.upper, variable.cost / unit));
        rows.stream()
                .filter(row -> row.lower > -FREE || row.upper < FREE)
                .forEach(row -> program.addRow(row.entries, row.lower, row.upper));
        return IntegerProgram.Solver.portable()
                .solve(program, 0, MAX_ITERATIONS)
                .values();
    }

    /** A measure of the effort so far, which does not depend on the machine: the variables times the solves. */
    public long work() {
        return (long) solves * variables.size() * (glop == null ? 20 : 1);
    }

    public int solves() {
        return solves;
    }

    @Override
    public void close() {
        if (glop != null) {
            glop.delete();
        }
    }
}
