package io.headgate.app.stream;

import io.headgate.app.kafka.Cluster;
import io.headgate.app.site.loop.SiteController;
import io.headgate.app.site.state.Transition;
import io.headgate.solvers.Wording;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;

/**
 * A task's state, decoded, with every change written through to its store. Streams makes a new processor, and so a new
 * one of these, whenever it rolls a store back.
 */
final class SiteStore {
    static final String NAME = "site-state";

    /** No id holds a control character. */
    private static final String SEPARATOR = "\n";

    private final KeyValueStore<String, byte[]> store;
    private final Map<String, Map<String, SpecificRecord>> states = new LinkedHashMap<>();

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

    /** Encodes the changes now, and returns the step that applies them. Nothing is applied if any cannot be stored. */
    Runnable prepare(String site, Map<String, Optional<SpecificRecord>> changes) {
        Map<String, Optional<byte[]>> encoded = new TreeMap<>();
        changes.forEach((part, value) -> encoded.put(part, value.map(StoredFormat::encode)));
        encoded.forEach((part, bytes) -> {
            if (bytes.filter(value -> value.length > Cluster.MAX_VALUE_BYTES).isPresent()) {
                throw new IllegalStateException(
                        "the state part " + Wording.quote(part) + " would not fit a Kafka record");
            }
        });
        return () -> {
            encoded.forEach((part, bytes) -> store.put(site + SEPARATOR + part, bytes.orElse(null)));
            if (!changes.isEmpty()) {
                Transition.apply(changes, states.computeIfAbsent(site, id -> new HashMap<>()));
            }
        };
    }
}
