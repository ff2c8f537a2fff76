package io.headgate.solvers.network;

import static io.headgate.solvers.network.FanSteps.TILE_ROWS;

import io.headgate.solvers.numerics.Dense;
import java.util.stream.Stream;

/**
 * What all scenarios of a {@link Fan} have in common, in single precision. Prices are divided by the flows' penalty,
 * which makes them flows.
 */
final class FanTerms {
    /** In strips, for {@link FanSteps#multiply}. */
    final float[][] toModes;

    final float[][] toLinks;

    /** As {@code [link][stage]}. */
    final float[][] minFlow;

    final float[][] maxFlow;
    final float[][] cost;

    /** The gains of {@link Riccati}, as {@code [mode][stage]}. */
    final float[][] priceGain;

    final float[][] totalGain;
    final float[][] rateGain;
    final float[] previousRates;

    /** Turns a volume's distance from its copy into a price on flows. */
    float volumePrice;

    private final TreeModel model;

    FanTerms(TreeModel model) {
        this.model = model;
        toModes = inStrips(model.modes.toLinks, model.links);
        toLinks = inStrips(model.modes.toModes, model.modes.count);
        minFlow =
                Stream.of(Dense.transposed(model.minFlow)).map(FanTerms::single).toArray(float[][]::new);
        maxFlow =
                Stream.of(Dense.transposed(model.maxFlow)).map(FanTerms::single).toArray(float[][]::new);
        cost = new float[model.links][model.stages];
        priceGain = new float[model.modes.count][model.stages];
        totalGain = new float[model.modes.count][model.stages];
        rateGain = new float[model.modes.count][model.stages];
        previousRates = single(model.previousRates());
    }

    /** Takes over the present penalties and their gains. */
    void follow(Admm method) {
        double flowPenalty = method.flowPenalty.value();
        volumePrice = (float) (model.hours * method.volumePenalty.value() / flowPenalty);
        for (int stage = 0; stage < model.stages; stage++) {
            for (int link = 0; link < model.links; link++) {
                cost[link][stage] = (float) (model.cost[stage][link] / flowPenalty);
            }
            for (int mode = 0; mode < model.modes.count; mode++) {
                priceGain[mode][stage] = (float) (method.gains.inverseCurvature[mode][stage] * flowPenalty);
                totalGain[mode][stage] = (float) method.gains.totalGain[mode][stage];
                rateGain[mode][stage] = (float) method.gains.rateGain[mode][stage];
            }
        }
    }

    private static float[][] inStrips(double[][] matrix, int depth) {
        float[][] strips = new float[FanPanel.roundedUp(matrix.length, TILE_ROWS) / TILE_ROWS][depth * TILE_ROWS];
        for (int row = 0; row < matrix.length; row++) {
            for (int k = 0; k < depth; k++) {
                strips[row / TILE_ROWS][k * TILE_ROWS + row % TILE_ROWS] = (float) matrix[row][k];
            }
        }
        return strips;
    }

    private static float[] single(double[] values) {
        float[] rounded = new float[values.length];
        for (int i = 0; i < values.length; i++) {
            rounded[i] = (float) values[i];
        }
        return rounded;
    }
}
