package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.site.layout.Sensor;
import io.headgate.solvers.Wording;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** What a site's rules and commands can name. Each check gives a cause and its remedy, or nothing. */
record RuleAssets(
        List<String> sources,
        Map<String, TankAsset> tanks,
        Map<String, LinkAsset> links,
        List<Meter> meters,
        Optional<HydraulicFile> hydraulics) {
    /** The gauges of the tanks that a plan keeps apart and that this id stands for: with a model, a tank's parts. */
    List<Sensor> gauges(String id) {
        TankAsset whole = tanks.get(id);
        if (whole != null) {
            return hydraulics.isPresent() ? whole.sensor().instruments() : List.of(whole.sensor());
        }
        return hydraulics
                .filter(any -> id.startsWith(HydraulicFile.TANK))
                .map(model -> model.gauges().get(id.substring(HydraulicFile.TANK.length())))
                .map(List::of)
                .orElse(List.of());
    }

    static String idOf(Sensor gauge) {
        return gauge.metering().asset();
    }

    List<String> tankIds() {
        return tanks.keySet().stream()
                .flatMap(id -> Stream.concat(Stream.of(id), gauges(id).stream().map(RuleAssets::idOf)))
                .distinct()
                .toList();
    }

    List<String> stoppableLinks() {
        return links.values().stream()
                .filter(link -> link.actuator().allows(0)
                        && (hydraulics.isEmpty() || link.onOff().isPresent()))
                .map(LinkAsset::id)
                .toList();
    }

    /** An empty id stands for all of them. */
    List<Meter> meters(String id) {
        return meters.stream()
                .filter(meter -> id.isEmpty() || meter.id().equals(id))
                .toList();
    }

    List<String> meterIds() {
        return meters.stream().map(Meter::id).toList();
    }

    Optional<Objection> toSource(String id) {
        if (!sources.contains(id)) {
            return Objection.of("the site has no source " + quote(id) + ".", Wording.suggest(id, sources));
        }
        return hydraulics
                .map(HydraulicFile::model)
                .filter(model -> model.hydraulics().nodes().stream()
                        .noneMatch(node -> node instanceof HydraulicNode.Reservoir && id.equals("source-" + node.id())))
                .map(model -> new Objection(
                        "the model has no reservoir for " + quote(id) + ".",
                        "Name the source \"source-\" and an id from the model's [RESERVOIRS] section."));
    }

    Optional<Objection> toStopping(String link) {
        if (!links.containsKey(link)) {
            return Objection.of("the site has no link " + quote(link) + ".", Wording.suggest(link, stoppableLinks()));
        }
        if (!requireNonNull(links.get(link)).actuator().allows(0)) {
            return Objection.of("the limits of " + quote(link) + " do not let it stop.", "Let its flow be 0.");
        }
        return hydraulics.isEmpty() || requireNonNull(links.get(link)).onOff().isPresent()
                ? Optional.empty()
                : Objection.of(quote(link) + " is not steered, so no plan can stop it.", "Give it onOff.");
    }

    Optional<Objection> toTank(String id) {
        if (!gauges(id).isEmpty()) {
            return Optional.empty();
        }
        return tanks.values().stream()
                .filter(tank -> tank.sensor().parts().stream()
                        .anyMatch(part -> idOf(part).equals(id)))
                .findFirst()
                .map(whole -> new Objection(
                        quote(id) + " is a part of " + quote(whole.id())
                                + ", which is planned as one without a hydraulic model.",
                        "Name the whole, or make the part a tank of its own."))
                .or(() -> Objection.of("the site has no tank " + quote(id) + ".", Wording.suggest(id, tankIds())));
    }

    Optional<Objection> toOutage(String asset) {
        if (links.containsKey(asset)) {
            return gauges(asset).isEmpty()
                    ? toStopping(asset)
                    : Objection.of(quote(asset) + " is both a link and a tank.", "Rename one of them.");
        }
        boolean isTank = tanks.values().stream()
                .anyMatch(tank -> tank.id().equals(asset)
                        || tank.sensor().parts().stream()
                                .anyMatch(part -> idOf(part).equals(asset)));
        return isTank
                ? toTank(asset)
                : Objection.of(
                        "the site has no link or tank " + quote(asset) + ".", Wording.suggest(asset, outageAssets()));
    }

    List<String> outageAssets() {
        return Stream.concat(stoppableLinks().stream(), tankIds().stream()).toList();
    }

    /** An empty id stands for the whole site. */
    Optional<Objection> toPowerLimit(String meter) {
        if (meters.isEmpty()) {
            return Objection.of("no link of the site draws power.", "Give each pump its kwhPerM3.");
        }
        return meters(meter).isEmpty()
                ? Objection.of("the site has no meter " + quote(meter) + ".", Wording.suggest(meter, meterIds()))
                : Optional.empty();
    }

    record Objection(String cause, String remedy) {
        static Optional<Objection> of(String cause, String remedy) {
            return Optional.of(new Objection(cause, remedy));
        }
    }
}
