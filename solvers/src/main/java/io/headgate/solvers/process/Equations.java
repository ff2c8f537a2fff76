package io.headgate.solvers.process;

import io.headgate.solvers.Wording;
import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.Lu;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** As many equations as unknowns, among the variables of a process. Solved by damped Newton steps. */
final class Equations {
    private static final int MAX_STEPS = 60;
    private static final double ACCURACY = 1e-12;

    /** A residual for one unknown. If the unknown stands alone on one side, {@code explicit} is the other. */
    record Equation(int unknown, Formula residual, Optional<Formula> explicit) {}

    private final List<Equation> equations;
    private final int[] unknowns;

    /** The explicit equations, each after those that it reads, except around a loop. */
    private final List<Equation> sweep = new ArrayList<>();

    Equations(List<Equation> equations) {
        this.equations = equations;
        Set<Equation> seen = new HashSet<>();
        equations.forEach(equation -> placeAfterWhatItReads(equation, seen));
        unknowns = equations.stream().mapToInt(Equation::unknown).toArray();
    }

    private void placeAfterWhatItReads(Equation equation, Set<Equation> seen) {
        if (equation.explicit().isPresent() && seen.add(equation)) {
            equation.explicit()
                    .get()
                    .variables()
                    .forEach(variable -> equations.stream()
                            .filter(other -> other.unknown() == variable)
                            .forEach(other -> placeAfterWhatItReads(other, seen)));
            sweep.add(equation);
        }
    }

    int[] unknowns() {
        return unknowns;
    }

    /** The variables with the unknowns solved for, starting from their given values. */
    double[] solve(double[] guess) {
        double[] start = swept(guess, guess);
        if (sweep.size() == equations.size() && Dense.largest(residuals(start)) == 0) {
            return start;
        }
        return keepingSigns(start).orElseGet(() -> damped(start));
    }

    /** Sets each explicit unknown from the others, in order. */
    private double[] swept(double[] point, double[] otherwise) {
        double[] values = point.clone();
        for (Equation equation : sweep) {
            try {
                equation.explicit().ifPresent(formula -> values[equation.unknown()] = formula.at(values));
            } catch (ArithmeticException notYet) {
                // In a loop it reads an unknown that comes later. If it is still undefined then, the residual says so.
                values[equation.unknown()] = otherwise[equation.unknown()];
            }
        }
        return values;
    }

    /** Balances have roots with negative concentrations too, so implicit unknowns first try to keep their signs. */
    private Optional<double[]> keepingSigns(double[] start) {
        List<Integer> implicit = equations.stream()
                .filter(equation -> equation.explicit().isEmpty())
                .map(Equation::unknown)
                .toList();
        double[] point = start;
        try {
            for (int step = 0; step < MAX_STEPS / 2 && !implicit.isEmpty(); step++) {
                double[] correction = jacobianAt(point).solve(residuals(point));
                double[] next = moved(point, correction, 1);
                double size = size(correction, point);
                if (size <= ACCURACY) {
                    return Optional.of(next);
                }
                for (int unknown : implicit) {
                    next[unknown] = next[unknown] * point[unknown] < 0 ? point[unknown] / 3 : next[unknown];
                }
                // Near the solution a sweep would only disturb Newton's convergence.
                point = size > 0.1 ? swept(next, next) : next;
            }
        } catch (ArithmeticException undefined) {
            return Optional.empty();
        }
        return Optional.empty();
    }

    private Lu jacobianAt(double[] point) {
        return jacobian(equations.stream()
                .map(equation -> equation.residual().gradient(point))
                .toList());
    }

    private double[] damped(double[] values) {
        double[] point = values;
        for (int step = 0; step < MAX_STEPS; step++) {
            Lu jacobian = jacobianAt(point);
            double[] correction = jacobian.solve(residuals(point));
            double size = size(correction, point);
            if (size <= ACCURACY) {
                return moved(point, correction, 1);
            }
            Optional<double[]> next = damped(point, correction, size, jacobian);
            if (next.isEmpty()) {
                // Rounding can stop the last digits from settling.
                if (size < 1e-8) {
                    return point;
                }
                break;
            }
            point = next.get();
        }
        throw new ArithmeticException("The equations that include "
                + Wording.quote(equations.get(0).residual().toString())
                + " have no single solution here. Give the outputs initial values near it, or limit the set-points.");
    }

    /** Deuflhard's test: the next correction, with the same Jacobian, must be shorter. It needs no scaling of equations. */
    private Optional<double[]> damped(double[] point, double[] correction, double size, Lu jacobian) {
        return DoubleStream.iterate(1, share -> share > 1e-6, share -> share / 2)
                .mapToObj(share -> moved(point, correction, share))
                .filter(trial -> {
                    try {
                        return size(jacobian.solve(residuals(trial)), point) < size;
                    } catch (ArithmeticException undefined) {
                        return false;
                    }
                })
                .findFirst();
    }

    /** At a solution, the derivatives of all variables by the {@code free} ones, as {@code [free][variable]}. */
    double[][] sensitivities(double[] solution, int[] free) {
        List<double[]> gradients = equations.stream()
                .map(equation -> equation.residual().gradient(solution))
                .toList();
        Lu jacobian = jacobian(gradients);
        double[][] sensitivities = new double[free.length][solution.length];
        for (int i = 0; i < free.length; i++) {
            int variable = free[i];
            sensitivities[i] = moved(
                    sensitivities[i],
                    jacobian.solve(gradients.stream()
                            .mapToDouble(gradient -> gradient[variable])
                            .toArray()),
                    1);
            sensitivities[i][variable] = 1;
        }
        return sensitivities;
    }

    private Lu jacobian(List<double[]> gradients) {
        return new Lu(gradients.stream()
                .map(gradient -> Dense.pick(gradient, unknowns))
                .toArray(double[][]::new));
    }

    private double[] residuals(double[] point) {
        return equations.stream()
                .mapToDouble(equation -> equation.residual().at(point))
                .toArray();
    }

    private double size(double[] correction, double[] point) {
        return Math.sqrt(IntStream.range(0, unknowns.length)
                .mapToDouble(i -> correction[i] / (1 + Math.abs(point[unknowns[i]])))
                .map(share -> share * share)
                .sum());
    }

    private double[] moved(double[] point, double[] correction, double share) {
        double[] moved = point.clone();
        for (int i = 0; i < unknowns.length; i++) {
            moved[unknowns[i]] -= share * correction[i];
        }
        return moved;
    }
}
