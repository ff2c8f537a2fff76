package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.epanet.OwnWeek;
import io.headgate.app.epanet.SiteModel;
import io.headgate.app.input.Attachment;
import io.headgate.app.input.Attachments;
import io.headgate.app.input.Dimension;
import io.headgate.app.input.Node;
import io.headgate.app.input.Units;
import io.headgate.app.pumping.PlanSettings;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SensorReader;
import io.headgate.solvers.Wording;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.network.Network;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The {@code hydraulics} of a network's site file, matched with the model that it names.
 *
 * @param gauges by the model's id of each tank
 * @param pressureSensors by the model's id of a node
 * @param zoneOfDemand by the id of each demand whose node is a zone of the model
 */
record HydraulicFile(
        Attachment attachment,
        SiteModel model,
        PlanSettings settings,
        Map<String, Sensor> gauges,
        Map<String, Sensor> pressureSensors,
        Map<String, Integer> zoneOfDemand) {
    static final String TANK = "tank-";
    /** What is added to a drive's id to name the actuator that takes its speed, in percent. */
    static final String SPEED = ".speed";

    private static final double LARGEST_PRESSURE = 2_000;
    /** Metres of water in each unit that only pressures have. */
    private static final Map<String, Double> PRESSURE_UNITS =
            Map.of("bar", 10.1972, "kpa", 0.101972, "mpa", 101.972, "psi", 0.70307);

    /** The links that have both ends in one zone, so that the flow model has no place for them. */
    static List<Node> insideLinks(Node site) {
        return site.section("hydraulics").section("links").items();
    }

    static HydraulicFile read(
            Node site,
            Attachments files,
            Map<String, TankAsset> tanks,
            Map<String, LinkAsset> links,
            Network network,
            SensorReader sensors) {
        Node given = site.get("hydraulics").allow("model", "borders", "simulations", "minPressure", "nodes", "links");
        Attachment attachment = files.get(given.get("model"));
        List<String> borders =
                given.section("borders").items().stream().map(Node::id).toList();
        SiteModel model = SiteModel.of(attachment, Set.copyOf(borders));
        for (Node border : given.section("borders").items()) {
            model.link("pipe-" + border.id())
                    .orElseThrow(() -> border.fault(
                            attachment.name() + " has no pipe " + quote(border.id()) + ".",
                            "Give an id from its [PIPES] section."));
        }
        Map<String, Double> nodePressures = new TreeMap<>();
        Map<String, Sensor> pressureSensors = new TreeMap<>();
        for (Node node : given.section("nodes").items()) {
            String id = node.allow("id", "minPressure", "tag", "validMin", "validMax")
                    .get("id")
                    .id();
            if (model.node(id).stream()
                    .noneMatch(place -> model.hydraulics().nodes().get(place) instanceof HydraulicNode.Junction)) {
                throw node.fault(
                        attachment.name() + " has no junction " + quote(id) + ".",
                        "Give an id from its [JUNCTIONS] section.");
            }
            node.find("minPressure").ifPresent(least -> nodePressures.put(id, least.number(-100, LARGEST_PRESSURE)));
            if (node.find("tag").isPresent()) {
                pressureSensors.put(
                        id,
                        sensors.read(
                                node,
                                HydraulicFile::metresOfWater,
                                "a pressure, such as m, bar or psi",
                                -10,
                                LARGEST_PRESSURE,
                                false));
            }
        }
        Map<String, Sensor> gauges = new TreeMap<>();
        Map<String, PlanSettings.TankLevels> levels = tankLevels(site, model, tanks, gauges);
        Map<String, Integer> zoneOfDemand = new TreeMap<>();
        network.demands()
                .forEach(demand -> model.node(demand.node().replaceFirst("^(tank|zone)-", ""))
                        .ifPresent(node -> zoneOfDemand.put(demand.id(), model.zoneOf(node))));
        return new HydraulicFile(
                attachment,
                model,
                new PlanSettings(
                        borders,
                        given.find("simulations")
                                .map(budget -> budget.integer(1, 10_000_000))
                                .orElse(null),
                        given.find("minPressure")
                                .map(least -> least.number(-100, LARGEST_PRESSURE))
                                .orElse(null),
                        nodePressures,
                        steered(site, model, links),
                        levels),
                gauges,
                pressureSensors,
                zoneOfDemand);
    }

    private static double metresOfWater(double value, String unit) {
        Double metres = PRESSURE_UNITS.get(unit.strip().toLowerCase(Locale.ROOT));
        return metres == null ? Dimension.LENGTH.convert(value, unit) : value * metres;
    }

    private static Map<String, PlanSettings.Steered> steered(Node site, SiteModel model, Map<String, LinkAsset> links) {
        Map<String, PlanSettings.Steered> steered = new TreeMap<>();
        for (Node entry : Stream.concat(site.get("links").items().stream(), insideLinks(site).stream())
                .toList()) {
            String id = entry.get("id").id();
            requireNonNull(links.get(id)).onOff().ifPresent(onOff -> {
                HydraulicLink link = model.hydraulics()
                        .links()
                        .get(model.link(id)
                                .orElseThrow(() -> entry.fault(
                                        model.source().name() + " has no link for " + quote(id) + ".",
                                        Wording.suggest(id, new TreeSet<>(model.assets())))));
                if (link instanceof HydraulicLink.Pipe pipe && pipe.checkValve()) {
                    throw entry.fault(
                            quote(id) + " is a check valve, which cannot be switched.", "Leave out its onOff.");
                }
                Node given = entry.get("onOff");
                if (given.find("minSpeed").isPresent() && !(link instanceof HydraulicLink.Pump)) {
                    throw given.fault(quote(id) + " is no pump, so it has no speed.", "Leave out minSpeed.");
                }
                steered.put(
                        id,
                        new PlanSettings.Steered(
                                onOff.minRunMinutes(),
                                onOff.maxStartsPerDay(),
                                given.find("startCost")
                                        .map(cost -> cost.number(0, 1e12))
                                        .orElse(null),
                                given.number("minSpeed", 1, 0.3, 1)));
            });
        }
        if (steered.isEmpty()) {
            throw site.get("links")
                    .fault(
                            "no link has onOff, and a site with hydraulics steers only those.",
                            "Give each pump onOff: {}.");
        }
        return steered;
    }

    /** Each tank of the model is a tank of the site, or a part of one. */
    private static Map<String, PlanSettings.TankLevels> tankLevels(
            Node site, SiteModel model, Map<String, TankAsset> tanks, Map<String, Sensor> gauges) {
        Map<String, Node> entries = new HashMap<>();
        site.section("tanks").items().stream()
                .flatMap(tank -> Stream.concat(Stream.of(tank), tank.section("parts").items().stream()))
                .forEach(entry -> entries.put(entry.get("id").id(), entry));
        Map<String, Sensor> sensors = tanks.values().stream()
                .flatMap(tank -> tank.sensor().instruments().stream())
                .collect(Collectors.toMap(
                        sensor -> sensor.metering().asset(), sensor -> sensor, (first, later) -> first));
        Map<String, PlanSettings.TankLevels> levels = new TreeMap<>();
        OwnWeek own = model.ownWeek(1, 1);
        for (HydraulicNode.Tank tank : model.hydraulics().tanks()) {
            Node entry = entries.get(TANK + tank.id());
            Sensor gauge = sensors.get(TANK + tank.id());
            if (entry == null || gauge == null) {
                throw site.section("tanks")
                        .fault(
                                "the model's tank " + quote(tank.id()) + " is missing.",
                                "List it as " + quote(TANK + tank.id()) + ", or as a part of its zone's tank.");
            }
            ToDoubleBiFunction<String, Double> level = (key, usual) -> entry.find(key)
                    .map(volume -> Math.max(
                            tank.minLevel(),
                            Math.min(
                                    tank.maxLevel(),
                                    tank.volumeByLevel().inverse().extendedAt(volume.number()))))
                    .orElse(usual);
            int place = levels.size();
            double floor = level.applyAsDouble("minVolume", tank.minLevel());
            double top = level.applyAsDouble("maxVolume", tank.maxLevel());
            levels.put(
                    tank.id(),
                    new PlanSettings.TankLevels(
                            floor,
                            Math.max(floor, level.applyAsDouble("safetyVolume", own.reserveLevel(place))),
                            top,
                            entry.flag("mayFill", own.fills(place) && top > tank.maxLevel() - 0.001 * tank.range())));
            gauges.put(tank.id(), gauge);
        }
        return levels;
    }

    /** The speed actuators of the pumps that have a drive. */
    Stream<Actuator> drives() {
        return settings.links().entrySet().stream()
                .filter(link -> link.getValue().minSpeed() < 1)
                .map(link -> new Actuator(
                        link.getKey() + SPEED, new Units.Named("%"), 0, 100, 100, false, Optional.empty()));
    }

    List<HydraulicNode.Tank> tanks() {
        return model.hydraulics().tanks();
    }

    PlanSettings.TankLevels levels(HydraulicNode.Tank tank) {
        return requireNonNull(settings.tanks().get(tank.id()));
    }

    Sensor gauge(HydraulicNode.Tank tank) {
        return requireNonNull(gauges.get(tank.id()));
    }

    static double levelOf(HydraulicNode.Tank tank, double volume) {
        return tank.volumeByLevel().inverse().extendedAt(volume);
    }
}
