package io.headgate.solvers.process;

import io.headgate.solvers.numerics.Dense;
import java.util.List;
import java.util.stream.IntStream;

/** How well the last two moves were predicted, which says how boldly the next may approach each guarded limit. */
final class Surprises {
    /** An error of prediction that has grown this many times in one move is the foot of a cliff. */
    private static final double CLIFF_GROWTH = 2.5;

    /** A limit is expected to change at most this many times as much as predicted, after a good and a bad prediction. */
    private static final double LEAST_STEEPENING = 1.2;

    private static final double MOST_STEEPENING = 4;

    private final ProcessModel model;
    private final List<Measurement> history;
    private final Measurement last;
    private final double[] latest;
    private final double[] earlier;

    Surprises(ProcessModel model, List<Measurement> history) {
        this.model = model;
        this.history = history;
        last = history.get(history.size() - 1);
        latest = surprise(history.size() - 1);
        earlier = surprise(history.size() - 2);
    }

    /** By how much each limit was worse after a move than the moves before it predicted. */
    private double[] surprise(int move) {
        double[] none = new double[model.limits.size()];
        if (move < 1 || !model.hasGuardedLimit()) {
            return none;
        }
        try {
            Surrogate before = new Surrogate(model, history.subList(0, move), history.get(move - 1));
            double[] surprise = history.get(move).limits().clone();
            Dense.addScaled(
                    surprise, -1, before.at(history.get(move).setPoints()).limits());
            return surprise;
        } catch (ArithmeticException noPrediction) {
            return none;
        }
    }

    /** How many times its predicted change a limit should have room for, as on a curve that steepens. */
    double steepening(int limit) {
        if (history.size() < 2) {
            return MOST_STEEPENING;
        }
        double change = last.limits()[limit] - history.get(history.size() - 2).limits()[limit];
        double missed = Math.abs(latest[limit]) / (Math.abs(change) + Measurement.ALLOWANCE * last.limitSizes()[limit]);
        return Math.min(MOST_STEEPENING, LEAST_STEEPENING + 4 * missed);
    }

    /** Whether a guarded limit is turning for the worse ever faster, as pH does when a buffer runs out. */
    boolean showCliff() {
        return history.size() > 2
                && IntStream.range(0, latest.length)
                        .filter(model::isGuarded)
                        .anyMatch(i -> latest[i]
                                > Math.max(CLIFF_GROWTH * Math.max(0, earlier[i]), Math.abs(earlier[i]))
                                        + 3 * last.limitNoise()[i]
                                        + 1e-4 * last.limitSizes()[i]);
    }
}
