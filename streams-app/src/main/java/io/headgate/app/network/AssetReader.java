package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.Node;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SensorReader;
import io.headgate.solvers.network.Network;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;

/** Reads what operation needs of each tank, link and demand from a site file: its instruments, limits and profile. */
final class AssetReader {
    /** A meter may show this many times a pump's maxFlow more, since that may be a rough figure for it to correct. */
    private static final double PUMP_SLACK = 3;

    /** The meter of any other link may show this share of its capacity more. */
    private static final double LINK_SLACK = 0.5;

    /** In MW. */
    private static final double LARGEST_POWER = 1e4;

    private final Network network;
    private final ZoneId zone;
    private final SensorReader sensors;
    private final boolean hydraulic;

    AssetReader(Network network, ZoneId zone, SensorReader sensors, boolean hydraulic) {
        this.sensors = sensors;
        this.hydraulic = hydraulic;
        this.network = network;
        this.zone = zone;
    }

    /** Refuses keys that would have no effect. */
    private Node onlyWithHydraulics(Node entry, String... keys) {
        for (String key : keys) {
            if (!hydraulic && entry.find(key).isPresent()) {
                throw entry.get(key)
                        .fault(
                                key + " has no effect without a hydraulic model.",
                                "Leave it out, or name a model under hydraulics.");
            }
        }
        return entry;
    }

    TankAsset tank(Network.Tank tank, Node node) {
        onlyWithHydraulics(node, "mayFill");
        Sensor whole = sensors.storage(node, tank.minVolume(), tank.maxVolume(), 1);
        List<Sensor> parts = node.section("parts").items().stream()
                .map(part -> part.allow(
                        "id",
                        "maxVolume",
                        "safetyVolume",
                        "mayFill",
                        "tag",
                        "area",
                        "levelCurve",
                        "validMin",
                        "validMax"))
                .map(part -> onlyWithHydraulics(part, "safetyVolume", "mayFill"))
                .map(part -> sensors.storage(part, 0, part.get("maxVolume").number(0, 1e12), 1)
                        .optional())
                .toList();
        return new TankAsset(tank, whole.withParts(parts));
    }

    LinkAsset link(Network.Link link, Node node) {
        if (link.minFlow() < 0 && MassBalance.isPaidFor(link)) {
            throw node.get("minFlow")
                    .fault(
                            "link " + quote(link.id())
                                    + " has a cost, which a plan would earn back by running it backwards.",
                            "Make it two links, one for each way.");
        }
        double nearestZero = Math.max(link.minFlow(), Math.min(link.maxFlow(), 0));
        double safe = node.number("safeFlow", nearestZero, link.minFlow(), link.maxFlow());
        double slack = capacity(link) * (node.find("onOff").isPresent() ? PUMP_SLACK : LINK_SLACK);
        // The pressures decide how much an open pipe or valve carries, and which way.
        boolean passive = hydraulic && link.kwhPerM3() == 0;
        Sensor meter = sensors.read(
                node,
                Dimension.FLOW::convert,
                SensorReader.FLOW_UNITS,
                Math.min(0, link.minFlow()) - (passive ? slack : slack / 10),
                Math.max(0, link.maxFlow()) + slack,
                false);
        return new LinkAsset(
                link,
                meter.runningAt(link.maxFlow()),
                Actuator.of(link.id(), Dimension.FLOW, link.minFlow(), link.maxFlow(), safe, node.find("safeFlow"))
                        .with(
                                node.find("onOff").isPresent()
                                        ? (hydraulic
                                                ? Actuator.Feedback.ofOpened(meter.tag())
                                                : Actuator.Feedback.ofSwitched(meter.tag()))
                                        : Actuator.Feedback.ofControlled(meter.tag())),
                new LinkAsset.Contacts(
                        contact(node, "runTag"),
                        contact(node, "faultTag"),
                        contact(node, "remoteTag"),
                        contact(node, "localTag")),
                node.find("onOff").map(given -> onOff(link, given, safe)),
                node.find("feeds")
                        .map(feed -> feed.allow("site", "demand"))
                        .map(feed -> new LinkAsset.Feed(
                                feed.get("site").id(), feed.get("demand").id())));
    }

    /** A contact that reads 1 or 0. */
    private Optional<Sensor> contact(Node link, String key) {
        return link.find(key)
                .map(tag -> new Sensor(
                                sensors.claim(tag, tag.id()),
                                (value, unit) -> Double.NaN,
                                "0 or 1, with the unit \"status\"",
                                0,
                                1,
                                false)
                        .runningAt(1));
    }

    private LinkAsset.OnOff onOff(Network.Link link, Node given, double safe) {
        given.allow("minRunMinutes", "maxStartsPerDay", "powerTag", "startCost", "minSpeed");
        onlyWithHydraulics(given, "startCost", "minSpeed");
        if (link.minFlow() != 0 || link.maxFlow() <= 0 || (safe != 0 && safe != link.maxFlow())) {
            throw given.fault(
                    "a link that is on or off runs at 0 or at its maxFlow.",
                    "Give it a maxFlow above 0, no minFlow, and one of the two as its safeFlow.");
        }
        Sensor power = new Sensor(
                sensors.claim(given, given.id("powerTag", link.id() + ".power")),
                Dimension.POWER::convert,
                "a power, such as kW",
                0,
                LARGEST_POWER,
                false,
                List.of(),
                Sensor.Metering.of(link.id()));
        return new LinkAsset.OnOff(
                given.integer("minRunMinutes", 30, 1, 24 * 60), given.integer("maxStartsPerDay", 8, 1, 96), power);
    }

    /** No demand can draw much more than its node's links carry and its tank holds. */
    DemandAsset demand(Network.Demand demand, Node node) {
        double carried = network.links().stream()
                .filter(link -> link.from().equals(demand.node()) || link.to().equals(demand.node()))
                .mapToDouble(AssetReader::capacity)
                .sum();
        double held = network.tanks().stream()
                .filter(tank -> tank.id().equals(demand.node()))
                .mapToDouble(Network.Tank::maxVolume)
                .sum();
        return new DemandAsset(
                demand,
                sensors.read(
                        node,
                        Dimension.FLOW::convert,
                        SensorReader.FLOW_UNITS,
                        -carried / 20,
                        2 * carried + held,
                        false),
                node.find("profile").map(flows -> Profile.read(flows, zone)),
                node.number("typicalFlow", Double.NaN, 0, 1e12));
    }

    private static double capacity(Network.Link link) {
        return Math.max(Math.abs(link.minFlow()), Math.abs(link.maxFlow()));
    }
}
