package io.headgate.app.site.state;

import static java.util.Objects.requireNonNull;

import io.headgate.app.input.Node;
import io.headgate.app.stored.RaisedAlert;
import io.headgate.app.stored.RaisedAlerts;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.Severity;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/** A site's alerts. A lasting condition is published when it begins and when it ends, not each time it is seen. */
public final class Alerts {
    private static final String PART = "alerts";
    private static final int LONGEST_MESSAGE = 2_000;
    /** So that the alerts of a site with every instrument failed still fit a Kafka record. */
    private static final int LONGEST_KEPT = 600;

    private static final int MOST_IN_FULL = 300;

    private final StateTransaction transaction;
    private final String site;
    private final Instant time;

    public Alerts(StateTransaction transaction, String site, Instant time) {
        this.transaction = transaction;
        this.site = site;
        this.time = time;
    }

    /** The subject must come from the site file, so that the set of active alerts stays bounded. */
    public void raise(String code, String subject, Severity severity, String message) {
        if (!isRaised(code, subject)) {
            raiseAgain(code, subject, severity, message);
        }
    }

    /** Raises or clears a condition, by whether it holds. */
    public void set(boolean holds, String code, String subject, Severity severity, Supplier<String> message) {
        if (holds) {
            raise(code, subject, severity, message.get());
        } else {
            clear(code, subject);
        }
    }

    public boolean isRaised(String code, String subject) {
        return raised().containsKey(code + "/" + subject);
    }

    /** Publishes even if the condition is already raised, in which case it keeps its start and its acknowledgement. */
    public void raiseAgain(String code, String subject, Severity severity, String message) {
        Map<String, RaisedAlert> after = new TreeMap<>(raised());
        after.merge(
                code + "/" + subject,
                new RaisedAlert(
                        code,
                        subject,
                        severity.name(),
                        time,
                        cut(message, after.size() < MOST_IN_FULL ? LONGEST_KEPT : 3),
                        null),
                (before, now) -> RaisedAlert.newBuilder(before)
                        .setMessage(now.getMessage())
                        .build());
        transaction.save(PART, new RaisedAlerts(after));
        publish(code, subject, severity, AlertState.RAISED, message);
    }

    /** Returns false if no such condition is raised. */
    public boolean acknowledge(String code, String subject, String operator) {
        Map<String, RaisedAlert> after = new TreeMap<>(raised());
        boolean found = after.computeIfPresent(
                        code + "/" + subject,
                        (key, alert) -> RaisedAlert.newBuilder(alert)
                                .setAcknowledgedBy(cut(operator, Node.LONGEST_ID))
                                .build())
                != null;
        transaction.save(PART, new RaisedAlerts(after));
        return found;
    }

    public void clear(String code, String subject) {
        if (isRaised(code, subject)) {
            Map<String, RaisedAlert> after = new TreeMap<>(raised());
            RaisedAlert alert = requireNonNull(after.remove(code + "/" + subject));
            transaction.save(PART, new RaisedAlerts(after));
            publish(code, subject, Severity.valueOf(alert.getSeverity()), AlertState.CLEARED, "No longer the case.");
        }
    }

    public void clearAllBut(String keptCode) {
        active().stream()
                .filter(alert -> !alert.getCode().equals(keptCode))
                .forEach(alert -> clear(alert.getCode(), alert.getSubject()));
    }

    public List<RaisedAlert> active() {
        return List.copyOf(new TreeMap<>(raised()).values());
    }

    public void notice(String code, String subject, Severity severity, String message) {
        publish(code, subject, severity, AlertState.NOTICE, message);
    }

    private Map<String, RaisedAlert> raised() {
        return transaction
                .load(PART, RaisedAlerts.class)
                .map(RaisedAlerts::getAlerts)
                .orElse(Map.of());
    }

    private void publish(String code, String subject, Severity severity, AlertState state, String message) {
        transaction.publish(new Alert(
                site, time, code, cut(subject, Node.LONGEST_ID), severity, state, cut(message, LONGEST_MESSAGE)));
    }

    public static String cut(String text, int longest) {
        return text.length() <= longest ? text : text.substring(0, longest - 3) + "...";
    }
}
