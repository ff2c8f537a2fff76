package io.headgate.connectors;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.apache.kafka.common.config.ConfigException;

/** Refuses a key that neither a connector nor Kafka Connect knows, since a misspelt one would silently do nothing. */
final class KnownKeys {
    private static final Set<String> OF_CONNECT = Set.of(
            "name",
            "connector.class",
            "connector.plugin.version",
            "tasks.max",
            "tasks.max.enforce",
            "task.class",
            "key.converter",
            "value.converter",
            "header.converter",
            "transforms",
            "predicates",
            "topics",
            "topics.regex",
            "config.action.reload",
            "config.providers",
            "exactly.once.support",
            "transaction.boundary",
            "offsets.storage.topic",
            "kafka.bootstrap.servers");

    /** What follows these belongs to a plugin or a client, or differs between versions and vendors of Connect. */
    private static final List<String> OPEN_PREFIXES = List.of(
            "kafka.",
            "key.converter.",
            "value.converter.",
            "header.converter.",
            "transforms.",
            "predicates.",
            "errors.",
            "producer.override.",
            "consumer.override.",
            "admin.override.",
            "topic.creation.",
            "transaction.boundary.",
            "config.providers.",
            "confluent.");

    private static final int LONGEST_COMPARED = 200;

    private KnownKeys() {}

    /** Returns the settings as they are. It passes over the keys of tags. */
    static Map<String, String> checked(Map<String, String> given, Set<String> own) {
        Set<String> known = new TreeSet<>(own);
        known.addAll(OF_CONNECT);
        for (String key : new TreeSet<>(given.keySet())) {
            if (!known.contains(key)
                    && !key.equals(PlantSettings.PROTOCOL)
                    && !key.startsWith("tag.")
                    && OPEN_PREFIXES.stream().noneMatch(key::startsWith)) {
                throw new ConfigException(key + " is not known. "
                        + suggestion(key, known).orElse("Remove it. docs/connectors.md lists the keys."));
            }
        }
        return given;
    }

    /** What to do about a key that starts with {@code tag.} and has none of these endings. */
    static String remedyForTag(String key, Collection<String> endings) {
        String start = key.substring(0, key.lastIndexOf('.') + 1);
        String ending = key.substring(start.length());
        return nearest(ending, endings)
                .filter(any -> !start.equals("tag."))
                .map(meant -> "Did you mean " + start + meant + "?")
                .orElse("Write tag.NAME.KEY, where KEY is one of " + String.join(", ", new TreeSet<>(endings)) + ".");
    }

    private static Optional<String> suggestion(String key, Collection<String> known) {
        return nearest(key, known).map(meant -> "Did you mean " + meant + "?");
    }

    private static Optional<String> nearest(String wrong, Collection<String> known) {
        String typed = wrong.substring(0, Math.min(wrong.length(), LONGEST_COMPARED));
        return known.stream()
                .sorted()
                .min(Comparator.comparingInt(name -> edits(typed, name)))
                .filter(name -> edits(typed, name) <= Math.max(2, name.length() / 3));
    }

    /** Levenshtein distance, ignoring case. */
    private static int edits(String from, String to) {
        int[] row = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 0; i < from.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 0; j < to.length(); j++) {
                int replace = diagonal + (from.regionMatches(true, i, to, j, 1) ? 0 : 1);
                diagonal = row[j + 1];
                row[j + 1] = Math.min(replace, Math.min(row[j], diagonal) + 1);
            }
        }
        return row[to.length()];
    }
}
