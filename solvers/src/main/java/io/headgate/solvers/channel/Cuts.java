package io.headgate.solvers.channel;

import java.util.Arrays;

/**
 * Linear functions of the shifts that lie below a peak's excess all over a cell, so that no schedule there keeps its
 * limits where one is positive.
 *
 * <p>An output is a sum over the loads, and each load's effect depends only on how long ago it began. So each effect is
 * bounded alone, by its chord less the most that it can sag. That error falls with the square of the cell's width. A peak
 * on a load's edge is followed as that load moves, since at a fixed time it would be a kink.
 */
final class Cuts {
    /** An effect is sampled at half the responses' spacing, but in at least and at most this many pieces. */
    private static final int FEWEST_PIECES = 3;

    private static final int MOST_PIECES = 24;

    /**
     * The function {@code value + slopes · (shifts - middle of the cell)}, as a share of the output's band.
     *
     * @param doubts by load: how much of the function's error is owed to the width of its interval
     */
    record Cut(double value, double[] slopes, double[] doubts) {}

    /** A place to check a limit. With a {@code carrier}, the time is counted as if that load were not shifted. */
    record Witness(int output, int side, double time, int carrier) {
        static Witness of(Levels.Peak peak, double[] shifts) {
            double carried = peak.carrier() < 0 ? 0 : shifts[peak.carrier()];
            return new Witness(peak.output(), peak.side(), peak.time() - carried, peak.carrier());
        }
    }

    /** An effect lies above {@code middle + slope × (time - middle of its range)}, and above {@code least}. */
    private record Line(double middle, double slope, double doubt, double least) {}

    private final SchedulingProblem problem;
    private final StepResponses responses;
    private final int[] movable;

    /** The loads, and then the initial state as one more. Those that cannot move have their edges in place. */
    private final Profile[] profiles;

    /** Its {@code index} is among the loads that can move, or -1. */
    private record Profile(int input, double[] times, double[] jumps, int index) {}

    Cuts(SchedulingProblem problem, StepResponses responses) {
        this.problem = problem;
        this.responses = responses;
        movable = problem.movable();
        profiles = new Profile[problem.loads().size() + 1];
        for (int i = 0; i < problem.loads().size(); i++) {
            Load load = problem.loads().get(i);
            double[] times = new double[load.times().length];
            double[] jumps = new double[times.length];
            Arrays.setAll(times, edge -> load.width() > 0 ? load.times()[edge] : load.edgeTime(edge, load.minShift()));
            Arrays.setAll(jumps, load::jump);
            profiles[i] = new Profile(load.input(), times, jumps, Math.max(-1, Arrays.binarySearch(movable, i)));
        }
        profiles[profiles.length - 1] = new Profile(responses.initial, new double[] {0}, new double[] {1}, -1);
    }

    /** The sloped cut, and then a level one, which is the better in a wide cell. The ends are by load that can move. */
    Cut[] at(Witness witness, double[] from, double[] to) {
        int carrier = witness.carrier() < 0 ? -1 : profiles[witness.carrier()].index();
        double time = witness.time();
        if (witness.carrier() >= 0) {
            time += carrier < 0 ? problem.loads().get(witness.carrier()).minShift() : (from[carrier] + to[carrier]) / 2;
        }
        double sway = carrier < 0 ? 0 : (to[carrier] - from[carrier]) / 2;
        if (time - sway < problem.enforcedFrom() || time + sway > problem.horizon()) {
            return at(witness, Math.max(problem.enforcedFrom(), Math.min(problem.horizon(), time)), -1, from, to);
        }
        return at(witness, time, carrier, from, to);
    }

    private Cut[] at(Witness witness, double time, int carrier, double[] from, double[] to) {
        double band = problem.system().band(witness.output());
        double sway = carrier < 0 ? 0 : (to[carrier] - from[carrier]) / 2;
        double sloped = problem.system().excess(witness.output(), witness.side(), 0);
        double level = sloped;
        double[] slopes = new double[movable.length];
        double[] doubts = new double[movable.length];
        double[] spreads = new double[movable.length];
        for (Profile profile : profiles) {
            if (!responses.affects(profile.input(), witness.output())) {
                continue;
            }
            int own = profile.index();
            double half = own < 0 ? 0 : (to[own] - from[own]) / 2;
            double reach = own == carrier ? 0 : half + sway;
            Line line = below(profile, witness, own < 0 ? time : time - from[own] - half, reach);
            sloped += line.middle();
            level += line.least();
            double spread = line.middle() + line.doubt() - line.least();
            if (reach > 0 && own >= 0) {
                slopes[own] -= line.slope() / band;
                doubts[own] += line.doubt() / band * half / reach;
                spreads[own] += spread / band * half / reach;
            }
            if (reach > 0 && carrier >= 0) {
                slopes[carrier] += line.slope() / band;
                doubts[carrier] += line.doubt() / band * sway / reach;
                spreads[carrier] += spread / band * sway / reach;
            }
        }
        return new Cut[] {
            new Cut(sloped / band, slopes, doubts), new Cut(level / band, new double[movable.length], spreads)
        };
    }

