package io.headgate.solvers.process;

import io.headgate.solvers.numerics.Cholesky;
import io.headgate.solvers.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The only way in which a method meets the plant. It keeps every move within the limits on the set-points, breaks a long
 * move into permitted ones, and counts.
 */
final class Experiment {

    /** Ends a method from inside a move: the budget is spent. */
    static final class Stop extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Stop() {
            super(null, null, false, false);
        }
    }

    final ProcessModel model;
    final SetPointSpace space;

    private final Function<double[], Observation> plant;
    private final int maxMoves;
    private final List<Measurement> measurements = new ArrayList<>();
    private final List<Observation> history = new ArrayList<>();

    Experiment(ProcessModel model, Function<double[], Observation> plant, int maxMoves) {
        this.model = model;
        this.plant = plant;
        this.maxMoves = maxMoves;
        space = new SetPointSpace(
                model,
                model.setPoints().stream().mapToDouble(Unit.SetPoint::scale).toArray());
    }

    /** Takes in a move that has been made already. */
    void adopt(Observation past) {
        history.add(past);
    }

    /** The history, with the cost and the limits that each move showed. */
    List<Measurement> measurements() {
        while (measurements.size() < history.size()) {
            measurements.add(Measurement.of(model, history.get(measurements.size())));
        }
        return Collections.unmodifiableList(measurements);
    }

    List<Observation> history() {
        return Collections.unmodifiableList(history);
    }

    Observation last() {
        return history.get(history.size() - 1);
    }

    int movesLeft() {
        return maxMoves - history.size();
    }

    Observation start() {
        return apply(space.permitted(Dense.pick(model.initial(), model.setPoints)));
    }

    /** Takes the plant to the permitted point nearest to this one, unless it is there. */
    Observation moveTo(double[] wanted) {
        travel(wanted, this::apply);
        return last();
    }

    /** Goes back to a point that kept the limits. That matters more than the budget, so it may exceed it. */
    void returnTo(double[] safe) {
        travel(safe, this::measure);
    }

    private void travel(double[] wanted, Consumer<double[]> mover) {
        double[] target = space.permitted(wanted);
        // A real plant may land beside its target, so the way ends with the move that asks for the target itself.
        for (double[] asked = last().setPoints(); !Arrays.equals(asked, target); ) {
            asked = space.towards(last().setPoints(), target);
            mover.accept(asked);
        }
    }

    /** Makes the first move on the way to a point. */
    void moveTowards(double[] wanted) {
        apply(space.towards(last().setPoints(), space.permitted(wanted)));
    }

    private Observation apply(double[] setPoints) {
        if (movesLeft() <= 0) {
            throw new Stop();
        }
        return measure(setPoints);
    }

    private Observation measure(double[] setPoints) {
        Observation observation = plant.apply(setPoints.clone());
        if (!Double.isFinite(Dense.largest(observation.outputs()))) {
            throw new ArithmeticException("The plant gave a measurement that is not a number.");
        }
        history.add(observation);
        return observation;
    }

    /**
     * The measured outputs' derivatives at an observation, as {@code [set-point][output]}, from one probe for each
     * set-point. A probe goes whichever way the limits leave more room, and may be bent by them.
     */
    double[][] derivatives(Observation centre, double probeSize) {
        int count = space.scale.length;
        double[][] normal = Dense.diagonal(count, i -> 1e-12);
        double[][] right = new double[centre.outputs().length][count];
        for (int i = 0; i < count; i++) {
            if (space.lower[i] == space.upper[i]) {
                continue;
            }
            int[] axis = {i};
            double size = Math.min(probeSize * space.scale[i], space.maxMove[i] / 2);
            double[] up =
                    space.permitted(Dense.with(centre.setPoints(), axis, new double[] {centre.setPoints()[i] + size}));
            double[] down =
                    space.permitted(Dense.with(centre.setPoints(), axis, new double[] {centre.setPoints()[i] - size}));
            Observation probe =
                    moveTo(up[i] - centre.setPoints()[i] >= 0.999 * (centre.setPoints()[i] - down[i]) ? up : down);
            double[] step = IntStream.range(0, count)
                    .mapToDouble(j -> (probe.setPoints()[j] - centre.setPoints()[j]) / (probeSize * space.scale[j]))
                    .toArray();
            IntStream.range(0, count).forEach(j -> Dense.addScaled(normal[j], step[j], step));
            IntStream.range(0, right.length)
                    .forEach(output ->
                            Dense.addScaled(right[output], probe.outputs()[output] - centre.outputs()[output], step));
        }
        Cholesky factor = Cholesky.of(normal);
        double[][] derivatives = new double[count][right.length];
        for (int output = 0; output < right.length; output++) {
            factor.solve(right[output]);
            for (int i = 0; i < count; i++) {
                derivatives[i][output] = right[output][i] / (probeSize * space.scale[i]);
            }
        }
        return derivatives;
    }
}
