package io.headgate.app.site.actuate;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.ConnectorFit;
import io.headgate.app.site.layout.SiteLayout;
import io.headgate.app.site.state.Alerts;
import io.headgate.app.site.state.Moment;
import io.headgate.app.site.state.StateTransaction;
import io.headgate.app.stored.Issued;
import io.headgate.app.stored.LinkState;
import io.headgate.app.stored.LinkStates;
import io.headgate.schemas.Control;
import io.headgate.schemas.LinkReport;
import io.headgate.schemas.LinkRole;
import io.headgate.schemas.LinkStatus;
import io.headgate.schemas.LinkTag;
import io.headgate.schemas.Severity;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What a site's connectors report of their links, and so who has the plant. Its times are on the wall clock. */
public final class PlantLinks {
    private static final String PART = "links";
    private static final LinkStates NONE = new LinkStates(Map.of(), Control.UNKNOWN.name());
    private static final String SINK_DOWN = "sink-down";
    private static final String LINK_DOWN = "link-down";
    private static final String LINK_WARNING = "link-warning";

    /** Far more connectors than a site has, so that a wrong producer cannot grow the state. */
    private static final int MOST_LINKS = 50;

    private static final int LONGEST_PROBLEM = 500;

    /** A link is silent once it has missed this many reports. */
    private static final int MISSED_REPORTS = 4;

    /** No link may promise to report less often than this. */
    private static final int LONGEST_PERIOD_SECONDS = 300;

    /** A sink gets this long to confirm new set-points, and a link must be well for this long before it counts as up again. */
    private static final Duration SETTLING = Duration.ofSeconds(20);

    private final Moment moment;
    private final SiteLayout site;
    private final StateTransaction transaction;
    private final Instant wall;
    private final boolean simulated;

    /** Who has the plant, and a sentence that says so with the cause. */
    public record Holder(Control control, String reason) {}

    /** A {@code simulated} plant takes its set-points from the topic, and needs no sink. */
    public PlantLinks(Moment moment, SiteLayout site, Instant wall, boolean simulated) {
        this.moment = moment;
        this.site = site;
        this.wall = wall;
        this.simulated = simulated;
        transaction = moment.transaction();
    }

    private static LinkStates states(StateTransaction transaction) {
        return transaction.load(PART, LinkStates.class).orElse(NONE);
    }

    /** Whether set-points reach the plant, as far as the site knows. */
    public static boolean reachThePlant(StateTransaction transaction) {
        return Operators.state(transaction).getAutomatic()
                && SetPoints.issued(transaction)
                        .map(issued -> issued.getHandedBack().isEmpty())
                        .orElse(true)
                && !states(transaction).getControl().equals(Control.LINK_DOWN.name());
    }

