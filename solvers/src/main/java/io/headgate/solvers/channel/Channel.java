package io.headgate.solvers.channel;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.numerics.Dense;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * A cascade of pools, from upstream, each held at its level by the gate above it. Times are in minutes, levels in metres
 * and flows in the paper's gate units.
 *
 * <p>A pool has four states, all deviations from rest: its level, a first-order Padé state for its delay, and its
 * controller's integral and lag.
 */
public record Channel(List<Pool> pools) {
    /** The filter's covariance, which is square in the pools, must fit a megabyte. */
    static final int MAX_POOLS = 60;

    private static final int STATES = 4;

    /** The gate's flow is {@code κ (φs + 1) / (s (ρs + 1))} of the level's error, plus γ times the next gate's flow. */
    public record Controller(double kappa, double phi, double rho, double gamma) {}

    /** The level rises at {@code cIn} times the delayed inflow, and falls at {@code cOut} times outflow and off-take. */
    public record Pool(
            String id,
            double cIn,
            double cOut,
            double delayMinutes,
            Controller controller,
            double reference,
            double min,
            double max) {
        /**
         * Checks one pool on its own.
         *
         * @throws InvalidModelException if a coefficient is not positive, or the reference is not between the limits
         */
        public Pool {
            Map<String, Double> positive = new TreeMap<>(Map.of(
                    "cIn",
                    cIn,
                    "cOut",
                    cOut,
                    "delayMinutes",
                    delayMinutes,
                    "controller/kappa",
                    controller.kappa(),
                    "controller/rho",
                    controller.rho()));
            positive.forEach((key, value) -> {
                if (!(value >= 1e-9 && value <= 1e9)) {
                    throw new InvalidModelException(
                            key,
                            "pool " + quote(id) + " has " + key + " " + number(value) + ".",
                            "Use a positive number.");
                }
            });
            if (!(min < reference && reference < max && Double.isFinite(max - min))) {
                throw new InvalidModelException(
                        "level",
                        "pool " + quote(id) + " has its reference " + number(reference) + " outside " + number(min)
                                + " to " + number(max) + ".",
                        "Put the reference between min and max, all in metres.");
            }
        }
    }

    /**
     * Copies the list.
     *
     * @throws InvalidModelException if there are no pools or too many, an id is used twice, or a gate's controller is
     *     unstable
     */
    public Channel {
        pools = List.copyOf(pools);
        if (pools.isEmpty() || pools.size() > MAX_POOLS) {
            throw new InvalidModelException(
                    "pools", "there are " + pools.size() + " pools.", "Give 1 to " + MAX_POOLS + ".");
        }
        Set<String> ids = new HashSet<>();
        for (int i = 0; i < pools.size(); i++) {
            if (!ids.add(pools.get(i).id())) {
                throw new InvalidModelException(
                        "pools/" + i,
                        "the id " + quote(pools.get(i).id()) + " is used twice.",
                        "Rename one of the two.");
            }
            if (!isStable(pools.get(i))) {
                throw new InvalidModelException(
                        "pools/" + i + "/controller",
                        "the controller of pool " + quote(pools.get(i).id()) + " is unstable.",
                        "Lower kappa, keep phi well above rho plus the delay, and check that times are in minutes.");
            }
        }
    }

    /** The Hurwitz test on {@code s²(ρs + 1)(1 + hs) + cκ(φs + 1)(1 - hs)}, where h is half the delay. */
    private static boolean isStable(Pool pool) {
        Controller gate = pool.controller();
        double half = pool.delayMinutes() / 2;
        double gain = pool.cIn() * gate.kappa();
        double[] a = {
            gain, gain * (gate.phi() - half), 1 - gain * gate.phi() * half, gate.rho() + half, gate.rho() * half
        };
        return a[1] > 0
                && a[2] > 0
                && a[1] * (a[3] * a[2] - a[4] * a[1]) > a[3] * a[3] * a[0]
                && Math.abs(gate.gamma()) < 1e3;
    }

    /** Inputs are the pools' off-takes, and outputs their levels less the references. */
    public LinearSystem system() {
        int count = pools.size();
        double[][] gates = gates();
        double[][] dynamics = new double[STATES * count][STATES * count];
        double[][] offtakes = new double[STATES * count][count];
        double[][] levels = new double[count][STATES * count];
        for (int i = 0; i < count; i++) {
            Pool pool = pools.get(i);
            int level = STATES * i;
            int pade = level + 1;
            // The delayed inflow is twice the Padé state less the inflow.
            Dense.addScaled(dynamics[level], -pool.cIn(), gates[i]);
            Dense.addScaled(dynamics[level], -pool.cOut(), gates[i + 1]);
            dynamics[level][pade] += 2 * pool.cIn();
            Dense.addScaled(dynamics[pade], 2 / pool.delayMinutes(), gates[i]);
            dynamics[pade][pade] -= 2 / pool.delayMinutes();
            dynamics[level + 2][level] = -1;
            dynamics[level + 3][level] = -1;
            dynamics[level + 3][level + 3] = -1 / pool.controller().rho();
            offtakes[level][i] = -pool.cOut();
            levels[i][level] = 1;
        }
        return new LinearSystem(
                dynamics,
                offtakes,
                levels,
                pools.stream()
                        .mapToDouble(pool -> pool.min() - pool.reference())
                        .toArray(),
                pools.stream()
                        .mapToDouble(pool -> pool.max() - pool.reference())
                        .toArray());
    }

    /** The flow through the gate above each pool as a row over the states, and a row of zeros for the channel's end. */
    double[][] gates() {
        double[][] gates = new double[pools.size() + 1][STATES * pools.size()];
        for (int i = pools.size() - 1; i >= 0; i--) {
            Controller gate = pools.get(i).controller();
            Dense.addScaled(gates[i], gate.gamma(), gates[i + 1]);
            gates[i][STATES * i + 2] += gate.kappa();
            gates[i][STATES * i + 3] += gate.kappa() * (gate.phi() - gate.rho()) / gate.rho();
        }
        return gates;
    }
}
