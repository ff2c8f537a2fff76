package io.headgate.solvers.network;

/**
 * The steps of a {@link FanPanel}'s iteration, each on the rows of one asset. A row holds {@link #WIDTH} scenarios for each
 * stage in turn; gains, costs and limits have one entry for each stage.
 *
 * <p>Both implementations round alike, operation for operation, so a plan does not depend on which of them ran.
 */
interface FanSteps {
    /** As many floats as the widest vector has. */
    int WIDTH = 16;

    /** Products work in tiles of this many rows and stages, so their rows are padded to both. */
    int TILE_ROWS = 4;

    int TILE_STAGES = 3;

    float RELAXATION = (float) Admm.RELAXATION;

    /** Limited variables. The multiplier of each is the penalty times the distance from its copy to its point. */
    record Rows(float[] points, float[] copies, float[] base) {}

    /** A volume that a penalty moves a copy towards, and by each entry of a row the farthest that it does. */
    record Level(float volume, float[] reach) {}

    /** Sets the cost of water stored at each stage: the sum of the volumes' prices from there on. */
    void valueWater(float[] values, Rows volumes, float price);

    void priceLink(float[] prices, Rows flows, float[] cost, float[] valuesFrom, float[] valuesTo);

    /** {@code out = matrix in}, for a matrix in strips of {@link #TILE_ROWS} interleaved rows. */
    void multiply(float[][] strips, float[][] in, float[][] out);

    /** Adds to a mode's prices what the later stages pass up. */
    void passUp(float[] prices, float[] totalGain, float[] rateGain);

    /** Replaces a mode's prices by its rates. */
    void passDown(float[] row, float previousRate, float[] priceGain, float[] totalGain, float[] rateGain);

    /** Takes the flows that the modes make, moves the points, and keeps the copies within the limits. */
    void projectFlow(float[] made, Rows flows, float[] low, float[] high);

    void add(float[] sum, float factor, float[] row);

    /** Takes what the modes move into a tank at each stage, and moves the points. */
    void relaxVolume(float[] inflows, Rows volumes);

    /** Sets the copies. The lowest level takes over where the reach of the low one ends. */
    void limitVolume(Rows volumes, Level lowest, Level low, Level high);
}
