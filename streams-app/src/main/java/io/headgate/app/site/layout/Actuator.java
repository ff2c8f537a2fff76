package io.headgate.app.site.layout;

import io.headgate.app.input.Units;
import io.headgate.solvers.Wording;

/** Something that takes set-points, with its hard limits and the value that is safe when nothing better is known. */
public record Actuator(String id, Units units, double min, double max, double safe) {
    public boolean allows(double value) {
        return value >= min && value <= max;
    }

    public String range() {
        return Wording.number(min) + " to " + Wording.number(max) + " " + units.unit();
    }
}
