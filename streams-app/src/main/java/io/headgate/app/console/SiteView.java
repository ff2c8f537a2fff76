package io.headgate.app.console;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.watch.WatchedFolder;
import io.headgate.schemas.ActiveAlert;
import io.headgate.schemas.ActuatorStatus;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.Control;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.OrderAnswer;
import io.headgate.schemas.OrderStatus;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SiteStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.jspecify.annotations.Nullable;

/** What the console remembers of one site, all of it bounded. Its owner guards it. */
final class SiteView {
    private static final int MOST_POINTS = 192;
    private static final int MOST_NUMBERS = 10_000;
    private static final int MOST_ORDERS = 500;
    private static final int MOST_EVENTS = 30;

    /** A site says something each minute, so after this long nothing runs it. */
    private static final Duration SILENCE = Duration.ofMinutes(3);

    private final Deque<Point> history = new ArrayDeque<>();
    private final Deque<KpiReport> reports = new ArrayDeque<>();
    private final Deque<Alert> events = new ArrayDeque<>();
    private final Map<String, OrderAnswer> orders = new LinkedHashMap<>();
    /** By file. A watched folder raises these, so the site's own status does not list them. */
    private final Map<String, ActiveAlert> refusedFiles = new LinkedHashMap<>();

    private @Nullable SiteStatus status;
    private @Nullable Schedule schedule;
    private Instant heardAt = Instant.MIN;

    /** At a decision: the status's quantities and set-points, in its order. */
    private record Point(Instant time, double[] quantities, double[] setPoints) {}

    void take(SpecificRecord record, Instant arrival) {
        if (record instanceof SiteStatus next) {
            take(next);
            heardAt = arrival;
        } else if (record instanceof Schedule next) {
            schedule = next.getDecisionId() > 0 ? next : schedule;
            next.getOrders().forEach(this::take);
        } else if (record instanceof KpiReport report) {
            keep(reports, report, MOST_POINTS);
        } else if (record instanceof Alert alert) {
            keep(events, alert, MOST_EVENTS);
            if (alert.getCode().equals(WatchedFolder.REFUSED)) {
                takeRefusedFile(alert);
            }
        }
    }

    private void takeRefusedFile(Alert alert) {
        refusedFiles.remove(alert.getSubject());
        if (alert.getState() == AlertState.RAISED) {
            refusedFiles.put(
                    alert.getSubject(),
                    new ActiveAlert(
                            alert.getCode(),
                            alert.getSubject(),
                            alert.getSeverity(),
                            alert.getTime(),
                            alert.getMessage(),
                            null));
        }
        if (refusedFiles.size() > MOST_EVENTS) {
            refusedFiles.remove(refusedFiles.keySet().iterator().next());
        }
    }

    private SiteStatus shownStatus() {
        SiteStatus known = status().orElseThrow();
        return refusedFiles.isEmpty()
                ? known
                : SiteStatus.newBuilder(known)
                        .setAlerts(Stream.concat(known.getAlerts().stream(), refusedFiles.values().stream())
                                .sorted(Comparator.comparing(alert -> alert.getSeverity() != Severity.CRITICAL))
                                .toList())
                        .build();
    }

    private void take(SiteStatus next) {
        SiteStatus before = status;
        if (before != null && (!assets(before).equals(assets(next)) || before.getClock() != next.getClock())) {
            history.clear();
        }
        Instant decidedAt = next.getDecidedAt();
        if (decidedAt != null && (before == null || before.getDecisionId() != next.getDecisionId())) {
            history.removeIf(point -> !point.time().isBefore(decidedAt));
            Point point = new Point(
                    decidedAt,
                    next.getQuantities().stream()
                            .mapToDouble(one -> requireNonNullElse(one.getValue(), Double.NaN))
                            .toArray(),
                    next.getActuators().stream()
                            .mapToDouble(one -> requireNonNullElse(one.getValue(), Double.NaN))
                            .toArray());
            keep(
                    history,
                    point,
                    Math.min(
                            MOST_POINTS,
                            2 + MOST_NUMBERS / (1 + point.quantities().length + point.setPoints().length)));
        }
        status = next;
    }

    /** A refused change leaves a confirmed order standing. */
    private void take(OrderAnswer answer) {
        OrderAnswer known = orders.get(answer.getOrderId());
        boolean stands = known != null
                && known.getStatus() == OrderStatus.CONFIRMED
                && answer.getStatus() == OrderStatus.REFUSED;
        orders.put(
                answer.getOrderId(),
                stands
                        ? OrderAnswer.newBuilder(known)
                                .setReason(answer.getReason())
                                .build()
                        : answer);
        if (orders.size() > MOST_ORDERS) {
            orders.remove(orders.keySet().iterator().next());
        }
    }

    private static List<String> assets(SiteStatus status) {
        return Stream.concat(
                        status.getQuantities().stream().map(one -> one.getAsset() + one.getQuantity()),
                        status.getActuators().stream().map(ActuatorStatus::getAsset))
                .toList();
    }

    private static <T> void keep(Deque<T> latest, T added, int most) {
        latest.addLast(added);
        while (latest.size() > most) {
            latest.removeFirst();
        }
    }

    Optional<SiteStatus> status() {
        return Optional.ofNullable(status);
    }

    Optional<Alert> answerTo(String commandId) {
        return events.stream()
                .filter(alert -> alert.getCode().startsWith("command-")
                        && alert.getSubject().equals(commandId))
                .findFirst();
    }

    Map<String, @Nullable Object> overview(Instant now) {
        SiteStatus known = shownStatus();
        Map<String, @Nullable Object> json = new LinkedHashMap<>();
        for (String field : List.of(
                "site",
                "kind",
                "time",
                "timeZone",
                "mode",
                "control",
                "controlReason",
                "decisionId",
                "decidedAt",
                "alerts")) {
            json.put(field, known.get(field));
        }
        json.put("health", health(known, now));
        json.put("headline", Headline.of(known, reports.peekLast()));
        return json;
    }

    Map<String, @Nullable Object> details(Instant now) {
        SiteStatus known = shownStatus();
        Map<String, @Nullable Object> json = new LinkedHashMap<>(Map.of(
                "status",
                known,
                "health",
                health(known, now),
                "orders",
                List.copyOf(orders.values()),
                "kpis",
                List.copyOf(reports),
                "events",
                List.copyOf(events)));
        json.put("schedule", schedule);
        json.put("headline", Headline.of(known, reports.peekLast()));
        json.put(
                "history",
                history.stream()
                        .map(point -> Map.of(
                                "time", point.time(), "quantities", point.quantities(), "setPoints", point.setPoints()))
                        .toList());
        return json;
    }

    private String health(SiteStatus known, Instant now) {
        if (heardAt.plus(SILENCE).isBefore(now)) {
            return "silent";
        }
        if (known.getFallbackReason() != null || known.getDecisionId() == 0) {
            return known.getDecisionId() == 0 ? "waiting" : "fallback";
        }
        List<Severity> raised =
                known.getAlerts().stream().map(ActiveAlert::getSeverity).toList();
        boolean unsure = known.getControl() == Control.HANDED_BACK
                || (known.getControl() == Control.UNCONFIRMED
                        && !known.getLinks().isEmpty());
        return raised.contains(Severity.CRITICAL)
                ? "critical"
                : raised.contains(Severity.WARNING) || unsure ? "warning" : "ok";
    }
}
