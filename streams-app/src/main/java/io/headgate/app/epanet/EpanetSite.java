package io.headgate.app.epanet;

import static io.headgate.app.epanet.YamlText.comment;
import static io.headgate.app.epanet.YamlText.name;
import static io.headgate.app.epanet.YamlText.plain;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.BadInputException;
import io.headgate.solvers.Wording;
import io.headgate.solvers.internal.hydraulics.Curve;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.pumping.Switchgear;
import io.headgate.solvers.numerics.Dense;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes the site file. A zone's tanks become one, since nothing can steer the water between them. */
public final class EpanetSite {
    /** The price of a kWh by the hour of the day, where the model's does not vary. */
    public static final List<Double> DAY_AND_NIGHT = IntStream.range(0, 24)
            .mapToObj(hour -> hour < 7 || hour == 23 ? 0.07 : 0.19)
            .toList();
    /** Shares of the range. Tanks that share a zone do not empty evenly, so together they keep more. */
    private static final double RESERVE = 0.3;

    private static final double SHARED_RESERVE = 0.5;

    private final EpanetModel source;
    private final FlowFigures model;
    private final Zones zones;
    /** Empty for a site that plans flows and volumes alone. */
    private final Optional<SiteModel> hydraulics;

    private final Set<String> borders;
    private final Set<String> steered;
    private final List<String> insideLinks = new ArrayList<>();

    private final Map<String, List<String>> members;
    private final Map<Integer, double[]> weeks = new HashMap<>();
    /** By zone: the site's node for it. */
    private final Map<String, String> nodes = new HashMap<>();

    private final Map<String, List<String>> parts = new LinkedHashMap<>();
    private final Map<List<Double>, String> tariffs = new LinkedHashMap<>();
    private final Set<String> assumed = new LinkedHashSet<>();
    private final DoubleSummaryStatistics costPerFlow = new DoubleSummaryStatistics();

    private EpanetSite(EpanetModel source, Set<String> borders, boolean hydraulic) {
        this.borders = borders;
        hydraulics = hydraulic ? Optional.of(new SiteModel(source, borders)) : Optional.empty();
        List<HydraulicLink> links = source.hydraulics().links();
        steered = Stream.concat(
                        links.stream().filter(HydraulicLink.Pump.class::isInstance),
                        Switchgear.switchedByModel(source.hydraulics()).stream().map(links::get))
                .map(HydraulicLink::id)
                .collect(Collectors.toSet());
        this.source = source;
        model = new FlowFigures(source);
        zones = new Zones(model, borders);
        new TreeSet<>(borders)
                .forEach(pipe -> assumed.add("No water passes the pipe " + pipe
                        + ", a border between zones. Feedback makes up for what does."));

        members = zones.members();
        Stream.of("sources", "junctions", "tanks", "links", "demands")
                .forEach(part -> parts.put(part, new ArrayList<>()));
    }

    /** A site that names the model by the name under which it was read. The {@code borders} are pipes at which to cut a zone in two. */
    public static String of(EpanetModel model, String id, Set<String> borders) {
        return of(model, id, borders, true);
    }

    private static String of(EpanetModel model, String id, Set<String> borders, boolean hydraulic) {
        if (model.hydraulics().tanks().isEmpty()) {
            throw new BadInputException(
                    model.name(),
                    "the model has no tanks, so no pumping can be moved in time.",
                    "If its storage is drawn as reservoirs, redraw those as tanks.");
        }
        for (String pipe : borders) {
            if (model.hydraulics().links().stream()
                    .noneMatch(link ->
                            link instanceof HydraulicLink.Pipe && link.id().equals(pipe))) {
                throw new BadInputException(
                        "--border",
                        model.name() + " has no pipe " + Wording.quote(pipe) + ".",
                        "Give an id from its [PIPES] section.");
            }
        }
        return new EpanetSite(model, borders, hydraulic).write(id);
    }

    /** A site that plans flows and volumes, and does not name the model. */
    public static String ofFlowsAlone(EpanetModel model, String id, Set<String> borders) {
        return of(model, id, borders, false);
    }

    /** What a site calls a link of the model. */
    public static String assetId(HydraulicLink link) {
        return link.sort() + "-" + link.id();
    }

