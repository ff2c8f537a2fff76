package io.headgate.solvers.channel;

import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/** Where one more load fits, among loads that stay put. */
final class Placement {
    /** Samples that are this far outside a limit are no rounding error. */
    private static final double CLEARLY_OUT = 0.02;

    /** Seven halvings find the share that fits to within a hundredth. */
    private static final int FLOW_BISECTIONS = 7;

    private final SchedulingProblem standing;
    private final double[] shifts;
    private final StepResponses responses;

    Placement(SchedulingProblem standing, double[] shifts, StepResponses responses) {
        this.standing = standing;
        this.shifts = Arrays.copyOf(shifts, shifts.length + 1);
        this.responses = responses;
    }

    /** The cheapest certified shift in the load's window, to half the responses' spacing. */
    OptionalDouble cheapest(Load load) {
        Levels levels = new Levels(with(load), responses);
        return Arrays.stream(load.byCost(responses.spacing / 2))
                .filter(shift -> {
                    shifts[shifts.length - 1] = shift;
                    return levels.set(shifts).roughExcess() < CLEARLY_OUT
                            && Levels.areMet(levels.peaks(0))
                            && levels.certify(shifts);
                })
                .findFirst();
    }

    /** The limit that the load breaks most at its cheapest shift. */
    Certificate.Extreme obstacle(Load load) {
        shifts[shifts.length - 1] = load.byCost(responses.spacing)[0];
        return Certificate.of(with(load), shifts).worst();
    }

    /** The largest share of the load's flow that fits somewhere in its window, to a hundredth; or zero. */
    double largestShare(Load load) {
        double fits = 0;
        for (int i = 1; i <= FLOW_BISECTIONS; i++) {
            double share = fits + Math.scalb(1.0, -i);
            fits = cheapest(load.scaled(share)).isPresent() ? share : fits;
        }
        return fits;
    }

    private SchedulingProblem with(Load load) {
        return standing.with(
                Stream.concat(standing.loads().stream(), Stream.of(load)).toList());
    }
}
