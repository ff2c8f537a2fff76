package io.headgate.app.site.state;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import org.apache.avro.specific.SpecificRecord;

/**
 * What one event does to a site.
 *
 * @param changes the parts of the state that differ afterwards; an empty value deletes the part
 * @param outputs records to publish, in order, each on the topic of its type
 * @param faults what a kind's code threw, which was undone, and which the driver should log with its stack
 */
public record Transition(
        SortedMap<String, Optional<SpecificRecord>> changes,
        List<SpecificRecord> outputs,
        List<RuntimeException> faults) {
    public static void apply(Map<String, Optional<SpecificRecord>> changes, Map<String, SpecificRecord> state) {
        changes.forEach((key, part) -> part.ifPresentOrElse(value -> state.put(key, value), () -> state.remove(key)));
    }
}