    private String write(String id) {
        hydraulics.ifPresent(any -> assumed.add(
                "Each customer keeps 20 m of pressure, or what the model's own controls give it if that is less."));
        members.forEach(this::addZone);
        zones.between.forEach(this::addLink);
        zones.inside.stream().filter(this::isScheduled).forEach(edge -> insideLinks.add(link(edge, "")));
        if (hydraulics.isPresent() && steered.isEmpty()) {
            throw new BadInputException(
                    source.name(),
                    "the model has no pump and no switched valve, so there is nothing to decide.",
                    "Check that it is the right model.");
        }
        if (hydraulics.isPresent() ? requireNonNull(parts.get("links")).isEmpty() : zones.between.isEmpty()) {
            throw new BadInputException(
                    source.name(),
                    "no pump or valve joins two pressure zones, so there is nothing to decide.",
                    "Check that no open pipe bypasses the pumps.");
        }
        StringBuilder text = new StringBuilder("# From the EPANET model "
                + comment(String.valueOf(Path.of(source.name()).getFileName()))
                + ". Volumes are in m3 and flows in m3/h; docs/network.md lists every key.\n#\n# Assumed:\n");
        assumed.forEach(note -> text.append("#  - " + comment(note) + "\n"));
        text.append("# Ignored:\n");
        ignored().forEach(note -> text.append("#  - " + comment(note) + "\n"));
        text.append(
                "\nid: " + name(id)
                        + "\nkind: network\nmode: advisory\ntimeZone: UTC             # set your own: tariffs and profiles follow it\n");
        parts.forEach((part, items) -> text.append(
                items.isEmpty()
                        ? ""
                        : "\n" + part + ":\n"
                                + items.stream()
                                        .map(item -> "  - " + item + "\n")
                                        .collect(Collectors.joining())));
        text.append(hydraulics.isPresent() ? hydraulicsSection() : "");
        text.append(
                tariffs.isEmpty()
                        ? ""
                        : "\ntariffs:                  # for each kWh, wherever no price forecast covers\n");
        tariffs.forEach((prices, name) -> text.append("  " + name + ": "
                + IntStream.range(0, 24)
                        .filter(hour -> hour == 0 || !prices.get(hour).equals(prices.get(hour - 1)))
                        .mapToObj(hour -> String.format(Locale.ROOT, "\"%02d:00\": %s", hour, plain(prices.get(hour))))
                        .collect(Collectors.joining(", ", "{", "}\n"))));
        text.append(
                "\nweights:\n  smoothness: " + plain(costPerFlow.getCount() == 0 ? 1e-6 : 0.02 * costPerFlow.getMin())
                        + "   # small, since the pumps switch anyway\n");
        return text.toString();
    }

    private boolean isScheduled(Zones.Edge edge) {
        return hydraulics.isPresent() && steered.contains(edge.id());
    }

    private String hydraulicsSection() {
        return "\nhydraulics:               # docs/pressure.md\n  model: " + name(source.name()) + "\n"
                + (borders.isEmpty()
                        ? ""
                        : new TreeSet<>(borders)
                                .stream().map(YamlText::name).collect(Collectors.joining(", ", "  borders: [", "]\n")))
                + (insideLinks.isEmpty()
                        ? ""
                        : "  links:                  # steered, though the flow model has no place for them\n")
                + insideLinks.stream()
                        .map(link -> "    - " + link.replace("\n", "\n  ") + "\n")
                        .collect(Collectors.joining());
    }

