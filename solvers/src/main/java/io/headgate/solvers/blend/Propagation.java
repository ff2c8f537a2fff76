package io.headgate.solvers.blend;

import java.util.stream.IntStream;

/** The paper's two rules for narrowing a box, section 3.3. Every bound is padded against rounding. */
final class Propagation {
    private static final int MAX_ROUNDS = 8;
    private static final double PAD = 1e-12;

    /** A bound moves only if that gains this share of the width. */
    private static final double WORTHWHILE = 1e-3;

    private final Box box;
    private boolean moved = true;
    private boolean empty;

    private Propagation(Box box) {
        this.box = box;
        empty = IntStream.range(0, box.lower().length).anyMatch(j -> box.width(j) < 0);
    }

    /** Narrows the box in place, and returns false if it holds no solution. */
    static boolean narrow(QuadraticSystem system, Box box) {
        Propagation work = new Propagation(box);
        for (int round = 0; round < MAX_ROUNDS && work.moved && !work.empty; round++) {
            work.moved = false;
            system.mixings.forEach(work::mix);
            system.rows.forEach(work::isolate);
        }
        return !work.empty;
    }

    private void mix(QuadraticSystem.Mixing mixing) {
        double least = mixing.least();
        double most = mixing.most();
        for (int part : mixing.parts()) {
            least = Math.min(least, box.lower()[part]);
            most = Math.max(most, box.upper()[part]);
        }
        restrict(mixing.result(), least, most);
    }

    private void isolate(QuadraticSystem.Row row) {
        int count = row.terms.size();
        double[] lows = new double[count];
        double[] highs = new double[count];
        double low = 0;
        double high = 0;
        double pad = 0;
        for (int t = 0; t < count; t++) {
            lows[t] = box.least(row.terms.get(t));
            highs[t] = box.most(row.terms.get(t));
            low += lows[t];
            high += highs[t];
            pad += PAD * (Math.abs(lows[t]) + Math.abs(highs[t]));
        }
        empty |= low > row.upper + pad || high < row.lower - pad;
        for (int t = 0; t < count && !empty; t++) {
            QuadraticSystem.Term term = row.terms.get(t);
            double one = (row.lower - (high - highs[t]) - pad) / term.coefficient();
            double other = (row.upper - (low - lows[t]) + pad) / term.coefficient();
            double least = Math.min(one, other);
            double most = Math.max(one, other);
            if (term.isProduct()) {
                divide(term.first(), least, most, term.second());
                divide(term.second(), least, most, term.first());
            } else {
                restrict(term.first(), least, most);
            }
        }
    }

    /** From bounds on {@code variable × factor}. A factor that may have either sign says nothing. */
    private void divide(int variable, double least, double most, int factor) {
        double low = box.lower()[factor];
        double high = box.upper()[factor];
        if (low >= 0 && high > 0) {
            dividePositive(variable, least, most, low, high);
        } else if (high <= 0 && low < 0) {
            dividePositive(variable, -most, -least, -high, -low);
        }
    }

    private void dividePositive(int variable, double least, double most, double low, double high) {
        restrict(
                variable,
                least > 0 ? least / high : low > 0 ? least / low : Double.NEGATIVE_INFINITY,
                most < 0 ? most / high : low > 0 ? most / low : Double.POSITIVE_INFINITY);
    }

    private void restrict(int variable, double least, double most) {
        double lower = box.lower()[variable];
        double upper = box.upper()[variable];
        double size = Math.abs(lower) + Math.abs(upper);
        empty |= least > upper + PAD * size || most < lower - PAD * size;
        double gain = WORTHWHILE * (upper - lower) + 1e-9 * size;
        if (least > lower + gain) {
            box.lower()[variable] = Math.min(least, upper);
            moved = true;
        }
        if (most < upper - gain) {
            box.upper()[variable] = Math.max(most, box.lower()[variable]);
            moved = true;
        }
    }
}
