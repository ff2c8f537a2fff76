package io.headgate.solvers.network;

import java.util.Arrays;

/** The steps in plain loops, which need no Vector API and are compiled at once. */
final class PlainFanSteps implements FanSteps {
    @Override
    public void valueWater(float[] values, Rows volumes, float price) {
        float[] points = volumes.points();
        float[] copies = volumes.copies();
        float[] base = volumes.base();
        for (int at = 0; at < values.length; at++) {
            values[at] = ((points[at] - copies[at]) + (base[at] - copies[at])) * price;
        }
        for (int at = values.length - WIDTH - 1; at >= 0; at--) {
            values[at] += values[at + WIDTH];
        }
    }

    @Override
    public void priceLink(float[] prices, Rows flows, float[] cost, float[] valuesFrom, float[] valuesTo) {
        float[] points = flows.points();
        float[] copies = flows.copies();
        for (int at = 0; at < points.length; at++) {
            prices[at] = (valuesTo[at] - valuesFrom[at] + cost[at / WIDTH]) + (points[at] - copies[at] - copies[at]);
        }
    }

    @Override
    public void multiply(float[][] strips, float[][] in, float[][] out) {
        for (int row = 0; row < strips.length * TILE_ROWS; row++) {
            float[] weights = strips[row / TILE_ROWS];
            Arrays.fill(out[row], 0);
            for (int k = 0; k < weights.length / TILE_ROWS; k++) {
                add(out[row], weights[k * TILE_ROWS + row % TILE_ROWS], in[k]);
            }
        }
    }

    @Override
    public void passUp(float[] prices, float[] totalGain, float[] rateGain) {
        for (int lane = 0; lane < WIDTH; lane++) {
            float byTotal = 0;
            float byRate = 0;
            for (int stage = totalGain.length - 1; stage >= 0; stage--) {
                float price = prices[stage * WIDTH + lane] + byRate;
                prices[stage * WIDTH + lane] = price;
                byRate = price * (rateGain[stage] - totalGain[stage]) + byTotal;
                byTotal -= price * totalGain[stage];
            }
        }
    }

    @Override
    public void passDown(float[] row, float previousRate, float[] priceGain, float[] totalGain, float[] rateGain) {
        for (int lane = 0; lane < WIDTH; lane++) {
            float total = 0;
            float rate = previousRate;
            for (int stage = 0; stage < totalGain.length; stage++) {
                rate = rate * rateGain[stage] - row[stage * WIDTH + lane] * priceGain[stage] - total * totalGain[stage];
                row[stage * WIDTH + lane] = rate;
                total += rate;
            }
        }
    }

    @Override
    public void projectFlow(float[] made, Rows flows, float[] low, float[] high) {
        float[] points = flows.points();
        float[] copies = flows.copies();
        float[] base = flows.base();
        for (int at = 0; at < points.length; at++) {
            points[at] += (made[at] + base[at] - copies[at]) * RELAXATION;
            copies[at] = Math.min(Math.max(points[at], low[at / WIDTH]), high[at / WIDTH]);
        }
    }

    @Override
    public void add(float[] sum, float factor, float[] row) {
        for (int at = 0; at < sum.length; at++) {
            sum[at] += row[at] * factor;
        }
    }

    @Override
    public void relaxVolume(float[] inflows, Rows volumes) {
        float[] points = volumes.points();
        float[] copies = volumes.copies();
        float[] base = volumes.base();
        for (int lane = 0; lane < WIDTH; lane++) {
            float moved = 0;
            for (int at = lane; at < points.length; at += WIDTH) {
                moved += inflows[at];
                points[at] += (moved + base[at] - copies[at]) * RELAXATION;
            }
        }
    }

    @Override
    public void limitVolume(Rows volumes, Level lowest, Level low, Level high) {
        float[] points = volumes.points();
        for (int at = 0; at < points.length; at++) {
            float move = twiceWithin(low.volume() - points[at], low.reach()[at])
                    + twiceWithin(lowest.volume() - points[at] - low.reach()[at], lowest.reach()[at])
                    - twiceWithin(points[at] - high.volume(), high.reach()[at]);
            volumes.copies()[at] = move * 0.5f + points[at];
        }
    }

    /** Twice a move, once it is kept between zero and the reach. {@code x + |x|} is much faster than Java's maximum. */
    private static float twiceWithin(float move, float reach) {
        float beyond = move - reach;
        return (move + Math.abs(move)) - (beyond + Math.abs(beyond));
    }
}