    /** A lower bound on the excess at a fixed time without the loads that can move, as a share of the band. */
    double standingExcess(Witness witness) {
        double excess = problem.system().excess(witness.output(), witness.side(), 0);
        for (Profile profile : profiles) {
            if (profile.index() < 0 && responses.affects(profile.input(), witness.output())) {
                excess += below(profile, witness, witness.time(), 0).least();
            }
        }
        return excess / problem.system().band(witness.output());
    }

    /**
     * A value for each of these rising shifts, such that the lines that join them lie below what a load adds to the excess
     * at a fixed time. It is empty if the load adds nothing at any of them.
     *
     * @param load an index among the loads that can move
     */
    double[] polyline(Witness witness, int load, double[] shifts) {
        Profile profile = profiles[movable[load]];
        if (!responses.affects(profile.input(), witness.output())
                || profile.times().length == 0
                || witness.time() < profile.times()[0] + shifts[0]) {
            return new double[0];
        }
        double band = problem.system().band(witness.output());
        double[] values = new double[shifts.length];
        values[0] = Double.POSITIVE_INFINITY;
        for (int point = 0; point + 1 < shifts.length; point++) {
            double reach = (shifts[point + 1] - shifts[point]) / 2;
            Line line = below(profile, witness, witness.time() - shifts[point] - reach, reach);
            values[point] = Math.min(values[point], (line.middle() + line.slope() * reach) / band);
            values[point + 1] = (line.middle() - line.slope() * reach) / band;
        }
        return values;
    }

    /** Bounds a profile's effect, towards the witness's limit, at all times within {@code reach} of this one. */
    private Line below(Profile profile, Witness witness, double time, double reach) {
        double error = 0;
        for (int edge = 0; edge < profile.jumps().length && profile.times()[edge] <= time + reach; edge++) {
            error += Math.abs(profile.jumps()[edge]) * responses.error(profile.input());
        }
        double first = effect(profile, witness, time - reach);
        if (reach == 0 || error == 0) {
            return new Line(first - error, 0, 0, first - error);
        }
        double slope = (effect(profile, witness, time + reach) - first) / (2 * reach);
        double step = 2 * reach / Math.max(FEWEST_PIECES, Math.min(MOST_PIECES, 4 * reach / responses.spacing));
        double lowest = Double.POSITIVE_INFINITY;
        double highest = first + slope * reach;
        double least = Double.POSITIVE_INFINITY;
        double before = first;
        for (double start = time - reach; start < time + reach; ) {
            double end = pieceEnd(profile, start, Math.min(time + reach, Math.max(Math.nextUp(start), start + step)));
            double after = effect(profile, witness, end);
            double sag = sag(profile, witness.output(), start, end);
            double offAfter = after - slope * (end - time);
            lowest = Math.min(lowest, Math.min(before - slope * (start - time), offAfter) - sag);
            highest = Math.max(highest, offAfter);
            least = Math.min(least, Math.min(before, after) - sag);
            before = after;
            start = end;
        }
        lowest = Math.min(lowest, first + slope * reach);
        return new Line(lowest - error, slope, highest - lowest, Math.min(least, first) - error);
    }

    /** A piece ends at the next edge, where the slope may jump, if that comes first. */
    private static double pieceEnd(Profile profile, double start, double latest) {
        for (double edge : profile.times()) {
            if (edge > start) {
                return Math.min(edge, latest);
            }
        }
        return latest;
    }

    /** The furthest that an effect can be from its chord over a piece with no edge inside. */
    private double sag(Profile profile, int output, double start, double end) {
        double curvature = 0;
        for (int edge = 0; edge < profile.jumps().length && profile.times()[edge] <= start; edge++) {
            curvature += Math.abs(profile.jumps()[edge])
                    * responses.sharpestFrom(profile.input(), output, start - profile.times()[edge]);
        }
        return curvature * (end - start) * (end - start) / 8;
    }

    private double effect(Profile profile, Witness witness, double time) {
        StepResponses.Sum sum = new StepResponses.Sum();
        for (int edge = 0; edge < profile.jumps().length; edge++) {
            responses.add(profile.input(), witness.output(), time - profile.times()[edge], profile.jumps()[edge], sum);
        }
        return witness.side() * sum.value;
    }
}
