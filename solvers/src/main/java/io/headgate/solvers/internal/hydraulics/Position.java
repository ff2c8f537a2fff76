package io.headgate.solvers.internal.hydraulics;

/**
 * What a link is told to do.
 *
 * @param setting a pump's speed or a valve's setting; NaN runs a pump at full speed, and opens a valve wide
 */
public record Position(boolean open, double setting) {
    public static final Position OPEN = new Position(true, Double.NaN);
    public static final Position CLOSED = new Position(false, Double.NaN);

    public static Position at(double setting) {
        return new Position(true, setting);
    }

    public static Position atSpeed(double speed) {
        return speed > 0 ? at(speed) : CLOSED;
    }

    public boolean hasSetting() {
        return !Double.isNaN(setting);
    }
}
