package io.headgate.app.channel;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.Node;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SensorReader;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.solvers.channel.Channel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A channel's site file. A case needs only {@link #channel}; the rest is for operation.
 *
 * @param flowScale the flow in m³/h of one gate unit
 * @param levelSensors by pool, as {@code gateSensors} and {@code actuators} are
 * @param levelNoise the standard deviation of a level reading's error, in metres
 */
record ChannelFile(
        SiteSettings settings,
        Channel channel,
        double flowScale,
        Rules rules,
        ChannelCase.Method method,
        List<Sensor> levelSensors,
        List<Sensor> gateSensors,
        List<Actuator> actuators,
        double levelNoise) {

    /** Far above any real off-take. What limits an order is its effect on the levels. */
    static final double MAX_FLOW = 1e9;

    /** A level this many bands outside its limits is taken for a fault of the instrument. */
    private static final double BELIEVABLE_BANDS = 3;

    /**
     * The {@code orders} section.
     *
     * @param notice no order starts, moves or is cancelled at shorter notice
     * @param window how far an order may be shifted either way, if it does not say
     * @param lead how far ahead an order may end
     */
    record Rules(Duration notice, Duration window, Duration lead, double shiftCost, double moveCost, double margin) {}

    static ChannelFile read(Node site, ChannelCase.Method method) {
        Channel channel = channel(site);
        SiteSettings settings = SiteSettings.read(site, Duration.ofMinutes(site.integer("cycleMinutes", 15, 1, 240)));

        SensorReader sensors = new SensorReader();
        List<Sensor> levels = new ArrayList<>();
        List<Sensor> gates = new ArrayList<>();
        List<Node> nodes = site.get("pools").items();
        for (int i = 0; i < nodes.size(); i++) {
            Channel.Pool pool = channel.pools().get(i);
            double band = pool.max() - pool.min();
            levels.add(sensors.read(
                    nodes.get(i),
                    Dimension.LENGTH::convert,
                    "a level, such as m or mm",
                    pool.min() - BELIEVABLE_BANDS * band,
                    pool.max() + BELIEVABLE_BANDS * band,
                    true));
            String gate = sensors.claim(nodes.get(i), nodes.get(i).id("gateTag", pool.id() + "-gate"));
            gates.add(new Sensor(gate, Dimension.FLOW::convert, SensorReader.FLOW_UNITS, -MAX_FLOW, MAX_FLOW, false));
        }
        return new ChannelFile(
                settings,
                channel,
                site.number("flowScale", 3_600, 1e-6, 1e9),
                rules(site, settings, channel),
                method,
                levels,
                gates,
                channel.pools().stream()
                        .map(pool -> Actuator.of(pool.id(), Dimension.FLOW, 0, MAX_FLOW, 0, Optional.empty()))
                        .toList(),
                site.number("levelNoise", 0.003, 1e-5, 1));
    }

    static Channel channel(Node site) {
        site.allow(SiteSettings.keysAnd("pools", "cycleMinutes", "flowScale", "levelNoise", "orders", "solver"));
        List<Channel.Pool> pools =
                site.get("pools").items().stream().map(ChannelFile::pool).toList();
        return site.build(() -> new Channel(pools));
    }

    private static Channel.Pool pool(Node pool) {
        pool.allow(
                "id", "cIn", "cOut", "delayMinutes", "controller", "level", "tag", "gateTag", "validMin", "validMax");
        Node gate = pool.get("controller").allow("kappa", "phi", "rho", "gamma");
        Node level = pool.get("level").allow("reference", "min", "max");
        return pool.build(() -> new Channel.Pool(
                pool.get("id").id(),
                pool.get("cIn").number(),
                pool.get("cOut").number(),
                pool.get("delayMinutes").number(0.05, 1e4),
                new Channel.Controller(
                        gate.get("kappa").number(),
                        gate.get("phi").number(),
                        gate.get("rho").number(0.05, 1e6),
                        gate.number("gamma", 0, -2, 2)),
                level.get("reference").number(),
                level.get("min").number(),
                level.get("max").number()));
    }

    private static Rules rules(Node site, SiteSettings settings, Channel channel) {
        Node orders = site.section("orders")
                .allow("noticeMinutes", "windowMinutes", "leadDays", "shiftCost", "moveCost", "margin");
        // A plan can be a grace period and two deadlines old by the time that it is published.
        int leastNotice =
                (int) settings.grace().plus(settings.deadline()).multipliedBy(2).toMinutes() + 1;
        double room = channel.pools().stream()
                .mapToDouble(pool -> Math.min(pool.max() - pool.reference(), pool.reference() - pool.min()))
                .min()
                .orElseThrow();
        return new Rules(
                Duration.ofMinutes(
                        orders.integer("noticeMinutes", Math.max(60, leastNotice), leastNotice, 2 * 24 * 60)),
                Duration.ofMinutes(orders.integer("windowMinutes", 180, 0, 24 * 60)),
                Duration.ofDays(orders.integer("leadDays", 7, 1, 14)),
                orders.number("shiftCost", ChannelCodec.USUAL_SHIFT_COST, 1e-9, 1e9),
                orders.number("moveCost", ChannelCodec.USUAL_MOVE_COST, 0, 1e12),
                orders.number("margin", Math.min(0.005, room / 4), Math.min(0.001, room / 4), room / 2));
    }

    List<String> poolIds() {
        return channel.pools().stream().map(Channel.Pool::id).toList();
    }
}
