package io.headgate.app.epanet;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/** Keeps the last few results of a costly function that has no side effects. Two threads may both work out a new one. */
final class Recent<K, V> {
    private final int capacity;
    private final Map<K, V> results = new LinkedHashMap<>(16, 0.75f, true);

    Recent(int capacity) {
        this.capacity = capacity;
    }

    V get(K key, Supplier<V> function) {
        V result;
        synchronized (results) {
            result = results.get(key);
        }
        if (result == null) {
            result = function.get();
            synchronized (results) {
                results.put(key, result);
                if (results.size() > capacity) {
                    results.remove(results.keySet().iterator().next());
                }
            }
        }
        return result;
    }
}
