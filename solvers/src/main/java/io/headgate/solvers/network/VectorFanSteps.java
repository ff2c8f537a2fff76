package io.headgate.solvers.network;

import static jdk.incubator.vector.FloatVector.broadcast;
import static jdk.incubator.vector.FloatVector.fromArray;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * The steps with the Vector API, one scenario in each lane, so that a recursion over the stages stays in registers.
 *
 * <p>No vector is passed to a method or returned from one. Wherever the compiler chose not to inline that method, every
 * operation would allocate. Multiplying and adding are not fused, since plain Java is very slow at that on a processor
 * without the instruction.
 */
final class VectorFanSteps implements FanSteps {
    private static final VectorSpecies<Float> SPECIES =
            FloatVector.SPECIES_PREFERRED.length() <= WIDTH ? FloatVector.SPECIES_PREFERRED : FloatVector.SPECIES_512;
    private static final int LANES = SPECIES.length();

    @Override
    public void valueWater(float[] values, Rows volumes, float price) {
        float[] points = volumes.points();
        float[] copies = volumes.copies();
        float[] base = volumes.base();
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            FloatVector value = FloatVector.zero(SPECIES);
            for (int at = values.length - WIDTH + lane; at >= 0; at -= WIDTH) {
                FloatVector copy = fromArray(SPECIES, copies, at);
                FloatVector distance = fromArray(SPECIES, points, at)
                        .sub(copy)
                        .add(fromArray(SPECIES, base, at).sub(copy));
                value = distance.mul(broadcast(SPECIES, price)).add(value);
                value.intoArray(values, at);
            }
        }
    }

    @Override
    public void priceLink(float[] prices, Rows flows, float[] cost, float[] valuesFrom, float[] valuesTo) {
        float[] points = flows.points();
        float[] copies = flows.copies();
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            for (int stage = 0; stage < cost.length; stage++) {
                int at = stage * WIDTH + lane;
                FloatVector water = fromArray(SPECIES, valuesTo, at).sub(fromArray(SPECIES, valuesFrom, at));
                FloatVector copy = fromArray(SPECIES, copies, at);
                FloatVector own = fromArray(SPECIES, points, at).sub(copy).sub(copy);
                water.add(broadcast(SPECIES, cost[stage])).add(own).intoArray(prices, at);
            }
        }
    }

    @Override
    public void multiply(float[][] strips, float[][] in, float[][] out) {
        int length = strips.length == 0 ? 0 : out[0].length;
        for (int column = 0; column < length; column += TILE_STAGES * LANES) {
            for (int strip = 0; strip < strips.length; strip++) {
                tile(strips[strip], in, out, strip * TILE_ROWS, column);
            }
        }
    }

    /** Four rows by three vectors, which with their inputs fill sixteen registers. */
    private static void tile(float[] weights, float[][] in, float[][] out, int row, int column) {
        FloatVector sum0A = FloatVector.zero(SPECIES);
        FloatVector sum0B = sum0A;
        FloatVector sum0C = sum0A;
        FloatVector sum1A = sum0A;
        FloatVector sum1B = sum0A;
        FloatVector sum1C = sum0A;
        FloatVector sum2A = sum0A;
        FloatVector sum2B = sum0A;
        FloatVector sum2C = sum0A;
        FloatVector sum3A = sum0A;
        FloatVector sum3B = sum0A;
        FloatVector sum3C = sum0A;
        for (int k = 0; k < weights.length / TILE_ROWS; k++) {
            FloatVector a = fromArray(SPECIES, in[k], column);
            FloatVector b = fromArray(SPECIES, in[k], column + LANES);
            FloatVector c = fromArray(SPECIES, in[k], column + 2 * LANES);
            FloatVector weight = broadcast(SPECIES, weights[k * TILE_ROWS]);
            sum0A = sum0A.add(a.mul(weight));
            sum0B = sum0B.add(b.mul(weight));
            sum0C = sum0C.add(c.mul(weight));
            weight = broadcast(SPECIES, weights[k * TILE_ROWS + 1]);
            sum1A = sum1A.add(a.mul(weight));
            sum1B = sum1B.add(b.mul(weight));
            sum1C = sum1C.add(c.mul(weight));
            weight = broadcast(SPECIES, weights[k * TILE_ROWS + 2]);
            sum2A = sum2A.add(a.mul(weight));
            sum2B = sum2B.add(b.mul(weight));
            sum2C = sum2C.add(c.mul(weight));
            weight = broadcast(SPECIES, weights[k * TILE_ROWS + 3]);
            sum3A = sum3A.add(a.mul(weight));
            sum3B = sum3B.add(b.mul(weight));
            sum3C = sum3C.add(c.mul(weight));
        }
        sum0A.intoArray(out[row], column);
        sum0B.intoArray(out[row], column + LANES);
        sum0C.intoArray(out[row], column + 2 * LANES);
        sum1A.intoArray(out[row + 1], column);
        sum1B.intoArray(out[row + 1], column + LANES);
        sum1C.intoArray(out[row + 1], column + 2 * LANES);
        sum2A.intoArray(out[row + 2], column);
        sum2B.intoArray(out[row + 2], column + LANES);
        sum2C.intoArray(out[row + 2], column + 2 * LANES);
        sum3A.intoArray(out[row + 3], column);
        sum3B.intoArray(out[row + 3], column + LANES);
        sum3C.intoArray(out[row + 3], column + 2 * LANES);
    }

    @Override
    public void passUp(float[] prices, float[] totalGain, float[] rateGain) {
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            FloatVector byTotal = FloatVector.zero(SPECIES);
            FloatVector byRate = byTotal;
            for (int stage = totalGain.length - 1; stage >= 0; stage--) {
                int at = stage * WIDTH + lane;
                FloatVector price = fromArray(SPECIES, prices, at).add(byRate);
                price.intoArray(prices, at);
                byRate = price.mul(broadcast(SPECIES, rateGain[stage] - totalGain[stage]))
                        .add(byTotal);
                byTotal = byTotal.sub(price.mul(broadcast(SPECIES, totalGain[stage])));
            }
        }
    }

    @Override
    public void passDown(float[] row, float previousRate, float[] priceGain, float[] totalGain, float[] rateGain) {
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            FloatVector total = FloatVector.zero(SPECIES);
            FloatVector rate = broadcast(SPECIES, previousRate);
            for (int stage = 0; stage < totalGain.length; stage++) {
                int at = stage * WIDTH + lane;
                rate = rate.mul(broadcast(SPECIES, rateGain[stage]))
                        .sub(fromArray(SPECIES, row, at).mul(broadcast(SPECIES, priceGain[stage])))
                        .sub(total.mul(broadcast(SPECIES, totalGain[stage])));
                rate.intoArray(row, at);
                total = total.add(rate);
            }
        }
    }

    @Override
    public void projectFlow(float[] made, Rows flows, float[] low, float[] high) {
        float[] points = flows.points();
        float[] copies = flows.copies();
        float[] base = flows.base();
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            for (int stage = 0; stage < low.length; stage++) {
                int at = stage * WIDTH + lane;
                FloatVector step = fromArray(SPECIES, made, at)
                        .add(fromArray(SPECIES, base, at))
                        .sub(fromArray(SPECIES, copies, at));
                FloatVector point = fromArray(SPECIES, points, at).add(step.mul(broadcast(SPECIES, RELAXATION)));
                point.intoArray(points, at);
                point.max(broadcast(SPECIES, low[stage]))
                        .min(broadcast(SPECIES, high[stage]))
                        .intoArray(copies, at);
            }
        }
    }

    @Override
    public void add(float[] sum, float factor, float[] row) {
        for (int at = 0; at < sum.length; at += LANES) {
            fromArray(SPECIES, sum, at)
                    .add(fromArray(SPECIES, row, at).mul(broadcast(SPECIES, factor)))
                    .intoArray(sum, at);
        }
    }

    @Override
    public void relaxVolume(float[] inflows, Rows volumes) {
        float[] points = volumes.points();
        float[] copies = volumes.copies();
        float[] base = volumes.base();
        for (int lane = 0; lane < WIDTH; lane += LANES) {
            FloatVector moved = FloatVector.zero(SPECIES);
            for (int at = lane; at < points.length; at += WIDTH) {
                moved = moved.add(fromArray(SPECIES, inflows, at));
                FloatVector step = moved.add(fromArray(SPECIES, base, at)).sub(fromArray(SPECIES, copies, at));
                fromArray(SPECIES, points, at)
                        .add(step.mul(broadcast(SPECIES, RELAXATION)))
                        .intoArray(points, at);
            }
        }
    }

    @Override
    public void limitVolume(Rows volumes, Level lowest, Level low, Level high) {
        float[] points = volumes.points();
        float[] copies = volumes.copies();
        for (int at = 0; at < points.length; at += LANES) {
            FloatVector point = fromArray(SPECIES, points, at);
            FloatVector reach = fromArray(SPECIES, low.reach(), at);
            FloatVector lack = broadcast(SPECIES, low.volume()).sub(point);
            FloatVector beyond = lack.sub(reach);
            FloatVector move = lack.add(lack.abs()).sub(beyond.add(beyond.abs()));

            lack = broadcast(SPECIES, lowest.volume()).sub(point).sub(reach);
            beyond = lack.sub(fromArray(SPECIES, lowest.reach(), at));
            move = move.add(lack.add(lack.abs()).sub(beyond.add(beyond.abs())));

            FloatVector excess = point.sub(broadcast(SPECIES, high.volume()));
            beyond = excess.sub(fromArray(SPECIES, high.reach(), at));
            move = move.sub(excess.add(excess.abs()).sub(beyond.add(beyond.abs())));
            move.mul(broadcast(SPECIES, 0.5f)).add(point).intoArray(copies, at);
        }
    }
}
