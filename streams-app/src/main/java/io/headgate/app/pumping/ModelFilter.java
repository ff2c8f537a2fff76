package io.headgate.app.pumping;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.epanet.EpanetSite;
import io.headgate.app.epanet.SiteModel;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.numerics.Dense;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Learns how a plant differs from its model, by an extended Kalman filter around one simulated cycle.
 *
 * <p>Its state is the logarithm of the friction factor; for each zone, a lasting and a passing share by which demand
 * is higher than was forecast; and for each pump, the share by which it seems to run faster than it is told.
 */
public final class ModelFilter {
    /** How much of a passing deviation in demand is left after an hour. */
    private static final double MEMORY = 0.8;

    /**
     * A sort of unknown.
     *
     * @param doubt its standard deviation before anything is known
     * @param drift how far it wanders in an hour
     */
    private record Sort(double doubt, double drift, double least, double most) {}

    private static final Sort FRICTION = new Sort(0.2, 0.002, -1.2, 1.2);
    private static final Sort LASTING = new Sort(0.05, 0.003, -0.7, 2);
    private static final Sort PASSING = new Sort(0.1, 0.06, -0.6, 1);
    private static final Sort VIGOUR = new Sort(0.015, 0.001, -0.3, 0.3);

    private static final double NUDGE = 0.02;
    /** A reading that is further from its prediction than this many standard deviations counts as if it were that far. */
    private static final double LARGEST_SURPRISE = 4;

    /** One reading, with what the model says of it and the standard deviation between the two if the state were right. */
    public record Reading(double value, ToDoubleFunction<CycleRun.Outcome> predicted, double noise) {}

    private final SiteModel site;
    private final int zones;
    private final List<String> pumps;
    private final Sort[] sorts;
    private final double[] state;
    private final double[][] covariance;

    /** It knows nothing yet. */
    public ModelFilter(SiteModel site) {
        this.site = site;
        zones = site.zoneIds().size();
        pumps = site.hydraulics().links().stream()
                .filter(HydraulicLink.Pump.class::isInstance)
                .map(EpanetSite::assetId)
                .toList();
        sorts = Stream.of(
                        List.of(FRICTION),
                        Collections.nCopies(zones, LASTING),
                        Collections.nCopies(zones, PASSING),
                        Collections.nCopies(pumps.size(), VIGOUR))
                .flatMap(List::stream)
                .toArray(Sort[]::new);
        state = new double[sorts.length];
        covariance = new double[sorts.length][sorts.length];
        for (int i = 0; i < sorts.length; i++) {
            covariance[i][i] = sorts[i].doubt * sorts[i].doubt;
        }
    }

    /** Goes on from what {@link #state} and {@link #covariance} gave for the same model. */
    public ModelFilter(SiteModel site, List<Double> known, List<Double> triangle) {
        this(site);
        Iterator<Double> entries = triangle.iterator();
        for (int i = 0; i < state.length; i++) {
            state[i] = known.get(i);
            for (int j = 0; j <= i; j++) {
                covariance[i][j] = entries.next();
                covariance[j][i] = covariance[i][j];
            }
        }
    }

    public List<Double> state() {
        return Arrays.stream(state).boxed().toList();
    }

    /** Its lower triangle, by rows. */
    public List<Double> covariance() {
        return IntStream.range(0, state.length)
                .boxed()
                .flatMap(row -> Arrays.stream(covariance[row], 0, row + 1).boxed())
                .toList();
    }

    public Corrections corrections(Map<String, Double> power) {
        Map<String, Double> vigour = new TreeMap<>();
        IntStream.range(0, pumps.size()).forEach(pump -> vigour.put(pumps.get(pump), 1 + state[1 + 2 * zones + pump]));
        return new Corrections(StrictMath.exp(state[0]), vigour, power);
    }

    /** The standard deviation of the friction factor's logarithm. */
    public double frictionDoubt() {
        return Math.sqrt(Math.max(0, covariance[0][0]));
    }

