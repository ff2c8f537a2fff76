package io.headgate.solvers.channel;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.Wording;
import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * Loads to be shifted at the least total cost. A load that cannot move has equal least and greatest shifts.
 *
 * @param enforcedFrom the limits hold from this time to the horizon
 */
public record SchedulingProblem(
        LinearSystem system, double[] initialState, List<Load> loads, double enforcedFrom, double horizon) {
    static final int MAX_LOADS = 1_000;

    /** The horizon in units of the system's fastest time scale, to which a certificate's work is proportional. */
    private static final double MAX_TIME_SCALES = 2e6;

    /**
     * Copies the list of loads.
     *
     * @throws InvalidModelException if the horizon is empty or too long, the state does not fit the system, or there
     *     are too many loads
     * @throws IndexOutOfBoundsException if a load is on an input that the system lacks
     */
    public SchedulingProblem {
        loads = List.copyOf(loads);
        if (!(enforcedFrom >= 0
                && horizon > enforcedFrom
                && horizon * Dense.norm(system.dynamics()) <= MAX_TIME_SCALES)) {
            throw new InvalidModelException(
                    "horizonMinutes",
                    "the horizon is " + Wording.number(horizon) + ".",
                    "Use a positive one, of at most " + Wording.number(MAX_TIME_SCALES / Dense.norm(system.dynamics()))
                            + " for this system.");
        }
        if (initialState.length != system.dynamics().length
                || !Arrays.stream(initialState).allMatch(Double::isFinite)) {
            throw new InvalidModelException(
                    "state",
                    "the state has " + initialState.length + " values.",
                    "Give " + system.dynamics().length + " finite ones.");
        }
        if (loads.size() > MAX_LOADS) {
            throw new InvalidModelException(
                    "orders",
                    "there are " + loads.size() + " orders, and the limit is " + MAX_LOADS + ".",
                    "Schedule a shorter period.");
        }
        loads.forEach(load -> Objects.checkIndex(load.input(), system.inputCount()));
    }

    /** For a system that starts at rest. */
    public static SchedulingProblem atRest(LinearSystem system, List<Load> loads, double horizon) {
        return new SchedulingProblem(system, new double[system.dynamics().length], loads, 0, horizon);
    }

    /** This problem with other loads in place of its own. */
    public SchedulingProblem with(List<Load> others) {
        return new SchedulingProblem(system, initialState, others, enforcedFrom, horizon);
    }

    /** This problem on another system with the same states, and with its limits enforced from another time. */
    public SchedulingProblem with(LinearSystem other, double from) {
        return new SchedulingProblem(other, initialState, loads, from, horizon);
    }

    /**
     * This problem with each window cut so that no load can be moved to start before {@code enforcedFrom}, where its
     * effect would go unchecked. A load that cannot move is left as it is, since it may be under way.
     *
     * @throws InvalidModelException if a load that can move has no start from then on
     */
    public SchedulingProblem startingInTime() {
        return with(loads.stream().map(this::startingInTime).toList());
    }

    private Load startingInTime(Load load) {
        if (load.width() == 0 || load.times().length == 0) {
            return load;
        }
        double soonest = enforcedFrom - load.times()[0];
        if (soonest > load.maxShift()) {
            throw new InvalidModelException(
                    "orders",
                    Wording.quote(load.id()) + " must start by minute "
                            + Wording.number(load.times()[0] + load.maxShift())
                            + ", but nothing can start before minute " + Wording.number(enforcedFrom) + ".",
                    "Allow it a later start or, if it is under way, give it no window.");
        }
        return load.within(Math.max(soonest, load.minShift()), load.maxShift());
    }

    /**
     * The total cost of these shifts, whether or not they keep the limits.
     *
     * @throws InvalidModelException if there is not one finite shift for each load
     */
    public double cost(double[] shifts) {
        requireShifts(shifts);
        double sum = 0;
        for (int load = 0; load < shifts.length; load++) {
            sum += loads.get(load).cost().at(shifts[load]);
        }
        return sum;
    }

    /** A load without a shift would drop out of a proof unseen. */
    void requireShifts(double[] shifts) {
        if (shifts.length != loads.size() || !Double.isFinite(Dense.largest(shifts))) {
            throw new InvalidModelException(
                    "orders",
                    "there are " + shifts.length + " shifts for " + loads.size() + " loads.",
                    "Give a finite shift for each.");
        }
    }

    /** The indices of the loads that can move. */
    int[] movable() {
        return IntStream.range(0, loads.size())
                .filter(load -> loads.get(load).width() > 0)
                .toArray();
    }
}
