package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.stored.TagState;
import io.headgate.app.stored.UnavailableLinks;
import io.headgate.schemas.Severity;
import io.headgate.solvers.network.Network;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The links that the site cannot steer now, because they have tripped or are switched to local. */
record Availability(NetworkFile file, SiteContext context) {
    private static final String PART = "unavailable";

    /** A link is planned with again once its contacts have been steady for this long, so that one which bounces moves no other pump. */
    private static final Duration STEADY = Duration.ofMinutes(1);

    /** A link in local whose meter shows less than this share of its maxFlow is standing. */
    private static final double TRICKLE = 0.1;

    /** By link: the flow that plans must assume for it. */
    Map<String, Double> flows() {
        Map<String, Double> flows = new TreeMap<>();
        for (LinkAsset link : file.links().values()) {
            if (isTripped(link)) {
                flows.put(
                        link.id(),
                        Math.max(link.link().minFlow(), Math.min(link.link().maxFlow(), 0)));
            } else if (isLocal(link)) {
                flows.put(link.id(), flowInLocal(link));
            }
        }
        return flows;
    }

    private boolean isTripped(LinkAsset link) {
        return shows(link.contacts().fault(), 1, link);
    }

    private boolean isLocal(LinkAsset link) {
        return shows(link.contacts().remote(), 0, link) || shows(link.contacts().local(), 1, link);
    }

    /** A contact keeps its last known state, however old. */
    private boolean shows(Optional<Sensor> contact, double state, LinkAsset link) {
        return contact.flatMap(sensor -> context.reading(sensor.tag()))
                .filter(reading -> reading.getValue() == state
                        || (planned().containsKey(link.id())
                                && reading.getChangedAt().plus(STEADY).isAfter(context.time())))
                .isPresent();
    }

    /** Whoever has it in local is taken to leave it as it is. */
    private double flowInLocal(LinkAsset asset) {
        Network.Link link = asset.link();
        double shown = asset.contacts()
                .run()
                .flatMap(run -> context.reading(run.tag()))
                .filter(run -> run.getValue() == 0 || asset.onOff().isPresent())
                .map(run -> run.getValue() * link.maxFlow())
                .or(() -> context.reading(asset.sensor().tag()).map(TagState::getValue))
                .orElse(0.0);
        double flow = asset.onOff().isPresent() ? (shown > TRICKLE * link.maxFlow() ? link.maxFlow() : 0) : shown;
        return Math.max(link.minFlow(), Math.min(link.maxFlow(), flow));
    }

    /** The flows that the latest request assumed. */
    Map<String, Double> planned() {
        return context.load(PART, UnavailableLinks.class)
                .map(UnavailableLinks::getFlows)
                .orElse(Map.of());
    }

    /** Whether a link has tripped, gone to local, come back, or been started or stopped in local since the latest request. */
    boolean hasChanged() {
        Map<String, Double> now = flows();
        Map<String, Double> planned = planned();
        return !now.keySet().equals(planned.keySet())
                || now.entrySet().stream()
                        .anyMatch(link -> Math.abs(link.getValue() - requireNonNull(planned.get(link.getKey())))
                                > TRICKLE
                                        * requireNonNull(file.links().get(link.getKey()))
                                                .link()
                                                .maxFlow());
    }

    /** Fixes the flows for the request that is being made, and raises or clears the alerts. */
    void note() {
        Map<String, Double> flows = flows();
        for (LinkAsset link : file.links().values()) {
            context.alerts()
                    .set(
                            isTripped(link),
                            "tripped",
                            link.id(),
                            Severity.WARNING,
                            () -> "Link " + quote(link.id())
                                    + " has tripped. Plans do without it until its fault clears.");
            context.alerts()
                    .set(
                            isLocal(link),
                            "in-local",
                            link.id(),
                            Severity.WARNING,
                            () -> "Link " + quote(link.id())
                                    + " is in local. Plans take it to stay as it is until it is in remote again.");
        }
        if (!flows.equals(planned())) {
            context.save(PART, new UnavailableLinks(flows));
        }
    }
}
