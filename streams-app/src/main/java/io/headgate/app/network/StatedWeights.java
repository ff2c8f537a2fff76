package io.headgate.app.network;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.Node;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.Network.Penalty;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** The {@code weights} of a site or a case, key for key. One that is null is derived for each decision and subnetwork. */
record StatedWeights(
        double economic,
        @Nullable Double smoothness,
        @Nullable Double safety,
        @Nullable Double bounds,
        Penalty penalty) {
    /** Starting every link at once costs this share of running them all for a step. */
    private static final double SMOOTHING_SHARE = 0.05;

    /** A m³ of reserve is worth this many times its cost, so it is kept for a scenario that has one chance in as many. */
    private static final double SAFETY_FACTOR = 20;

    /** The limits outweigh the reserve at least this many times, however short the horizon. */
    private static final int LEAST_BOUNDS_FACTOR = 5;

    /** The largest weight that the solver takes. */
    private static final double LARGEST = 1e15;

    private static final double RELEASED_SMOOTHNESS = 1e-4;
    private static final double RELEASED_BOUNDS = 25;

    static StatedWeights ofSite(Node site) {
        Node given = site.section("weights").allow("economic", "smoothness", "safety", "bounds", "penalty");
        StatedWeights weights = new StatedWeights(
                given.number("economic", 1),
                given.find("smoothness").map(Node::number).orElse(null),
                given.find("safety").map(Node::number).orElse(null),
                given.find("bounds").map(Node::number).orElse(null),
                given.choice("penalty", Penalty.PER_TANK));
        given.build(weights::withoutDerived);
        return weights;
    }

    /** A case that states a safety weight and no penalty means what it did in release 0.1.0, which exported only such cases. */
    static StatedWeights ofCase(Node site) {
        StatedWeights given = ofSite(site);
        if (given.safety == null || site.section("weights").find("penalty").isPresent()) {
            return given;
        }
        return new StatedWeights(
                given.economic,
                requireNonNullElse(given.smoothness, RELEASED_SMOOTHNESS),
                given.safety,
                requireNonNullElse(given.bounds, RELEASED_BOUNDS),
                Penalty.EUCLIDEAN);
    }

    /** For a network that is not being solved, with 0 for each weight that depends on a decision's prices. */
    Network.Weights withoutDerived() {
        return new Network.Weights(
                economic,
                requireNonNullElse(smoothness, 0.0),
                requireNonNullElse(safety, 0.0),
                requireNonNullElse(bounds, 0.0),
                penalty);
    }

    /**
     * The weights for one subnetwork over a horizon. A derived bounds weight is the safety weight for every step, so that
     * leaving the limits for one step never pays for itself in reserve.
     */
    Network.Weights derive(WaterCosts costs, int steps) {
        double smoothing = smoothness == null ? derivedSmoothness(costs) : smoothness;
        double cost = costOfKeeping(costs, smoothing);
        double ample = SAFETY_FACTOR * (cost > 0 ? cost : nominalPrice());
        double reserve = safety == null ? Math.min(LARGEST, ample) : safety;
        double limits = bounds == null
                ? Math.min(LARGEST, Math.max(LEAST_BOUNDS_FACTOR, steps) * Math.max(ample, reserve))
                : bounds;
        return new Network.Weights(economic, smoothing, reserve, limits, penalty);
    }

    /** What the objective may charge for bringing a m³ to a tank. A smaller penalty is cheaper to pay. */
    double costOfKeeping(WaterCosts costs, double smoothing) {
        return economic * costs.dearestRoute() + smoothing * costs.steepestStart();
    }

    private double derivedSmoothness(WaterCosts costs) {
        double priced = economic * costs.fullStepCost();
        double stepCost = priced > 0 ? priced : nominalPrice() * costs.fullStepVolume();
        // Where every link is closed, any positive weight gives the same plan.
        return stepCost > 0 ? Math.min(LARGEST, SMOOTHING_SHARE * stepCost / costs.fullSquaredChange()) : 1;
    }

    /** Where nothing is priced only the weights' ratios matter, so any price will do that is small beside the stated ones. */
    private double nominalPrice() {
        return DoubleStream.of(requireNonNullElse(safety, 0.0), requireNonNullElse(bounds, 0.0))
                .map(weight -> weight / SAFETY_FACTOR)
                .filter(price -> price > 0)
                .min()
                .orElse(1);
    }
}
