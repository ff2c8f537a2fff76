package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.Node;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SensorReader;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.tariff.StatedUse;
import io.headgate.app.tariff.Tariff;
import io.headgate.solvers.Wording;
import io.headgate.solvers.network.Network;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The electricity meters of a network's site file. Each link that uses energy is behind exactly one. */
record MeterFile(List<Meter> all) {
    static MeterFile read(Node site, SiteSettings settings, Map<String, LinkAsset> links, SensorReader sensors) {
        Map<String, Meter> meters = new LinkedHashMap<>();
        Map<String, List<String>> unlisted = new LinkedHashMap<>();
        Set<String> listed = new HashSet<>();
        for (Node entry : site.section("meters").items()) {
            Meter meter = meter(entry, settings, links, listed, sensors);
            if (meters.put(meter.id(), meter) != null) {
                throw entry.fault("the meter " + quote(meter.id()) + " is listed twice.", "Keep one.");
            }
        }
        links.values().stream()
                .filter(link -> link.link().kwhPerM3() != 0 && !listed.contains(link.id()))
                .forEach(link -> unlisted.computeIfAbsent(link.link().tariff(), any -> new ArrayList<>())
                        .add(link.id()));
        unlisted.forEach((tariff, ids) -> {
            if (meters.put(tariff, Meter.implied(tariff, settings.tariff(tariff), List.copyOf(ids))) != null) {
                throw site.get("meters")
                        .fault(
                                "the meter " + quote(tariff) + " has the name of the tariff of " + quote(ids.get(0))
                                        + ", which no meter lists.",
                                "List that link under a meter, or rename the meter.");
            }
        });
        return new MeterFile(List.copyOf(meters.values()));
    }

    private static Meter meter(
            Node entry, SiteSettings settings, Map<String, LinkAsset> links, Set<String> listed, SensorReader sensors) {
        entry.allow(
                "id",
                "tariff",
                "links",
                "otherLoad",
                "solar",
                "powerTag",
                "signal",
                "rollOver",
                "validMax",
                "maxKilowatts",
                "peaks",
                "usedKwh");
        String id = entry.get("id").id();
        if (entry.find("powerTag").isEmpty()) {
            Stream.of("signal", "rollOver", "validMax")
                    .filter(key -> entry.find(key).isPresent())
                    .forEach(key -> {
                        throw entry.get(key)
                                .fault(key + " has no effect without a powerTag.", "Give one, or leave it out.");
                    });
        }
        List<Node> names = entry.get("links").items();
        if (names.isEmpty()) {
            throw entry.fault("the meter " + quote(id) + " has no links.", "List the pumps behind it.");
        }
        String tariff = entry.id("tariff", link(names.get(0), links).tariff());
        for (Node name : names) {
            Network.Link link = link(name, links);
            if (!link.tariff().equals(tariff)) {
                throw name.fault(
                        "the link " + quote(link.id()) + " has the tariff " + quote(link.tariff())
                                + ", and its meter has " + quote(tariff) + ".",
                        "Give the link \"tariff: " + tariff + "\".");
            }
            if (!listed.add(link.id())) {
                throw name.fault("the link " + quote(link.id()) + " is already behind a meter.", "List it once.");
            }
        }
        return new Meter(
                id,
                tariff,
                settings.tariff(tariff),
                names.stream().map(Node::id).toList(),
                entry.find("otherLoad")
                        .map(node -> SideLoad.read(node, settings.zone(), sensors))
                        .orElse(SideLoad.NONE),
                entry.find("solar")
                        .map(node -> SideLoad.read(node, settings.zone(), sensors))
                        .orElse(SideLoad.NONE),
                entry.find("powerTag").map(tag -> SideLoad.sensor(entry, tag, sensors)),
                entry.find("maxKilowatts").stream()
                        .mapToDouble(most -> most.number(0, 1e7))
                        .findFirst(),
                StatedUse.read(entry, settings.tariff(tariff)));
    }

    private static Network.Link link(Node name, Map<String, LinkAsset> links) {
        LinkAsset link = links.get(name.id());
        if (link == null) {
            throw name.fault("there is no link " + quote(name.id()) + ".", Wording.suggest(name.id(), links.keySet()));
        }
        if (link.link().kwhPerM3() == 0) {
            throw name.fault(
                    "the link " + quote(name.id()) + " uses no energy.", "Give it a kwhPerM3, or leave it out here.");
        }
        return link.link();
    }

    /** Whether every bill is just the pumps' energy at a price. */
    boolean arePlain() {
        return all.stream().allMatch(Meter::isPlain);
    }

    boolean haveDemandCharges() {
        return all.stream().anyMatch(meter -> !meter.tariff().demandCharges().isEmpty());
    }

    /** The tags whose course within a cycle bears on a bill. */
    Set<String> tracedTags(Map<String, LinkAsset> links) {
        return all.stream()
                .filter(meter -> !meter.isPlain())
                .flatMap(meter -> Stream.concat(
                        meter.sensors(), meter.links().stream().map(links::get).flatMap(LinkLoads::witnesses)))
                .map(Sensor::tag)
                .collect(Collectors.toUnmodifiableSet());
    }

    /** For the summary of a site. */
    List<String> describe() {
        List<String> lines = new ArrayList<>();
        all.stream().filter(meter -> !meter.isPlain()).forEach(meter -> {
            List<String> charges = meter.tariff().chargesBeyondPrice();
            lines.add("Meter " + quote(meter.id()) + " bills "
                    + Wording.count(meter.links().size(), "link")
                    + (meter.links().size() > 1 ? " together" : "") + " under the tariff " + quote(meter.tariffName())
                    + (charges.isEmpty() ? "" : ", which has " + String.join(", ", charges)) + ".");
        });
        all.stream()
                .collect(Collectors.groupingBy(Meter::tariffName, TreeMap::new, Collectors.toList()))
                .forEach((name, meters) -> {
                    Tariff tariff = meters.get(0).tariff();
                    tariff.notes().forEach(note -> lines.add("Tariff " + quote(name) + ": " + note));
                    if (meters.size() > 1 && tariff.hasTiers()) {
                        lines.add(
                                "Several meters have the tiers of " + quote(name)
                                        + ", and plans take the tier of the one that has used most. Give each its own copy of the tariff.");
                    }
                });
        return lines;
    }
}
