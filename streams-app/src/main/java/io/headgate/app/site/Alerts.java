package io.headgate.app.site;

import io.headgate.app.input.Node;
import io.headgate.app.stored.ActiveAlerts;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.Severity;
import java.time.Instant;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;

/** A site's alerts. A lasting condition is published when it begins and when it ends, not each time it is seen. */
public final class Alerts {
    private static final String PART = "alerts";
    private static final int LONGEST_MESSAGE = 2_000;

    private final Draft draft;
    private final String site;
    private final Instant time;

    Alerts(Draft draft, String site, Instant time) {
        this.draft = draft;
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

    boolean isRaised(String code, String subject) {
        return active().containsKey(code + "/" + subject);
    }

    /** Publishes even if the condition is already raised. */
    void raiseAgain(String code, String subject, Severity severity, String message) {
        Map<String, String> after = new TreeMap<>(active());
        after.put(code + "/" + subject, severity.name());
        draft.save(PART, new ActiveAlerts(after));
        publish(code, subject, severity, AlertState.RAISED, message);
    }

    public void clear(String code, String subject) {
        String severity = active().get(code + "/" + subject);
        if (severity != null) {
            Map<String, String> after = new TreeMap<>(active());
            after.remove(code + "/" + subject);
            draft.save(PART, new ActiveAlerts(after));
            publish(code, subject, Severity.valueOf(severity), AlertState.CLEARED, "No longer the case.");
        }
    }

    void clearAllBut(String keptCode) {
        for (String key : new TreeSet<>(active().keySet())) {
            String[] codeAndSubject = key.split("/", 2);
            if (!codeAndSubject[0].equals(keptCode)) {
                clear(codeAndSubject[0], codeAndSubject[1]);
            }
        }
    }

    public void notice(String code, String subject, Severity severity, String message) {
        publish(code, subject, severity, AlertState.NOTICE, message);
    }

    private Map<String, String> active() {
        return draft.load(PART, ActiveAlerts.class)
                .map(ActiveAlerts::getSeverities)
                .orElse(Map.of());
    }

    private void publish(String code, String subject, Severity severity, AlertState state, String message) {
        draft.publish(new Alert(
                site, time, code, cut(subject, Node.LONGEST_ID), severity, state, cut(message, LONGEST_MESSAGE)));
    }

    static String cut(String text, int longest) {
        return text.length() <= longest ? text : text.substring(0, longest - 3) + "...";
    }
}
