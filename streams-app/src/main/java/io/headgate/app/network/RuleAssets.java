package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.site.layout.Sensor;
import io.headgate.solvers.Wording;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** What a site's rules and commands can name. Each check gives a cause and its remedy, or nothing. */
record RuleAssets(Map<String, TankAsset> tanks, Map<String, LinkAsset> links, List<String> meters, boolean hydraulic) {
    /** The gauges of the tanks that a plan keeps apart and that this id stands for: with a model, a tank's parts. */
    List<Sensor> gauges(String id) {
        return tanks.values().stream()
                .flatMap(tank -> (hydraulic ? tank.sensor().instruments() : List.of(tank.sensor()))
                        .stream()
                                .filter(gauge ->
                                        tank.id().equals(id) || idOf(gauge).equals(id)))
                .toList();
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
                .filter(link ->
                        link.actuator().allows(0) && (!hydraulic || link.onOff().isPresent()))
                .map(LinkAsset::id)
                .toList();
    }

    /** The links that draw power behind a meter, or at the whole site if it is empty. */
    List<String> poweredLinks() {
        return links.values().stream()
                .filter(link -> link.link().kwhPerM3() != 0)
                .map(LinkAsset::id)
                .toList();
    }

    Optional<Objection> toStopping(String link) {
        if (!links.containsKey(link)) {
            return Objection.of("the site has no link " + quote(link) + ".", Wording.suggest(link, stoppableLinks()));
        }
        if (!requireNonNull(links.get(link)).actuator().allows(0)) {
            return Objection.of("the limits of " + quote(link) + " do not let it stop.", "Let its flow be 0.");
        }
        return stoppableLinks().contains(link)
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
        if (poweredLinks().isEmpty()) {
            return Objection.of("no link of the site draws power.", "Give each pump its kwhPerM3.");
        }
        return meter.isEmpty() || meters.contains(meter)
                ? Optional.empty()
                : Objection.of(
                        "the site has no meter " + quote(meter) + ".",
                        meters.isEmpty() ? "Name none, for the whole site." : Wording.suggest(meter, meters));
    }

    record Objection(String cause, String remedy) {
        static Optional<Objection> of(String cause, String remedy) {
            return Optional.of(new Objection(cause, remedy));
        }
    }
}
