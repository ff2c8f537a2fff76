package io.headgate.app.input;

import java.util.stream.Stream;

/** The units in which a quantity may be given. */
public interface Units {
    /** The unit that everything is converted to. */
    String unit();

    /** A value in that unit, or NaN if it cannot be converted from this one. */
    double convert(double value, String from);

    /** This unit, and any other of its dimension if that is a known one. An empty unit accepts any. */
    record Named(String unit) implements Units {
        @Override
        public double convert(double value, String from) {
            if (unit.isEmpty() || Text.tidy(from).equals(unit)) {
                return value;
            }
            return Stream.of(Dimension.values())
                    .mapToDouble(dimension -> dimension.convert(value, from) / dimension.convert(1, unit))
                    .filter(converted -> !Double.isNaN(converted))
                    .findFirst()
                    .orElse(Double.NaN);
        }
    }
}
