package io.headgate.solvers.channel;

import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A Kalman filter for a channel's state, from its levels and gate flows.
 *
 * <p>Each pool has one more state: an unmetered outflow that drifts slowly. It takes up seepage, the flow out of the last
 * pool and off-takes that differ from their orders, so the estimate has no lasting offset.
 */
public final class ChannelFilter {
    /** The standard deviation of a level's unmodelled drift, in metres for the square root of a minute. */
    private static final double LEVEL_DRIFT = 3e-4;

    /**
     * The drift of a loss for the square root of a minute, as a share of the pool's flow scale, which is what its
     * gate's proportional action gives for the whole band.
     */
    private static final double LOSS_DRIFT = 2e-3;

    /** The standard deviation of a loss before any reading, in flow scales. It is wide, so that readings decide. */
    private static final double UNKNOWN_LOSS = 3;

    /** The standard deviation of a gate's flow reading, as a share of the flow scale. */
    private static final double GATE_NOISE = 0.02;

    /** Long enough for any pool to settle. */
    private static final double SETTLING_MINUTES = 2_048;

    /** The channel's states followed by each pool's loss, and their covariance. */
    public record Estimate(double[] mean, double[][] covariance) {}

    private record Transition(double minutes, double[][] advance, double[][] noise) {}

    private final Channel channel;
    private final LinearSystem system;
    private final double[][] gates;
    private final int pools;
    private final int states;

    /** The transition over the last interval asked for, which is nearly always the next one too. */
    private volatile @Nullable Transition cache;

    /** A filter holds no estimate of its own, so threads may share one. */
    public ChannelFilter(Channel channel) {
        this.channel = channel;
        system = channel.system();
        gates = channel.gates();
        pools = channel.pools().size();
        states = system.dynamics().length;
    }

    /** Before any reading: settled under unknown losses, and at levels that could be anywhere near their references. */
    public Estimate prior() {
        double[][] unknown =
                Dense.diagonal(states + pools, i -> i < states ? 0 : square(UNKNOWN_LOSS * flowScale(i - states)));
        double[][] covariance = spread(unknown, transition(SETTLING_MINUTES));
        for (int pool = 0; pool < pools; pool++) {
            for (int i = 0; i < states; i++) {
                covariance[i][i] += square(system.outputs()[pool][i] * system.band(pool) / 4);
            }
        }
        return new Estimate(new double[states + pools], covariance);
    }

    /** Carries an estimate forward under these off-takes, whose times count from the estimate's and which are not shifted. */
    public Estimate predict(Estimate estimate, List<Load> offtakes, double minutes) {
        return new Estimate(
                advance(estimate.mean(), offtakes, minutes), spread(estimate.covariance(), transition(minutes)));
    }

    private double[] advance(double[] mean, List<Load> offtakes, double minutes) {
        double[] after = mean.clone();
        if (minutes > 0) {
            List<Load> loads = Stream.concat(
                            offtakes.stream(), losses(Arrays.copyOfRange(mean, states, mean.length)).stream())
                    .toList();
            SchedulingProblem motion = new SchedulingProblem(system, Arrays.copyOf(mean, states), loads, 0, minutes);
            double[] state = Trajectory.follow(
                    motion, new double[loads.size()], new double[0], (start, length, terms, degree, remainder) -> {});
            System.arraycopy(state, 0, after, 0, states);
        }
        return after;
    }

    /** Constant outflows, one for each pool that has any, as loads that cannot move. Their ids start with a line break. */
    public static List<Load> losses(double[] byPool) {
        return IntStream.range(0, byPool.length)
                .filter(pool -> byPool[pool] != 0)
                .mapToObj(pool -> new Load(
                        "\nloss " + pool,
                        pool,
                        new double[] {0},
                        new double[] {byPool[pool]},
                        0,
                        0,
                        ShiftCost.quadratic(0)))
                .toList();
    }

    /** A pool's estimated level, in metres. */
    public double level(Estimate estimate, int pool) {
        return channel.pools().get(pool).reference() + Dense.dot(system.outputs()[pool], estimate.mean());
    }

    /** Takes in a level in metres, whose error has this standard deviation. */
    public Estimate withLevel(Estimate estimate, int pool, double level, double deviation) {
        return correct(
                estimate,
                system.outputs()[pool],
                level - channel.pools().get(pool).reference(),
                deviation);
    }

    /** Takes in the flow through the gate above a pool, with {@code errorFactor} times the usual error. */
    public Estimate withGateFlow(Estimate estimate, int pool, double flow, double errorFactor) {
        return correct(estimate, gates[pool], flow, errorFactor * GATE_NOISE * flowScale(pool));
    }

    private static Estimate correct(Estimate estimate, double[] reader, double reading, double deviation) {
        double[] cross = Arrays.stream(estimate.covariance())
                .mapToDouble(row -> Dense.dot(reader, row))
                .toArray();
        double variance = Dense.dot(reader, cross) + square(deviation);
        double[] mean = estimate.mean().clone();
        Dense.addScaled(mean, (reading - Dense.dot(reader, mean)) / variance, cross);
        double[][] covariance = new double[cross.length][cross.length];
        for (int i = 0; i < cross.length; i++) {
            for (int j = 0; j < cross.length; j++) {
                covariance[i][j] = estimate.covariance()[i][j] - cross[i] * cross[j] / variance;
            }
        }
        return new Estimate(mean, covariance);
    }

    /** Builds the interval by doubling a short one, over which the noise is simply its rate times the time. */
    private Transition transition(double minutes) {
        Transition known = cache;
        if (known != null && known.minutes() == minutes) {
            return known;
        }
        double[][] joined = new double[states + pools][states + pools];
        double[] rates = new double[states + pools];
        for (int i = 0; i < states; i++) {
            System.arraycopy(system.dynamics()[i], 0, joined[i], 0, states);
            System.arraycopy(system.inputs()[i], 0, joined[i], states, pools);
            for (int pool = 0; pool < pools; pool++) {
                rates[i] += square(LEVEL_DRIFT * system.outputs()[pool][i]);
                rates[states + pool] = square(LOSS_DRIFT * flowScale(pool));
            }
        }
        int doublings = Math.max(0, Math.getExponent(minutes) + 2);
        double step = Math.scalb(minutes, -doublings);
        known = new Transition(
                minutes, Dense.exponential(joined, step), Dense.diagonal(rates.length, i -> rates[i] * step));
        for (int i = 0; i < doublings; i++) {
            known = new Transition(
                    minutes, Dense.times(known.advance(), known.advance()), spread(known.noise(), known));
        }
        cache = known;
        return known;
    }

    private static double[][] spread(double[][] covariance, Transition transition) {
        double[][] spread =
                Dense.times(transition.advance(), Dense.transposed(Dense.times(transition.advance(), covariance)));
        for (int i = 0; i < spread.length; i++) {
            for (int j = 0; j <= i; j++) {
                spread[i][j] = (spread[i][j] + spread[j][i]) / 2 + transition.noise()[i][j];
                spread[j][i] = spread[i][j];
            }
        }
        return spread;
    }

    private double flowScale(int pool) {
        Channel.Controller gate = channel.pools().get(pool).controller();
        return gate.kappa() * gate.phi() * system.band(pool);
    }

    private static double square(double value) {
        return value * value;
    }
}