    private void addZone(String zone, List<String> all) {
        List<FlowFigures.Tank> tanks =
                all.stream().map(model.tanks::get).filter(Objects::nonNull).toList();
        Optional<String> supply =
                all.stream().filter(model.reservoirs::contains).findFirst().map(id -> "source-" + id);
        double[] week = new double[7 * 24];
        all.forEach(id -> model.demands
                .getOrDefault(id, Map.of())
                .forEach((pattern, base) -> Dense.addScaled(
                        week,
                        base,
                        weeks.computeIfAbsent(
                                pattern,
                                any -> model.week(model.hydraulics.patterns().get(pattern))))));
        boolean draws = Arrays.stream(week).anyMatch(flow -> flow != 0);
        supply.ifPresent(id -> add("sources", name(id)));
        String node = !tanks.isEmpty()
                ? (tanks.size() == 1 ? "tank-" : "zone-") + tanks.get(0).id()
                : supply.filter(any -> !draws).orElse("zone-" + all.get(0));
        nodes.put(zone, node);
        if (!tanks.isEmpty()) {
            addTank(node, tanks);
        } else if (!supply.equals(Optional.of(node))) {
            add("junctions", name(node));
        }
        supply.filter(id -> !id.equals(node)).ifPresent(id -> {
            double most = 2
                    * (Arrays.stream(week).map(Math::abs).max().orElse(0)
                            + zones.between.stream()
                                    .filter(edge -> zones.of(edge.from()).equals(zone))
                                    .mapToDouble(
                                            edge -> Duties.of(edge.link(), 0).flow())
                                    .sum());
            add(
                    "links",
                    "{id: " + name("gravity-" + id) + ", from: " + name(id) + ", to: " + name(node) + ", maxFlow: "
                            + plain(most) + "}");
            assumed.add("gravity-" + id + " stands for an open main, and can carry twice what its zone gives. "
                    + (hydraulics.isPresent() ? "It gets no set-points." : "Nothing may be there to steer it."));
        });
        if (draws) {
            boolean daily = IntStream.range(24, week.length)
                    .allMatch(hour -> Math.abs(week[hour] - week[hour - 24]) < 1e-9 * (1 + Math.abs(week[hour])));
            String profile = IntStream.range(0, daily ? 2 : 14)
                    .mapToObj(half -> Arrays.stream(week, 12 * half, 12 * half + 12)
                            .mapToObj(YamlText::plain)
                            .collect(Collectors.joining(", ")))
                    .collect(Collectors.joining(",\n      "));
            add(
                    "demands",
                    "id: " + name("demand-" + node) + "\n    node: " + name(node) + "\n    profile: [\n      " + profile
                            + "]");
            assumed.add("A demand's profile is hourly from midnight"
                    + (daily ? "." : ", and the model's first day is a Monday.")
                    + " It serves until there is a meter or a forecast.");
        }
    }

    private void addTank(String id, List<FlowFigures.Tank> tanks) {
        double min = tanks.stream().mapToDouble(FlowFigures.Tank::minVolume).sum();
        double max = tanks.stream().mapToDouble(FlowFigures.Tank::maxVolume).sum();
        String gauges = tanks.size() == 1
                ? "levelCurve: " + curve(tanks.get(0))
                : "parts:"
                        + tanks.stream()
                                .map(tank -> "\n      - {id: " + name("tank-" + tank.id()) + ", maxVolume: "
                                        + plain(tank.maxVolume())
                                        + (hydraulics.isPresent() ? ", safetyVolume: " + plain(reserve(tank)) : "")
                                        + ", levelCurve: " + curve(tank) + "}")
                                .collect(Collectors.joining());
        add(
                "tanks",
                "id: " + name(id) + "\n    minVolume: " + plain(min) + "\n    maxVolume: " + plain(max)
                        + "\n    safetyVolume: "
                        + plain(
                                hydraulics.isPresent()
                                        ? tanks.stream()
                                                .mapToDouble(this::reserve)
                                                .sum()
                                        : min + (tanks.size() == 1 ? RESERVE : SHARED_RESERVE) * (max - min))
                        + "\n    "
                        + gauges);
        assumed.add(
                hydraulics.isPresent()
                        ? "A safety volume is 10% of a tank's range, or down to 5% if the model's own controls take it lower. Add your fire reserve."
                        : "A safety volume is 30% of a tank's range, or 50% where tanks share a zone and so do not empty evenly.");
    }

    private double reserve(FlowFigures.Tank tank) {
        return tank.volumeByLevel()
                .at(hydraulics
                        .orElseThrow()
                        .ownWeek(1, 1)
                        .reserveLevel(List.copyOf(model.tanks.keySet()).indexOf(tank.id())));
    }

    private static String curve(FlowFigures.Tank tank) {
        Curve curve = tank.volumeByLevel();
        return IntStream.range(0, curve.x().length)
                .mapToObj(point -> "[" + plain(curve.x()[point]) + ", " + plain(curve.y()[point]) + "]")
                .collect(Collectors.joining(", ", "[", "]"));
    }

