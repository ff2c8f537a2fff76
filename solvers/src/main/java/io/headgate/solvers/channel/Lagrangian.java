package io.headgate.solvers.channel;

import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.numerics.ElasticQp;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Puts a price on some {@link LimitRows}, after which each load can choose its shift alone. The sum of their least costs
 * is a lower bound at any prices that are not negative. The best prices give the cost of the cheapest mixture, in which a
 * load may be split over several shifts.
 *
 * <p>Prices are found by Newton's method on a smooth stand-in, where each load is spread over the corners with weights
 * {@code exp(-cost / temperature)}. The {@link #bound} itself owes nothing to that smoothing.
 */
final class Lagrangian {
    /** A corner that is this many temperatures dearer than the cheapest has no weight. */
    private static final double WEIGHTLESS = 8;

    /** The most rows that one step adds, and the most that are priced at once. A step's work is cubic in the latter. */
    private static final int MOST_NEW_ROWS = 20;

    private static final int MOST_ROWS = 300;

    /** The limit on how often a step is cut to a third. */
    private static final int MOST_CUTS = 8;

    /** The curvature that every price is given, as if its row varied by about this share of the band. */
    private static final double LEAST_SPREAD = 1e-3;

    /** The most that a price changes in a first step, in temperatures for a whole band. */
    private static final double FIRST_RADIUS = 300;

    /** The prices are settled once a step promises less than this many temperatures. */
    private static final double LEAST_GAIN = 0.5;

    /** Rows, and a price for each. */
    record Prices(List<LimitRows.Row> rows, double[] values) {
        static final Prices NONE = new Prices(List.of(), new double[0]);
    }

    private final LimitRows limits;
    private final WorkBudget work;
    private final int[] from;
    private final int[] to;

    /** By load and corner: the shift's own cost, what the rows charge for it, and its weight in the mixture. */
    private final double[][] costs;

    private final double[][] charges;
    private final double[][] weights;

    /** By load and corner: how the charge changes over a whole step. */
    private final double[][] changes;

    private List<LimitRows.Row> rows = List.of();
    private double[] prices = {};

    /** The most that a price may change in a step, in temperatures. */
    private double radius;

    Lagrangian(LimitRows limits, WorkBudget work) {
        this.limits = limits;
        this.work = work;
        from = new int[limits.loads.size()];
        to = new int[from.length];
        costs = new double[from.length][];
        Arrays.setAll(
                costs,
                load -> Arrays.stream(limits.corners[load])
                        .map(limits.loads.get(load).cost()::at)
                        .toArray());
        charges = byCorner();
        weights = byCorner();
        changes = byCorner();
    }

    private double[][] byCorner() {
        return Arrays.stream(costs).map(row -> new double[row.length]).toArray(double[][]::new);
    }

    /** Keeps each load between two of its corners, and starts from these prices. */
    void start(int[] firstCorners, int[] lastCorners, Prices start) {
        System.arraycopy(firstCorners, 0, from, 0, from.length);
        System.arraycopy(lastCorners, 0, to, 0, to.length);
        rows = start.rows();
        prices = start.values();
        Arrays.stream(weights).forEach(row -> Arrays.fill(row, 0));
        charge(prices, charges);
    }

    private void charge(double[] rowPrices, double[][] sums) {
        for (int load = 0; load < sums.length; load++) {
            Arrays.fill(sums[load], 0);
            for (int row = 0; row < rowPrices.length; row++) {
                double[] term = rows.get(row).terms[load];
                Dense.addScaled(sums[load], rowPrices[row], term);
                work.add(4 + term.length / 2);
            }
        }
    }

    /** Raises the prices' value until it is {@code enough}, there is little to gain, or the steps end. */
    void ascend(double temperature, double enough, int steps) {
        double value = mix(temperature, 0) + constant(prices);
        radius = FIRST_RADIUS;
        for (int step = 0; step < steps && value < enough && work.remains(); step++) {
            addBrokenRows();
            double[] excesses = new double[rows.size()];
            double[] direction = newtonStep(temperature, excesses);
            boolean last = Dense.dot(excesses, direction) < LEAST_GAIN * temperature
                    && Dense.largest(direction) < radius * temperature / 2;
            value = advance(direction, temperature, value);
            dropFreeRows();
            if (last) {
                return;
            }
        }
    }

    private void addBrokenRows() {
        List<LimitRows.Row> broken = limits.brokenBy(weights, rows, Math.min(MOST_NEW_ROWS, MOST_ROWS - rows.size()));
        rows = Stream.concat(rows.stream(), broken.stream()).toList();
        prices = Arrays.copyOf(prices, rows.size());
    }

    private void dropFreeRows() {
        int[] kept =
                IntStream.range(0, prices.length).filter(row -> prices[row] > 0).toArray();
        rows = Arrays.stream(kept).mapToObj(rows::get).toList();
        prices = Dense.pick(prices, kept);
    }

    /** Takes as much of a step as gains, and returns the new value. */
    private double advance(double[] step, double temperature, double value) {
        charge(step, changes);
        double share = 1;
        for (int cut = 0; cut < MOST_CUTS; cut++) {
            double[] trial = prices.clone();
            Dense.addScaled(trial, share, step);
            double trialValue = mix(temperature, share) + constant(trial);
            if (trialValue > value) {
                prices = trial;
                double length = share * Dense.largest(step) / temperature;
                radius = cut == 0 ? Math.max(radius, 3 * length) : 2 * length;
                for (int load = 0; load < charges.length; load++) {
                    Dense.addScaled(charges[load], share, changes[load]);
                }
                return trialValue;
            }
            share /= 3;
        }
        radius *= share;
        return mix(temperature, 0) + constant(prices);
    }

    private double constant(double[] rowPrices) {
        double sum = 0;
        for (int row = 0; row < rowPrices.length; row++) {
            sum += rowPrices[row] * rows.get(row).constant;
        }
        return sum;
    }

    /** Sets the weights at this share of the last step, and returns the loads' smoothed least costs. */
    private double mix(double temperature, double share) {
        double sum = 0;
        for (int load = 0; load < weights.length; load++) {
            double[] weight = weights[load];
            double least = Double.POSITIVE_INFINITY;
            for (int corner = from[load]; corner <= to[load]; corner++) {
                weight[corner] = costs[load][corner] + charges[load][corner] + share * changes[load][corner];
                least = weight[corner] < least ? weight[corner] : least;
            }
            double total = 0;
            for (int corner = from[load]; corner <= to[load]; corner++) {
                double above = weight[corner] - least;
                weight[corner] = above < WEIGHTLESS * temperature ? StrictMath.exp(-above / temperature) : 0;
                total += weight[corner];
            }
            for (int corner = from[load]; corner <= to[load]; corner++) {
                weight[corner] /= total;
            }
            sum += least - temperature * StrictMath.log(total);
            work.add(500 + 10L * (to[load] - from[load]));
        }
        return sum;
    }

    /** The slope by a price is its row's excess under the mixture, and the curvatures are the rows' covariances. It fills in the excesses. */
    private double[] newtonStep(double temperature, double[] excesses) {
        int count = rows.size();
        Arrays.setAll(excesses, row -> rows.get(row).constant);
        double[][] covariances = Dense.diagonal(count, row -> LEAST_SPREAD * LEAST_SPREAD);
        for (int load = 0; load < weights.length; load++) {
            addMoments(load, excesses, covariances);
        }
        // The step is found in temperatures, which frees the program of the cost's unit.
        double[] lower = Arrays.stream(prices)
                .map(price -> -Math.min(radius, price / temperature))
                .toArray();
        double[] upper = new double[count];
        Arrays.fill(upper, radius);
        double[] slopes = Arrays.stream(excesses).map(excess -> -excess).toArray();
        double[] step = new ElasticQp(covariances, slopes).solve(lower, upper).direction();
        work.add((long) count * count * (count + 200));
        // A price that is left with next to nothing is taken to zero exactly, so that its row is dropped.
        Arrays.setAll(
                step,
                row -> prices[row] / temperature + step[row] < 1e-6 * radius ? -prices[row] : temperature * step[row]);
        return step;
    }

    /** Adds a load's mean terms to the excesses, and their covariances to the lower triangle. */
    private void addMoments(int load, double[] excesses, double[][] covariances) {
        int[] support = support(load);
        int[] touched = new int[excesses.length];
        double[][] deviations = new double[excesses.length][];
        int count = 0;
        for (int row = 0; row < excesses.length; row++) {
            double[] term = rows.get(row).terms[load];
            if (term.length > 0) {
                double mean = mean(load, support, term);
                excesses[row] += mean;
                touched[count] = row;
                deviations[count] = deviations(load, support, term, mean);
                for (int other = 0; other <= count; other++) {
                    covariances[row][touched[other]] += Dense.dot(deviations[count], deviations[other]);
                }
                count++;
            }
        }
        work.add(1_000 + (long) count * (count + 20) * (support.length + 4));
    }

    /** The corners at which a load has weight. */
    private int[] support(int load) {
        int[] corners = new int[to[load] - from[load] + 1];
        int count = 0;
        for (int corner = from[load]; corner <= to[load]; corner++) {
            if (weights[load][corner] > 0) {
                corners[count++] = corner;
            }
        }
        return Arrays.copyOf(corners, count);
    }

    private double mean(int load, int[] support, double[] term) {
        double mean = 0;
        for (int corner : support) {
            mean += weights[load][corner] * term[corner];
        }
        return mean;
    }

    /** A term's distances from its mean, scaled so that the product of two such vectors is a covariance. */
    private double[] deviations(int load, int[] support, double[] term, double mean) {
        double[] deviations = new double[support.length];
        for (int i = 0; i < support.length; i++) {
            deviations[i] = Math.sqrt(weights[load][support[i]]) * (term[support[i]] - mean);
        }
        return deviations;
    }

    /** No schedule within the corners costs less, whether or not its shifts are at corners. */
    double bound() {
        charge(prices, charges);
        double bound = constant(prices);
        for (int load = 0; load < charges.length; load++) {
            double[] corners = limits.corners[load];
            double[] charge = charges[load];
            double least = Double.POSITIVE_INFINITY;
            for (int corner = from[load]; corner < to[load]; corner++) {
                double slope = (charge[corner + 1] - charge[corner]) / (corners[corner + 1] - corners[corner]);
                double cost = limits.loads.get(load).leastCost(corners[corner], corners[corner + 1], slope);
                least = Math.min(least, cost + (charge[corner] + charge[corner + 1]) / 2);
            }
            bound += least;
            work.add(20L * (to[load] - from[load]));
        }
        return bound;
    }

    Prices prices() {
        return new Prices(rows, prices);
    }

    /** A load's mean shift in the mixture, counted in corners. */
    double meanCorner(int load) {
        double mean = 0;
        for (int corner = from[load]; corner <= to[load]; corner++) {
            mean += weights[load][corner] * corner;
        }
        return mean;
    }

    /** How much the mixture leans on splitting a load: the standard deviations of its terms, at their prices. */
    double spread(int load) {
        int[] support = support(load);
        double spread = 0;
        for (int row = 0; row < prices.length; row++) {
            double[] term = rows.get(row).terms[load];
            if (term.length > 0) {
                double[] deviations = deviations(load, support, term, mean(load, support, term));
                spread += prices[row] * Math.sqrt(Dense.dot(deviations, deviations));
            }
        }
        return spread;
    }
}