    /** What multiplies a zone's forecast, so many hours after the cycle that was learnt from last. */
    public double demandFactor(int zone, double hours) {
        return Math.max(0.1, 1 + state[1 + zone] + passing(zone) * StrictMath.pow(MEMORY, hours));
    }

    public double passing(int zone) {
        return state[1 + zones + zone];
    }

    /** The correction that has gone as far as any real one could, in words. */
    public Optional<String> strained() {
        return IntStream.range(0, state.length)
                .filter(i -> !sorts[i].equals(PASSING) && (state[i] <= sorts[i].least || state[i] >= sorts[i].most))
                .mapToObj(i -> i == 0
                        ? "the pipes' friction"
                        : i <= zones
                                ? "the demand in the zone of node "
                                        + quote(site.zoneIds().get(i - 1))
                                : "the curve of " + quote(pumps.get(i - 1 - 2 * zones)))
                .findFirst();
    }

    /** Lets this many hours pass. No doubt grows past what it was at first. */
    public void age(double hours) {
        double[] kept = Arrays.stream(sorts)
                .mapToDouble(sort -> sort.equals(PASSING) ? StrictMath.pow(MEMORY, hours) : 1)
                .toArray();
        for (int i = 0; i < state.length; i++) {
            state[i] *= kept[i];
            for (int j = 0; j < state.length; j++) {
                covariance[i][j] *= kept[i] * kept[j];
            }
            double first = sorts[i].doubt * sorts[i].doubt;
            covariance[i][i] = Math.max(
                    covariance[i][i], Math.min(first, covariance[i][i] + hours * sorts[i].drift * sorts[i].drift));
        }
    }

    /**
     * Moves the state towards the readings, one at a time.
     *
     * @param simulate runs the cycle with the filter as it stands
     * @param ran the pumps that ran in the cycle, since no other can have had an effect
     */
    public void learn(
            List<Reading> readings,
            CycleRun.Outcome predicted,
            Supplier<CycleRun.Outcome> simulate,
            Predicate<String> ran) {
        double[][] slopes = new double[readings.size()][state.length];
        for (int i = 0; i < state.length; i++) {
            boolean matters = i == 0
                    || (i <= zones
                            ? site.hasCustomers(i - 1)
                            : i > 2 * zones && ran.test(pumps.get(i - 1 - 2 * zones)));
            if (matters) {
                double kept = state[i];
                double nudge = sorts[i].equals(VIGOUR) ? NUDGE / 4 : NUDGE;
                state[i] += nudge;
                CycleRun.Outcome nudged = simulate.get();
                state[i] = kept;
                for (int row = 0; row < slopes.length; row++) {
                    ToDoubleFunction<CycleRun.Outcome> value = readings.get(row).predicted();
                    slopes[row][i] = (value.applyAsDouble(nudged) - value.applyAsDouble(predicted)) / nudge;
                }
            }
        }
        double[] before = state.clone();
        for (int row = 0; row < slopes.length; row++) {
            System.arraycopy(slopes[row], 1, slopes[row], 1 + zones, zones);
            Reading reading = readings.get(row);
            double surprise = reading.value()
                    - reading.predicted().applyAsDouble(predicted)
                    - Dense.dot(slopes[row], state)
                    + Dense.dot(slopes[row], before);
            if (Double.isFinite(surprise)) {
                update(slopes[row], surprise, reading.noise());
            }
        }
        Arrays.setAll(state, i -> Math.max(sorts[i].least, Math.min(sorts[i].most, state[i])));
    }

    private void update(double[] slope, double surprise, double noise) {
        double[] shared = Arrays.stream(covariance)
                .mapToDouble(row -> Dense.dot(row, slope))
                .toArray();
        double variance = Math.max(
                Dense.dot(shared, slope) + noise * noise, surprise * surprise / (LARGEST_SURPRISE * LARGEST_SURPRISE));
        for (int i = 0; i < state.length; i++) {
            state[i] += shared[i] * surprise / variance;
            Dense.addScaled(covariance[i], -shared[i] / variance, shared);
        }
    }
}
