package io.headgate.app.channel;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.stored.ChannelEstimate;
import io.headgate.app.stored.TagState;
import io.headgate.solvers.channel.Channel;
import io.headgate.solvers.channel.ChannelFilter;
import io.headgate.solvers.channel.Load;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Runs the channel's Kalman filter on a site's readings. It takes confirmed orders to be delivered. */
final class LevelEstimator {
    static final String PART = "estimate";

    /** After a longer gap the filter starts afresh. */
    private static final Duration LONGEST_GAP = Duration.ofDays(1);

    /** A reading counts as if taken now, with one more standard deviation of error for each minute of its age. */
    private static final double ERROR_GROWTH_A_MINUTE = 1;

    /** A frozen level is stuck once the model is this many standard deviations of a reading away from it. */
    private static final double STUCK_DEVIATIONS = 4;

    private final ChannelFile file;
    private final ChannelFilter filter;
    private final SiteContext context;
    private final Instant now;
    private final Optional<ChannelEstimate> stored;

    LevelEstimator(ChannelFile file, ChannelFilter filter, SiteContext context) {
        this.file = file;
        this.filter = filter;
        this.context = context;
        now = context.time();
        stored = context.load(PART, ChannelEstimate.class)
                .filter(estimate -> estimate.getPools().equals(file.poolIds())
                        && estimate.getTime().plus(LONGEST_GAP).isAfter(now));
    }

    /** The time of a pool's last believed level, counting any that the filter has yet to take in. */
    Optional<Instant> measuredAt(int pool) {
        Optional<Instant> taken = stored.map(
                estimate -> estimate.getMeasuredAt().get(file.poolIds().get(pool)));
        boolean frozen = context.reading(file.levelSensors().get(pool).tag())
                .filter(this::isFrozen)
                .isPresent();
        return frozen && taken.isPresent()
                ? taken
                : fresh(file.levelSensors().get(pool)).map(TagState::getTime).or(() -> taken);
    }

    /** Advances the filter to now, and takes in the readings since it last ran. */
    ChannelEstimate estimate() {
        ChannelFilter.Estimate estimate = stored.map(before -> {
                    double minutes = Orders.minutes(before.getTime(), now);
                    List<Load> offtakes = new Offtakes(file, context, new Orders(context), before.getTime()).loads();
                    return minutes > 0 ? filter.predict(unpack(before), offtakes, minutes) : unpack(before);
                })
                .orElseGet(filter::prior);
        Map<String, Instant> measuredAt =
                new TreeMap<>(stored.map(ChannelEstimate::getMeasuredAt).orElse(Map.of()));
        double leastMargin = context.load(PART, ChannelEstimate.class)
                .map(ChannelEstimate::getLeastMargin)
                .orElse(Double.POSITIVE_INFINITY);
        for (int index = 0; index < file.poolIds().size(); index++) {
            TagState gate = fresh(file.gateSensors().get(index))
                    .filter(reading -> !isFrozen(reading)
                            && stored.filter(before -> !reading.getTime().isAfter(before.getTime()))
                                    .isEmpty())
                    .orElse(null);
            if (gate != null) {
                estimate = filter.withGateFlow(estimate, index, gate.getValue() / file.flowScale(), errorFactor(gate));
            }
        }
        for (int index = 0; index < file.poolIds().size(); index++) {
            Channel.Pool pool = file.channel().pools().get(index);
            TagState level = fresh(file.levelSensors().get(index))
                    .filter(reading -> reading.getTime().isAfter(measuredAt.getOrDefault(pool.id(), Instant.MIN)))
                    .orElse(null);
            // A level at rest is frozen too, but then the model agrees with it.
            if (level != null
                    && !(stored.isPresent()
                            && isFrozen(level)
                            && Math.abs(level.getValue() - filter.level(estimate, index))
                                    > STUCK_DEVIATIONS * file.levelNoise())) {
                estimate = filter.withLevel(estimate, index, level.getValue(), errorFactor(level) * file.levelNoise());
                measuredAt.put(pool.id(), level.getTime());
                leastMargin =
                        Math.min(leastMargin, Math.min(level.getValue() - pool.min(), pool.max() - level.getValue()));
            }
        }
        List<Double> triangle = new ArrayList<>();
        for (int i = 0; i < estimate.mean().length; i++) {
            Arrays.stream(estimate.covariance()[i], 0, i + 1).forEach(triangle::add);
        }
        return new ChannelEstimate(
                now,
                file.poolIds(),
                Arrays.stream(estimate.mean()).boxed().toList(),
                triangle,
                measuredAt,
                leastMargin);
    }

    private Optional<TagState> fresh(Sensor sensor) {
        return context.reading(sensor.tag(), file.settings().staleAfter());
    }

    private boolean isFrozen(TagState reading) {
        return !reading.getChangedAt().plus(file.settings().stuckAfter()).isAfter(reading.getTime());
    }

    private double errorFactor(TagState reading) {
        return 1 + ERROR_GROWTH_A_MINUTE * Math.abs(Orders.minutes(reading.getTime(), now));
    }

    private static ChannelFilter.Estimate unpack(ChannelEstimate packed) {
        int size = packed.getMean().size();
        double[][] covariance = new double[size][size];
        Iterator<Double> triangle = packed.getCovariance().iterator();
        for (int i = 0; i < size; i++) {
            for (int j = 0; j <= i; j++) {
                covariance[i][j] = triangle.next();
                covariance[j][i] = covariance[i][j];
            }
        }
        return new ChannelFilter.Estimate(
                packed.getMean().stream().mapToDouble(Double::doubleValue).toArray(), covariance);
    }
}
