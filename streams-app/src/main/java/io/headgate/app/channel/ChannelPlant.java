package io.headgate.app.channel;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.Dimension;
import io.headgate.app.site.plant.Plant;
import io.headgate.schemas.OrderAction;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.solvers.channel.Channel;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/**
 * A simulated channel and its invented farmers. Water takes its true time to cross each pool, where the model has a Padé
 * approximation. Each pool seeps a little, which the model is not told, and the instruments are noisy.
 */
final class ChannelPlant implements Plant {
    private static final double STEP_MINUTES = 0.02;

    /** Seepage as a share of a pool's flow scale, which is what its gate's proportional action gives for the whole band. */
    private static final double SEEPAGE = 0.05;

    private static final double ORDERS_A_POOL_A_DAY = 2;

    private final ChannelFile file;
    private final List<Channel.Pool> pools;
    private final Random random;
    private final double orderRate;
    private final List<NavigableMap<Instant, Double>> offtakes = new ArrayList<>();

    /** Deviations from the references, the controllers' two states, and the gate flows with one for the channel's end. */
    private final double[] levels;

    private final double[] integrals;
    private final double[] lags;
    private final double[] gates;

    /** By pool: a ring of its gate's past flows, as long as its delay. */
    private final double[][] inTransit;

    private long steps;
    private @Nullable Instant time;
    private int orders;
    private double leastMargin = Double.POSITIVE_INFINITY;

    /** {@code orderRate} scales how often its farmers order. */
    ChannelPlant(ChannelFile file, long seed, double orderRate) {
        this.file = file;
        this.orderRate = orderRate;
        pools = file.channel().pools();
        random = new Random(seed);
        int count = pools.size();
        levels = new double[count];
        integrals = new double[count];
        lags = new double[count];
        gates = new double[count + 1];
        inTransit = new double[count][];
        for (int i = count - 1; i >= 0; i--) {
            Channel.Pool pool = pools.get(i);
            gates[i] = pool.cOut() * (gates[i + 1] + SEEPAGE * flowScale(pool)) / pool.cIn();
            integrals[i] = (gates[i] - pool.controller().gamma() * gates[i + 1])
                    / pool.controller().kappa();
            inTransit[i] = new double[(int) Math.max(1, Math.round(pool.delayMinutes() / STEP_MINUTES))];
            Arrays.fill(inTransit[i], gates[i]);
            offtakes.add(new TreeMap<>(Map.of(Instant.MIN, 0.0)));
        }
    }

    /** The least distance of any true level from its limits, at any instant so far. */
    double leastMargin() {
        return leastMargin;
    }

    @Override
    public void set(String asset, Instant from, double value) {
        NavigableMap<Instant, Double> moves = offtakes.get(file.poolIds().indexOf(asset));
        moves.tailMap(from, true).clear();
        moves.put(from, value / file.flowScale());
    }

    @Override
    public List<SpecificRecord> advanceTo(Instant until) {
        Duration step = Duration.ofMillis(Math.round(60_000 * STEP_MINUTES));
        for (Instant at = requireNonNullElse(time, until); at.isBefore(until); at = at.plus(step)) {
            step(at);
        }
        time = until;
        offtakes.forEach(moves -> moves.headMap(moves.floorKey(until)).clear());
        List<SpecificRecord> records = new ArrayList<>();
        for (int i = 0; i < pools.size(); i++) {
            double gate = (gates[i] + 0.005 * flowScale(pools.get(i)) * random.nextGaussian()) * file.flowScale();
            records.add(new SensorReading(
                    file.settings().id(), file.gateSensors().get(i).tag(), until, gate, "m3/h", Quality.GOOD));
        }
        for (int i = 0; i < pools.size(); i++) {
            double level = pools.get(i).reference() + levels[i] + file.levelNoise() / 3 * random.nextGaussian();
            records.add(new SensorReading(
                    file.settings().id(), file.levelSensors().get(i).tag(), until, level, "m", Quality.GOOD));
        }
        for (Channel.Pool pool : pools) {
            if (random.nextDouble()
                    < orderRate * ORDERS_A_POOL_A_DAY * file.settings().cycleMinutes() / (24 * 60)) {
                records.add(order(pool, until));
            }
        }
        return records;
    }

    private void step(Instant at) {
        for (int i = pools.size() - 1; i >= 0; i--) {
            Channel.Controller gate = pools.get(i).controller();
            gates[i] = gate.kappa() * (integrals[i] + (gate.phi() - gate.rho()) / gate.rho() * lags[i])
                    + gate.gamma() * gates[i + 1];
        }
        for (int i = 0; i < pools.size(); i++) {
            Channel.Pool pool = pools.get(i);
            int slot = (int) (steps % inTransit[i].length);
            double outflow = gates[i + 1]
                    + SEEPAGE * flowScale(pool)
                    + requireNonNull(offtakes.get(i).floorEntry(at)).getValue();
            levels[i] += STEP_MINUTES * (pool.cIn() * inTransit[i][slot] - pool.cOut() * outflow);
            integrals[i] -= STEP_MINUTES * levels[i];
            lags[i] -= STEP_MINUTES * (levels[i] + lags[i] / pool.controller().rho());
            inTransit[i][slot] = gates[i];
            leastMargin = Math.min(
                    leastMargin,
                    Math.min(pool.reference() + levels[i] - pool.min(), pool.max() - pool.reference() - levels[i]));
        }
        steps++;
    }

    /** Farmers like to start at the same few hours, which is what makes scheduling needed. */
    private OrderRequest order(Channel.Pool pool, Instant now) {
        long block = Duration.ofHours(4).toSeconds();
        Instant start = Instant.ofEpochSecond(
                (now.plus(file.rules().notice()).getEpochSecond() / block + 1 + random.nextInt(3)) * block);
        double flow = flowScale(pool)
                * (0.12 + 0.2 * random.nextDouble())
                * file.flowScale()
                / Dimension.FLOW.convert(1, "L/s");
        return OrderRequest.newBuilder()
                .setSite(file.settings().id())
                .setOrderId("farm-" + ++orders)
                .setAction(OrderAction.PLACE)
                .setIssuedAt(now)
                .setAsset(pool.id())
                .setStart(start)
                .setDurationMinutes(random.nextBoolean() ? 180 : 360)
                .setFlow(new BigDecimal(flow).round(new MathContext(2)).doubleValue())
                .setUnit("L/s")
                .build();
    }

    private static double flowScale(Channel.Pool pool) {
        return pool.controller().kappa() * pool.controller().phi() * (pool.max() - pool.min());
    }
}
