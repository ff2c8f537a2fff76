package io.headgate.solvers.process;

import io.headgate.solvers.Wording;
import io.headgate.solvers.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** An arithmetic expression over numbered variables, with exact derivatives. It can do nothing but arithmetic. */
final class Formula {
    enum Operation {
        CONSTANT,
        VARIABLE,
        ADD,
        SUBTRACT,
        MULTIPLY,
        DIVIDE,
        POWER,
        NEGATE,
        EXP,
        LN,
        LOG10,
        SQRT,
        SIN,
        COS,
        TANH
    }

    /** Operands are the indices of earlier steps. A variable's number is in {@code left}. */
    record Step(Operation operation, int left, int right, double constant) {}

    /** A root has a value at zero but no slope, so it is given the slope that it has here. */
    private static final double BESIDE_ZERO = 1e-9;

    private final String text;
    private final Step[] steps;

    Formula(String text, List<Step> steps) {
        this.text = text;
        this.steps = steps.toArray(Step[]::new);
    }

    /** This formula less one variable. */
    Formula less(int variable) {
        List<Step> longer = new ArrayList<>(List.of(steps));
        longer.add(new Step(Operation.VARIABLE, variable, 0, 0));
        longer.add(new Step(Operation.SUBTRACT, steps.length - 1, steps.length, 0));
        return new Formula(text, longer);
    }

    /** The numbers of the variables that it reads. */
    IntStream variables() {
        return Arrays.stream(steps)
                .filter(step -> step.operation() == Operation.VARIABLE)
                .mapToInt(Step::left);
    }

    /** Throws {@link ArithmeticException}, naming the formula, if the value is not finite. */
    public double at(double[] variables) {
        return forward(variables)[steps.length - 1];
    }

    /** For a limit, which is the difference of two sides: the smaller of their sizes. */
    double smallerSide(double[] variables) {
        double[] values = forward(variables);
        Step difference = steps[steps.length - 1];
        return Math.min(Math.abs(values[difference.left()]), Math.abs(values[difference.right()]));
    }

    /** The size of its largest term, to which its rounding is in proportion. */
    double largestTerm(double[] variables) {
        double[] gradient = gradient(variables);
        return variables()
                .mapToDouble(i -> Math.abs(gradient[i] * variables[i]))
                .max()
                .orElse(0);
    }

    private double[] forward(double[] variables) {
        double[] values = new double[steps.length];
        for (int i = 0; i < steps.length; i++) {
            Step step = steps[i];
            double left = step.operation() == Operation.VARIABLE ? variables[step.left()] : values[step.left()];
            double right = values[step.right()];
            values[i] = switch (step.operation()) {
                case CONSTANT -> step.constant();
                case VARIABLE -> left;
                case ADD -> left + right;
                case SUBTRACT -> left - right;
                case MULTIPLY -> left * right;
                case DIVIDE -> left / right;
                case POWER -> StrictMath.pow(left, right);
                case NEGATE -> -left;
                case EXP -> StrictMath.exp(left);
                case LN -> StrictMath.log(left);
                case LOG10 -> StrictMath.log10(left);
                case SQRT -> Math.sqrt(left);
                case SIN -> StrictMath.sin(left);
                case COS -> StrictMath.cos(left);
                case TANH -> StrictMath.tanh(left);
            };
        }
        if (!Double.isFinite(values[steps.length - 1])) {
            throw new ArithmeticException("The formula " + Wording.quote(text) + " gives " + values[steps.length - 1]
                    + ". Limit the set-points to where it is defined.");
        }
        return values;
    }

    /** The derivative by every variable, by one pass backwards. */
    public double[] gradient(double[] variables) {
        double[] values = forward(variables);
        double[] gradient = new double[variables.length];
        double[] weights = new double[steps.length];
        weights[steps.length - 1] = 1;
        for (int i = steps.length - 1; i >= 0; i--) {
            Step step = steps[i];
            if (step.operation() == Operation.VARIABLE) {
                gradient[step.left()] += weights[i];
            } else if (step.operation() != Operation.CONSTANT && weights[i] != 0) {
                double left = values[step.left()];
                double right = values[step.right()];
                weights[step.left()] += weights[i] * byLeft(step.operation(), left, right, values[i]);
                double byRight = byRight(step.operation(), left, right, values[i]);
                weights[step.right()] += byRight == 0 ? 0 : weights[i] * byRight;
            }
        }
        if (!Double.isFinite(Dense.largest(gradient))) {
            throw new ArithmeticException("The formula " + Wording.quote(text)
                    + " has no finite slope here. Limit the set-points to where it has.");
        }
        return gradient;
    }

    private static double byLeft(Operation operation, double left, double right, double value) {
        return switch (operation) {
            case ADD, SUBTRACT -> 1;
            case MULTIPLY -> right;
            case DIVIDE -> 1 / right;
            case POWER ->
                right == 0 ? 0 : right * StrictMath.pow(left == 0 && right < 1 ? BESIDE_ZERO : left, right - 1);
            case NEGATE -> -1;
            case EXP -> value;
            case LN -> 1 / left;
            case LOG10 -> 1 / (left * StrictMath.log(10));
            case SQRT -> 0.5 / (left == 0 ? Math.sqrt(BESIDE_ZERO) : value);
            case SIN -> StrictMath.cos(left);
            case COS -> -StrictMath.sin(left);
            case TANH -> 1 - value * value;
            case CONSTANT, VARIABLE -> 0;
        };
    }

    private static double byRight(Operation operation, double left, double right, double value) {
        return switch (operation) {
            case ADD -> 1;
            case SUBTRACT -> -1;
            case MULTIPLY -> left;
            case DIVIDE -> -value / right;
            // A base that is not positive has a power only for a constant exponent.
            case POWER -> left > 0 ? value * StrictMath.log(left) : 0;
            default -> 0;
        };
    }

    @Override
    public String toString() {
        return text;
    }
}
