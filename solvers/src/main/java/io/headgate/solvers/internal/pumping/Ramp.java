package io.headgate.solvers.internal.pumping;

/** A value that moves from one to another by equal factors. */
record Ramp(double from, double to) {
    double at(double progress) {
        return from * StrictMath.pow(to / from, progress);
    }

    /** One of so many equal parts of the way. */
    Ramp part(int index, int parts) {
        return new Ramp(at((double) index / parts), at((index + 1.0) / parts));
    }
}