    public void accept(LinkReport report) {
        String name = Alerts.cut(Text.tidy(report.getLink()), Node.LONGEST_ID);
        Map<String, LinkState> links = new TreeMap<>(states(transaction).getLinks());
        LinkState before = links.get(name);
        if (before == null && links.size() >= MOST_LINKS) {
            return;
        }
        boolean sink = report.getRole() == LinkRole.SINK;
        List<String> assets = site.actuators().stream()
                .map(Actuator::id)
                .filter(id -> sink
                        && report.getTags().stream()
                                .anyMatch(tag -> tag.getName().equals(id)))
                .toList();
        Optional<String> tagFault = report.getTags().stream()
                .flatMap(tag -> faultOf(report.getRole(), tag).stream())
                .findFirst();
        Instant heldAt = before == null || report.getHolding() || !shouldHold(assets) ? wall : before.getHeldAt();
        String fault = !report.getConnected()
                ? "It cannot reach the plant. " + report.getProblem()
                : tagFault.filter(any -> sink)
                        .orElse(
                                heldAt.plus(SETTLING).isBefore(wall)
                                        ? "It has not confirmed the set-points, and its heartbeat stands. "
                                                + report.getProblem()
                                        : "");
        String warning = Stream.of(
                        Optional.of(report.getProblem()).filter(text -> !text.isEmpty()),
                        tagFault,
                        report.getTags().stream()
                                .filter(tag -> sink)
                                .flatMap(tag -> ConnectorFit.narrowRange(site, tag).stream())
                                .findFirst())
                .flatMap(Optional::stream)
                .findFirst()
                .orElse("");
        boolean wasDown = before != null && !downFor(before).isEmpty();
        LinkState state = new LinkState(
                sink,
                wall,
                Math.max(1, Math.min(LONGEST_PERIOD_SECONDS, report.getPeriodSeconds())),
                assets,
                report.getHolding(),
                heldAt,
                Alerts.cut(fault.strip(), LONGEST_PROBLEM),
                Alerts.cut(warning, LONGEST_PROBLEM),
                wasDown ? wall : before == null ? Moment.NEVER : before.getDownAt());
        // A sink that comes under a new name takes the place of a silent one for the same actuators.
        links.entrySet().stream()
                .filter(other -> !assets.isEmpty()
                        && !other.getKey().equals(name)
                        && other.getValue().getSink()
                        && isSilent(other.getValue())
                        && assets.containsAll(other.getValue().getAssets()))
                .map(Map.Entry::getKey)
                .toList()
                .forEach(replaced -> forget(links, replaced));
        links.put(name, state);
        transaction.save(PART, new LinkStates(links, states(transaction).getControl()));
        watch();
    }

    private Optional<String> faultOf(LinkRole role, LinkTag tag) {
        // A sink misses the set-point of an actuator that was handed back, and is not to blame for it.
        boolean handedBack = current()
                .filter(issued -> issued.getHandedBack().contains(tag.getName()))
                .isPresent();
        return ConnectorFit.fault(site, role, tag)
                .or(() -> Optional.of(tag.getProblem())
                        .filter(text -> !text.isEmpty() && !(role == LinkRole.SINK && handedBack))
                        .map(text -> "Tag " + quote(tag.getName()) + ": " + text));
    }

    private boolean shouldHold(List<String> assets) {
        return !assets.isEmpty()
                && Operators.state(transaction).getAutomatic()
                && current()
                        .filter(issued -> Collections.disjoint(issued.getHandedBack(), assets))
                        .isPresent();
    }

    private Optional<Issued> current() {
        return SetPoints.issued(transaction)
                .filter(issued -> issued.getValidUntil().isAfter(moment.time()));
    }

    private boolean isSilent(LinkState link) {
        return link.getHeardAt()
                .plusSeconds((long) MISSED_REPORTS * link.getPeriodSeconds())
                .isBefore(wall);
    }

    /** Why a link is down now, or nothing. */
    private String downFor(LinkState link) {
        return isSilent(link)
                ? "It has not reported since " + link.getHeardAt()
                        + ". Start it again, with --connector or in its worker."
                        + " If it is gone for good, edit the site file, which makes the site forget it."
                : link.getFault();
    }

    /** Why a link does not yet count as up, or nothing. */
    private String troubleOf(LinkState link) {
        String down = downFor(link);
        return down.isEmpty() && link.getDownAt().plus(SETTLING).isAfter(wall)
                ? "It was down a moment ago, and is being watched."
                : down;
    }

    /** A changed site file is the way to say that a connector is gone for good. */
    public void forgetSilent() {
        Map<String, LinkState> links = new TreeMap<>(states(transaction).getLinks());
        if (links.values().removeIf(this::isSilent)) {
            transaction.save(PART, new LinkStates(links, states(transaction).getControl()));
        }
    }

    private void forget(Map<String, LinkState> links, String name) {
        links.remove(name);
        Stream.of(SINK_DOWN, LINK_DOWN, LINK_WARNING)
                .forEach(code -> moment.alerts().clear(code, name));
    }

