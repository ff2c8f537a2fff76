package io.headgate.app.pumping;

final class Tn {
    static double d(String k, double v) {
        String s = System.getProperty(k);
        return s == null ? v : Double.parseDouble(s);
    }
}
