package io.headgate.app.site.explain;

import io.headgate.app.site.actuate.OperatingRules;
import io.headgate.app.site.actuate.Operators;
import io.headgate.app.site.actuate.PlantLinks;
import io.headgate.app.site.actuate.SetPoints;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SiteLayout;
import io.headgate.app.site.measure.Telemetry;
import io.headgate.app.site.state.Moment;
import io.headgate.app.stored.Issued;
import io.headgate.app.stored.Move;
import io.headgate.app.stored.OperatorOverride;
import io.headgate.app.stored.TagState;
import io.headgate.schemas.ActiveAlert;
import io.headgate.schemas.ActuatorStatus;
import io.headgate.schemas.Mode;
import io.headgate.schemas.QuantityStatus;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteStatus;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Sums up a site's state for operators. */
public final class Statuses {
    private static final int MOST_ALERTS = 200;
    /** A move of less than this share of an actuator's largest planned value is not worth announcing. */
    private static final double SLIGHT_SHARE = 0.02;
    /** Nor is one of less than this share of its upper limit, as when a solver leaves it all but off throughout. */
    private static final double ROUNDING_SHARE = 0.001;

    private Statuses() {}

    public static SiteStatus of(
            SiteContext context,
            SiteLayout site,
            Explainer explainer,
            OperatingRules rules,
            SiteClock clock,
            PlantLinks links) {
        Set<String> idle = rules.idleGauges().stream()
                .filter(gauge -> gauge.time().contains(context.time()))
                .map(gauge -> gauge.sensor().tag())
                .collect(Collectors.toSet());
        PlantLinks.Holder holder = links.holder();
        Optional<Issued> issued = SetPoints.issued(context.transaction());
        Optional<Instant> readAt = site.sensors().stream()
                .filter(Sensor::required)
                .map(sensor -> Telemetry.stateOf(context, sensor.tag()).getTime())
                .min(Comparator.naturalOrder())
                .filter(Moment.NEVER::isBefore);

        return new SiteStatus(
                site.settings().id(),
                site.settings().kind(),
                context.time(),
                clock,
                site.settings().zone().normalized().equals(ZoneOffset.UTC)
                        ? "UTC"
                        : site.settings().zone().getId(),
                site.describe().get(0).replace("; " + site.settings().modeInWords(), "."),
                Operators.state(context.transaction()).getAutomatic() ? Mode.AUTOMATIC : Mode.ADVISORY,
                issued.map(Issued::getDecisionId).orElse(0L),
                issued.map(Issued::getValidFrom).orElse(null),
                issued.map(Issued::getFallbackReason).orElse(null),
                readAt.orElse(null),
                site.actuators().stream().map(actuator -> of(context, actuator)).toList(),
                explainer.watched().stream()
                        .map(watched -> of(context, watched, idle))
                        .toList(),
                context.alerts().active().stream()
                        .map(alert -> new ActiveAlert(
                                alert.getCode(),
                                alert.getSubject(),
                                Severity.valueOf(alert.getSeverity()),
                                alert.getSince(),
                                alert.getMessage(),
                                alert.getAcknowledgedBy()))
                        .sorted(Comparator.comparingInt(
                                alert -> List.of(Severity.CRITICAL, Severity.WARNING, Severity.INFO)
                                        .indexOf(alert.getSeverity())))
                        .limit(MOST_ALERTS)
                        .toList(),
                explainer.orderAssets(),
                holder.control(),
                holder.reason(),
                links.statuses(),
                rules.statuses(),
                rules.outageAssets(),
                rules.powerMeters());
    }

    public static SiteStatus removed(String site, Instant wall) {
        return new SiteStatus(
                site,
                "",
                wall,
                SiteClock.WALL,
                "UTC",
                "",
                Mode.ADVISORY,
                0L,
                null,
                null,
                null,
                List.of(),
                List.of(),
                List.of(),
                List.of());
    }

    private static ActuatorStatus of(SiteContext context, Actuator actuator) {
        Optional<OperatorOverride> held = context.override(actuator.id());
        Optional<Move> next = nextMove(context, actuator);
        return new ActuatorStatus(
                actuator.id(),
                actuator.units().unit(),
                actuator.min(),
                actuator.max(),
                finite(context.setPoint(actuator.id())),
                held.map(OperatorOverride::getUntil).orElse(null),
                held.map(OperatorOverride::getOperator).orElse(""),
                next.map(Move::getTime).orElse(null),
                next.map(Move::getValue).orElse(null));
    }

    /** In a fallback the plan may not be followed, and under an override it is not. */
    private static Optional<Move> nextMove(SiteContext context, Actuator actuator) {
        if (SetPoints.issued(context.transaction())
                .map(Issued::getFallbackReason)
                .isPresent()) {
            return Optional.empty();
        }
        List<Move> moves = SetPoints.plan(context.transaction())
                .map(plan -> plan.getMoves().get(actuator.id()))
                .orElse(List.of());
        double now = context.setPoint(actuator.id());
        double slight = SLIGHT_SHARE
                * moves.stream().mapToDouble(move -> Math.abs(move.getValue())).reduce(Math.abs(now), Math::max);
        double rounding = actuator.hasUpperLimit() ? ROUNDING_SHARE * Math.abs(actuator.max()) : 0;
        Instant free =
                context.override(actuator.id()).map(OperatorOverride::getUntil).orElse(context.time());
        return moves.stream()
                .filter(move -> move.getTime().isAfter(context.time())
                        && !move.getTime().isBefore(free))
                .filter(move -> Math.abs(move.getValue() - now) > Math.max(slight, rounding))
                .findFirst();
    }

    /** What an idle gauge is taken to read is no reading. */
    private static QuantityStatus of(SiteContext context, Explainer.Watched watched, Set<String> idle) {
        Optional<TagState> reading = context.reading(watched.tag()).filter(any -> !idle.contains(watched.tag()));
        return new QuantityStatus(
                watched.asset(),
                watched.quantity(),
                watched.unit(),
                finite(watched.min()),
                finite(watched.max()),
                finite(watched.reserve()),
                reading.map(TagState::getValue).orElse(null),
                reading.map(TagState::getTime).orElse(null));
    }

    private static @Nullable Double finite(double value) {
        return Double.isFinite(value) ? value : null;
    }
}
