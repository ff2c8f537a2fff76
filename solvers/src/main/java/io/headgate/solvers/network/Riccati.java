package io.headgate.solvers.network;

/**
 * The factor step: feedback gains that minimise smoothness plus quadratic penalties on flows and volumes.
 *
 * <p>Each mode has a rate v and a running total s of it, and a node costs, for each unit of probability,
 * {@code w (v - v₋)² + ρ v²/2 + σ gain (hours s)²/2 + g v}. The penalties ρ and σ are scaled by probability like the
 * rest, so all nodes of a stage share their gains. The best rate is
 * {@code v = -inverseCurvature g̃ - totalGain s₋ + rateGain v₋}, where g̃ is g plus what the children pass up.
 * With no penalties this is the paper's Appendix B: {@code v = v₋ - g̃ / 2w}.
 */
final class Riccati {
    /** Each as {@code [mode][stage]}. */
    final double[][] inverseCurvature;

    final double[][] totalGain;
    final double[][] rateGain;

    private final TreeModel model;

    Riccati(TreeModel model) {
        this.model = model;
        inverseCurvature = new double[model.modes.count][model.stages];
        totalGain = new double[model.modes.count][model.stages];
        rateGain = new double[model.modes.count][model.stages];
    }

    Riccati factor(double flowPenalty, double volumePenalty) {
        double smoothing = 2 * model.weights.smoothness();
        for (int mode = 0; mode < model.modes.count; mode++) {
            double storagePenalty = volumePenalty * model.hours * model.hours * model.modes.tankGain[mode];
            // The Hessian of the cost to go, in the total and the rate.
            double totalTotal = 0;
            double totalRate = 0;
            double rateRate = 0;
            for (int stage = model.stages - 1; stage >= 0; stage--) {
                totalTotal += storagePenalty;
                double curvature = smoothing + flowPenalty + totalTotal + 2 * totalRate + rateRate;
                double coupling = totalTotal + totalRate;
                inverseCurvature[mode][stage] = 1 / curvature;
                totalGain[mode][stage] = coupling / curvature;
                rateGain[mode][stage] = smoothing / curvature;
                totalTotal -= coupling * coupling / curvature;
                totalRate = coupling * smoothing / curvature;
                rateRate = smoothing - smoothing * smoothing / curvature;
            }
        }
        return this;
    }
}
