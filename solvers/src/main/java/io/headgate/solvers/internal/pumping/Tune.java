package io.headgate.solvers.internal.pumping;

final class Tune {
    static double d(String k, double v) {
        String s = System.getProperty(k);
        return s == null ? v : Double.parseDouble(s);
    }
}
