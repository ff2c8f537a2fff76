package io.headgate.solvers.blend;

import java.util.Arrays;
import java.util.stream.IntStream;

/** A system in units in which each variable, each row and the cost are about 1. Powers of two make the change exact. */
final class Scaling {
    final QuadraticSystem scaled = new QuadraticSystem();
    final double costUnit;
    private final double[] units;

    /** The box should be as tight as propagation can make it, so that a careless bound does not set a unit. */
    Scaling(QuadraticSystem system, Box box) {
        units = new double[system.variables.size()];
        Arrays.setAll(units, j -> unit(Math.max(Math.abs(box.lower()[j]), Math.abs(box.upper()[j]))));
        // A variable that is pinned at zero has no size of its own, so it must not set that of a row or of the cost.
        double[] sizes = new double[units.length];
        for (int j = 0; j < units.length; j++) {
            units[j] = isZero(system, box, j) ? 1 : units[j];
        }
        for (QuadraticSystem.Mixing mixing : system.mixings) {
            double unit = units[mixing.result()];
            mixing.parts()
                    .forEach(part ->
                            units[mixing.result()] = Math.max(units[mixing.result()], Math.max(unit, units[part])));
        }
        Arrays.setAll(sizes, j -> isZero(system, box, j) ? 0 : units[j]);
        costUnit = unit(IntStream.range(0, units.length)
                .mapToDouble(j -> Math.abs(system.variables.get(j).cost()) * sizes[j])
                .max()
                .orElse(0));
        for (int j = 0; j < units.length; j++) {
            scaled.addVariable(
                    sizes[j] == 0 ? 0 : box.lower()[j] / units[j],
                    sizes[j] == 0 ? 0 : box.upper()[j] / units[j],
                    system.variables.get(j).cost() * sizes[j] / costUnit);
        }
        for (QuadraticSystem.Row row : system.rows) {
            double unit = unit(row.terms.stream()
                    .mapToDouble(term -> Math.abs(term.value(sizes)))
                    .max()
                    .orElse(0));
            QuadraticSystem.Row copy = scaled.addRow(row.lower / unit, row.upper / unit, row.implied);
            row.terms.forEach(term -> copy.add(term.value(sizes) / unit, term.first(), term.second()));
        }
        for (QuadraticSystem.Mixing mixing : system.mixings) {
            double unit = units[mixing.result()];
            if (mixing.parts().stream().allMatch(part -> units[part] == unit)) {
                scaled.addMixing(mixing.result(), mixing.parts(), mixing.least() / unit, mixing.most() / unit);
            }
        }
        system.choices.forEach(choice -> scaled.addChoice(choice.stream()
                .map(range -> new QuadraticSystem.Range(
                        range.variable(),
                        range.lower() / units[range.variable()],
                        range.upper() / units[range.variable()]))
                .toList()));
    }

    /** Whether a variable is zero, but for the padding that propagation leaves on its bounds. */
    private static boolean isZero(QuadraticSystem system, Box box, int j) {
        QuadraticSystem.Variable stated = system.variables.get(j);
        return box.lower()[j] <= 0
                && box.upper()[j] >= 0
                && box.width(j) <= Math.min(1e-9, 1e-10 * (stated.upper() - stated.lower()));
    }

    private static double unit(double size) {
        return size > 0 ? Math.scalb(1.0, Math.getExponent(size)) : 1;
    }

    double[] restore(double[] point) {
        return IntStream.range(0, point.length)
                .mapToDouble(j -> point[j] * units[j])
                .toArray();
    }

    double[] scale(double[] point) {
        return IntStream.range(0, point.length)
                .mapToDouble(j -> point[j] / units[j])
                .toArray();
    }
}