    private void addLink(Zones.Edge edge) {
        String id = assetId(edge.link());
        String to = nodes.getOrDefault(zones.of(edge.to()), "");
        if (to.startsWith("source-")) {
            if (isScheduled(edge)) {
                insideLinks.add(link(edge, ""));
            } else {
                assumed.add(id + " delivers to a reservoir, so it is left out.");
            }
        } else {
            add(
                    "links",
                    link(edge, ", from: " + name(nodes.getOrDefault(zones.of(edge.from()), "")) + ", to: " + name(to)));
        }
    }

    private String link(Zones.Edge edge, String ends) {
        String id = assetId(edge.link());
        Duties.Duty duty = Duties.of(edge.link(), level(edge.to()) - level(edge.from()));
        String link = "id: " + name(id) + ends + ", maxFlow: " + plain(duty.flow());
        if (edge.link() instanceof HydraulicLink.Pump pump) {
            List<Double> prices = Duties.tariff(model, pump).orElseGet(() -> {
                assumed.add(
                        "Where the model's price does not vary, a kWh costs 0.07 from 23:00 to 07:00 and 0.19 by day.");
                return DAY_AND_NIGHT;
            });
            String tariff = duty.kwhPerM3() == 0
                    ? "grid"
                    : tariffs.computeIfAbsent(
                            prices, any -> tariffs.isEmpty() ? "grid" : "grid-" + (tariffs.size() + 1));
            link += ", kwhPerM3: " + plain(duty.kwhPerM3()) + (tariff.equals("grid") ? "" : ", tariff: " + tariff);
            costPerFlow.accept(Math.abs(Collections.max(prices) * duty.kwhPerM3()) / Math.max(1, duty.flow()));
            assumed.add(
                    "A pump runs at the middle point of its curve, or else at its power against the static lift, until meters correct that.");
        } else {
            assumed.add("A valve or a pipe carries up to " + Duties.SPEED + " m/s."
                    + (edge.switched() || hydraulics.isPresent()
                            ? ""
                            : " " + id + " has no controls in the model, so nothing may be there to steer it."));
        }
        boolean stores =
                members.getOrDefault(zones.of(edge.to()), List.of()).stream().anyMatch(model.tanks::containsKey);
        if (hydraulics.isPresent()
                ? isScheduled(edge)
                : stores && (edge.switched() || edge.sort().equals("pump")) && duty.flow() > 0) {
            link += ",\n     onOff: {minRunMinutes: 30, maxStartsPerDay: 8}";
            assumed.add((hydraulics.isPresent() ? "Each pump and switched valve" : "What fills a tank")
                    + " is on or off, runs for 30 minutes at least, and starts 8 times a day at most.");
        }
        assumed.add("No link has a safeFlow, so once no plan is left, the plant is handed back to its PLC.");
        return "{" + link + "}";
    }

    /** The level of the zone's storage, or if it has none, 30 m above its highest node. */
    private double level(String node) {
        List<String> all = members.getOrDefault(zones.of(node), List.of());
        ToDoubleFunction<String> height = id -> model.heights.getOrDefault(id, 0.0);
        return all.stream()
                .filter(id -> model.tanks.containsKey(id) || model.reservoirs.contains(id))
                .mapToDouble(height)
                .average()
                .orElseGet(() -> 30 + all.stream().mapToDouble(height).max().orElse(0));
    }

    private List<String> ignored() {
        if (hydraulics.isPresent()) {
            return Stream.concat(
                            Stream.of(
                                    "The model's own controls, rules and pump speeds for the links that have onOff. Keep any interlocks in the PLC.",
                                    "Drives. If a pump has one, give its onOff a minSpeed."),
                            source.ignored().stream())
                    .toList();
        }
        List<String> notes = new ArrayList<>(
                List.of(
                        "Pressures and head losses. Check a plan in EPANET before you trust it.",
                        "The model's own controls, rules and pump patterns for the links below. Keep any interlocks in the PLC."));
        zones.inside.forEach(edge -> notes.add(edge.sort() + " " + edge.id() + ", which has both ends in "
                + nodes.get(zones.of(edge.from())) + ". It keeps its own controls, unless --border cuts that zone."));
        zones.unsteered.forEach(edge -> notes.add(edge.sort() + " " + edge.id() + ", which lets water into "
                + nodes.get(zones.of(edge.to())) + " but cannot be steered."));
        notes.addAll(source.ignored());
        return notes;
    }

    private void add(String part, String item) {
        requireNonNull(parts.get(part)).add(item);
    }
}