    /** Raises and clears the alerts on the links, and notes each change in who has the plant. */
    public void watch() {
        LinkStates states = states(transaction);
        boolean automatic = Operators.state(transaction).getAutomatic();
        Alerts alerts = moment.alerts();
        states.getLinks().forEach((name, link) -> {
            String trouble = troubleOf(link);
            boolean critical = link.getSink() && automatic;
            String subject = "The " + (link.getSink() ? "sink " : "source ") + quote(name);
            alerts.set(
                    !trouble.isEmpty() && critical,
                    SINK_DOWN,
                    name,
                    Severity.CRITICAL,
                    () -> subject + " is down, so the PLC should have the plant. " + trouble);
            alerts.set(
                    !trouble.isEmpty() && !critical,
                    LINK_DOWN,
                    name,
                    Severity.WARNING,
                    () -> subject + " is down. " + trouble);
            alerts.set(
                    trouble.isEmpty() && !link.getWarning().isEmpty(),
                    LINK_WARNING,
                    name,
                    Severity.WARNING,
                    () -> subject + " works only in part. " + link.getWarning());
        });
        alerts.set(
                automatic
                        && !simulated
                        && site.settings().expectsSink()
                        && sinks().findAny().isEmpty(),
                "no-sink",
                "",
                Severity.WARNING,
                () ->
                        "The site is automatic, but no sink has reported, so nothing shows that set-points reach the plant."
                                + " Start one with --connector. If a program of your own writes them, set operation.expectSink to false.");
        if (states.getLinks().isEmpty() && states.getControl().equals(Control.UNKNOWN.name())) {
            return;
        }
        Holder holder = holder();
        if (!holder.control.name().equals(states.getControl())) {
            transaction.save(PART, new LinkStates(states.getLinks(), holder.control.name()));
            alerts.notice("control-changed", "", Severity.INFO, holder.reason);
        }
    }

    private Stream<Map.Entry<String, LinkState>> sinks() {
        return new TreeMap<>(states(transaction).getLinks())
                .entrySet().stream().filter(link -> link.getValue().getSink());
    }

    public Holder holder() {
        if (!Operators.state(transaction).getAutomatic()) {
            return new Holder(Control.ADVISING, "Headgate only advises. The PLC has the plant.");
        }
        Issued issued = current().orElse(null);
        if (issued == null || !issued.getHandedBack().isEmpty()) {
            return new Holder(
                    Control.HANDED_BACK,
                    issued == null
                            ? "The PLC has the plant, since no decision is in force."
                            : requireNonNullElse(issued.getFallbackReason(), "The PLC has the plant."));
        }
        Optional<Holder> down = sinks().filter(
                        link -> !troubleOf(link.getValue()).isEmpty())
                .findFirst()
                .map(link -> new Holder(
                        Control.LINK_DOWN,
                        "The PLC should have the plant, since the sink " + quote(link.getKey()) + " is down. "
                                + troubleOf(link.getValue())));
        if (down.isPresent()) {
            return down.get();
        }
        if (sinks().findAny().isEmpty()
                ? !simulated
                : !sinks().allMatch(link -> link.getValue().getHolding())) {
            return new Holder(
                    Control.UNCONFIRMED,
                    "Set-points are automatic, but no sink has confirmed that they reach the plant.");
        }
        return new Holder(
                Control.IN_CONTROL,
                sinks().findAny().isEmpty() ? "Headgate has the simulated plant." : "Headgate has the plant.");
    }

    public List<LinkStatus> statuses() {
        return new TreeMap<>(states(transaction).getLinks())
                .entrySet().stream()
                        .map(named -> {
                            LinkState link = named.getValue();
                            String trouble = troubleOf(link);
                            return new LinkStatus(
                                    named.getKey(),
                                    link.getSink(),
                                    trouble.isEmpty(),
                                    link.getHeardAt(),
                                    trouble.isEmpty() ? link.getWarning() : trouble);
                        })
                        .toList();
    }
}
