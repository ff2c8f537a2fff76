package io.headgate.solvers.network;

import static io.headgate.solvers.network.FanSteps.WIDTH;

import java.util.Arrays;

/** Sixteen scenarios of a {@link Fan}, and both passes of an ADMM iteration over them. Rows are as {@link FanSteps} has them. */
final class FanPanel {
    /** By link. */
    final FanSteps.Rows[] flows;

    /** By tank. */
    final FanSteps.Rows[] volumes;

    /** The farthest that each of the two volume penalties moves a copy. */
    final float[] safetyReach;

    final float[] boundsReach;

    /** Between the two passes, each mode's price with what the later stages passed up. After them, its rate. */
    final float[][] modes;

    private final TreeModel model;
    private final FanTerms terms;
    private final FanSteps steps;

    /** By tank: its lowest, its low and its high level. */
    private final FanSteps.Level[][] levels;

    /** On the way up, the flow prices. On the way down, the flows that the modes make. */
    private final float[][] byLink;

    /** On the way up, the cost of stored water, with a last row of zeros for every other vertex. On the way down, each tank's inflow. */
    private final float[][] byTank;

    FanPanel(TreeModel model, FanTerms terms, FanSteps steps) {
        this.model = model;
        this.terms = terms;
        this.steps = steps;
        int length = model.stages * WIDTH;
        flows = limited(model.links, length);
        volumes = limited(model.tanks, length);
        safetyReach = new float[length];
        boundsReach = new float[length];
        modes = padded(model.modes.count);
        byLink = padded(model.links);
        byTank = new float[model.tanks + 1][length];
        levels = new FanSteps.Level[model.tanks][];
        Arrays.setAll(levels, this::levelsOf);
    }

    private static FanSteps.Rows[] limited(int count, int length) {
        FanSteps.Rows[] rows = new FanSteps.Rows[count];
        Arrays.setAll(rows, asset -> new FanSteps.Rows(new float[length], new float[length], new float[length]));
        return rows;
    }

    private float[][] padded(int rows) {
        return new float[roundedUp(rows, FanSteps.TILE_ROWS)][roundedUp(model.stages, FanSteps.TILE_STAGES) * WIDTH];
    }

    static int roundedUp(int count, int multiple) {
        return (count + multiple - 1) / multiple * multiple;
    }

    private FanSteps.Level[] levelsOf(int tank) {
        double start = model.problem.volumes()[tank];
        FanSteps.Level safety = new FanSteps.Level((float) (model.safetyVolume[tank] - start), safetyReach);
        FanSteps.Level minimum = new FanSteps.Level((float) (model.minVolume[tank] - start), boundsReach);
        FanSteps.Level maximum = new FanSteps.Level((float) (model.maxVolume[tank] - start), boundsReach);
        return model.safetyVolume[tank] < model.minVolume[tank]
                ? new FanSteps.Level[] {safety, minimum, maximum}
                : new FanSteps.Level[] {minimum, safety, maximum};
    }

    void ascend() {
        for (int tank = 0; tank < model.tanks; tank++) {
            steps.valueWater(byTank[tank], volumes[tank], terms.volumePrice);
        }
        for (int link = 0; link < model.links; link++) {
            float[] valuesFrom = byTank[Math.min(model.graph.from[link], model.tanks)];
            float[] valuesTo = byTank[Math.min(model.graph.to[link], model.tanks)];
            steps.priceLink(byLink[link], flows[link], terms.cost[link], valuesFrom, valuesTo);
        }
        steps.multiply(terms.toModes, byLink, modes);
        for (int mode = 0; mode < model.modes.count; mode++) {
            steps.passUp(modes[mode], terms.totalGain[mode], terms.rateGain[mode]);
        }
    }

    void descend() {
        for (int mode = 0; mode < model.modes.count; mode++) {
            steps.passDown(
                    modes[mode],
                    terms.previousRates[mode],
                    terms.priceGain[mode],
                    terms.totalGain[mode],
                    terms.rateGain[mode]);
        }
        steps.multiply(terms.toLinks, modes, byLink);
        for (int link = 0; link < model.links; link++) {
            steps.projectFlow(byLink[link], flows[link], terms.minFlow[link], terms.maxFlow[link]);
        }
        for (int tank = 0; tank < model.tanks; tank++) {
            Arrays.fill(byTank[tank], 0);
            for (int link : model.graph.incident[tank]) {
                steps.add(
                        byTank[tank],
                        (float) (model.graph.to[link] == tank ? model.hours : -model.hours),
                        byLink[link]);
            }
            steps.relaxVolume(byTank[tank], volumes[tank]);
            steps.limitVolume(volumes[tank], levels[tank][0], levels[tank][1], levels[tank][2]);
        }
    }
}
