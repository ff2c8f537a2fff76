package io.headgate.app.stream;

import io.headgate.app.kafka.Cluster;
import io.headgate.app.site.loop.SiteController;
import io.headgate.app.site.state.Transition;
import io.headgate.app.stored.TagState;
import io.headgate.solvers.Wording;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * A task's state, decoded, with every change written to its store before the next commit. Streams makes a new processor, and so a new
 * one of these, whenever it rolls a store back.
 */
final class SiteStore {
    static final String NAME = "site-state";

    /** No id holds a control character. */
    private static final String SEPARATOR = "\n";

    private final KeyValueStore<String, byte[]> store;
    private final Map<String, Map<String, SpecificRecord>> states = new LinkedHashMap<>();
    private final Map<Place, TagState> unwrittenTags = new LinkedHashMap<>();

    private record Place(String site, String part) {
        String key() {
            return site + SEPARATOR + part;
        }
    }

    SiteStore(KeyValueStore<String, byte[]> store) {
        this.store = store;
        try (KeyValueIterator<String, byte[]> all = store.all()) {
            while (all.hasNext()) {
                KeyValue<String, byte[]> entry = all.next();
                String[] siteAndPart = entry.key.split(SEPARATOR, 2);
                states.computeIfAbsent(siteAndPart[0], site -> new HashMap<>())
                        .put(siteAndPart[1], StoredFormat.decode(entry.value));
            }
        }
    }

    List<String> definedSites() {
        return states.keySet().stream().filter(this::isDefined).toList();
    }

    boolean isDefined(String site) {
        return SiteController.isDefined(stateOf(site));
    }

    Map<String, SpecificRecord> stateOf(String site) {
        return states.getOrDefault(site, Map.of());
    }

    /**
     * Encodes the changes now, and returns the step that applies them. Nothing is applied if any cannot be stored.
     * A tag's state is small and changes with each reading, so it is stored only by {@link #writeTags}.
     */
    Runnable prepare(String site, Map<String, Optional<SpecificRecord>> changes) {
        Map<String, byte[]> encoded = new HashMap<>();
        changes.forEach((part, value) -> {
            if (value.isPresent() && !(value.get() instanceof TagState)) {
                encoded.put(part, encode(part, value.get()));
            }
        });
        return () -> {
            changes.forEach((part, value) -> {
                Place place = new Place(site, part);
                if (value.orElse(null) instanceof TagState tag) {
                    unwrittenTags.put(place, tag);
                } else {
                    unwrittenTags.remove(place);
                    store.put(place.key(), encoded.get(part));
                }
            });
            if (!changes.isEmpty()) {
                Transition.apply(changes, states.computeIfAbsent(site, id -> new HashMap<>()));
            }
        };
    }

    /** Call it before control returns to Streams, which may then commit. */
    void writeTags() {
        unwrittenTags.forEach((place, tag) -> store.put(place.key(), StoredFormat.encode(tag)));
        unwrittenTags.clear();
    }

    private static byte[] encode(String part, SpecificRecord value) {
        byte[] bytes = StoredFormat.encode(value);
        if (bytes.length > Cluster.MAX_VALUE_BYTES) {
            throw new IllegalStateException("the state part " + Wording.quote(part) + " would not fit a Kafka record");
        }
        return bytes;
    }
}
