package io.headgate.app.site.state;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/**
 * A transition in the making: reads see the state with the changes so far, and the state itself is left alone.
 *
 * <p>A site's state is many small named parts, not one record, so that a reading rewrites one tag and no part can
 * outgrow a Kafka record.
 */
public final class StateTransaction {
    private final Map<String, SpecificRecord> state;
    private final SortedMap<String, Optional<SpecificRecord>> changes = new TreeMap<>();
    private final List<SpecificRecord> outputs = new ArrayList<>();
    private final List<RuntimeException> faults = new ArrayList<>();

    private final boolean inClosedLoopBacktest;

    public StateTransaction(Map<String, SpecificRecord> state) {
        this(state, false);
    }

    public StateTransaction(Map<String, SpecificRecord> state, boolean inClosedLoopBacktest) {
        this.state = state;
        this.inClosedLoopBacktest = inClosedLoopBacktest;
    }

    public boolean isInClosedLoopBacktest() {
        return inClosedLoopBacktest;
    }

    public <T extends SpecificRecord> Optional<T> load(String key, Class<T> type) {
        Optional<SpecificRecord> changed = changes.get(key);
        return (changed != null ? changed : Optional.ofNullable(state.get(key))).map(type::cast);
    }

    public void save(String key, SpecificRecord part) {
        changes.put(key, Optional.of(part));
    }

    public void delete(String key) {
        if (state.containsKey(key)) {
            changes.put(key, Optional.empty());
        } else {
            changes.remove(key);
        }
    }

    public void deleteIf(Predicate<String> unwanted) {
        Stream.concat(state.keySet().stream(), changes.keySet().stream())
                .filter(unwanted)
                .toList()
                .forEach(this::delete);
    }

    public void keepOnly(String prefix, Collection<String> ids) {
        deleteIf(key -> key.startsWith(prefix) && !ids.contains(key.substring(prefix.length())));
    }

    public void publish(SpecificRecord output) {
        outputs.add(output);
    }

    /** Does some work. If it throws, what it saved and published is undone, and {@code recovery} gives the result. */
    public <T> T attempt(Supplier<T> work, Function<RuntimeException, T> recovery) {
        SortedMap<String, Optional<SpecificRecord>> changesBefore = new TreeMap<>(changes);
        int outputsBefore = outputs.size();
        try {
            return work.get();
        } catch (RuntimeException fault) {
            changes.clear();
            changes.putAll(changesBefore);
            outputs.subList(outputsBefore, outputs.size()).clear();
            faults.add(fault);
            return recovery.apply(fault);
        }
    }

    public Transition finish() {
        return new Transition(changes, outputs, faults);
    }
}
