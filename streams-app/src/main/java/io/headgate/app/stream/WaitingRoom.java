package io.headgate.app.stream;

import static java.util.Objects.requireNonNull;

import io.headgate.app.stored.SiteEvent;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Holds events for sites that are not defined yet. A site's file and its first readings travel on different topics, so
 * either may arrive first. The events are kept in the store, under an id that no site can have.
 */
final class WaitingRoom {
    private static final String OWNER = "";
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final int MAX_EVENTS = 10_000;
    private static final long MAX_BYTES = 32 << 20;

    private final SiteStore store;

    /** By a key that starts with the time of entry, oldest first. */
    private final NavigableMap<String, SiteEvent> events = new TreeMap<>();

    private long bytes;
    private long sequence;

    WaitingRoom(SiteStore store) {
        this.store = store;
        store.stateOf(OWNER).forEach((key, event) -> remember(key, (SiteEvent) event));
    }

    /** Returns false if there is no room. */
    boolean admit(SiteEvent event, Instant wall) {
        if (events.size() >= MAX_EVENTS || bytes + size(event) > MAX_BYTES) {
            return false;
        }
        String key = keyAt(wall) + String.format(Locale.ROOT, "/%019d", sequence++);
        store.prepare(OWNER, Map.of(key, Optional.of(event))).run();
        remember(key, event);
        return true;
    }

    List<SiteEvent> takeFor(String site) {
        return take(events.entrySet().stream()
                .filter(entry -> entry.getValue().getSite().equals(site))
                .map(Map.Entry::getKey)
                .toList());
    }

    List<SiteEvent> takeExpired(Instant wall) {
        return take(List.copyOf(events.headMap(keyAt(wall.minus(PATIENCE))).keySet()));
    }

    private List<SiteEvent> take(List<String> keys) {
        List<SiteEvent> taken = new ArrayList<>();
        for (String key : keys) {
            SiteEvent event = requireNonNull(events.remove(key));
            bytes -= size(event);
            store.prepare(OWNER, Map.of(key, Optional.empty())).run();
            taken.add(event);
        }
        return taken;
    }

    private void remember(String key, SiteEvent event) {
        events.put(key, event);
        bytes += size(event);
    }

    private static String keyAt(Instant wall) {
        return String.format(Locale.ROOT, "%019d", wall.toEpochMilli());
    }

    private static int size(SiteEvent event) {
        return event.getPayload() == null ? 0 : event.getPayload().remaining();
    }
}
