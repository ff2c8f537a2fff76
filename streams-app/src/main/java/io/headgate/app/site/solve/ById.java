package io.headgate.app.site.solve;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/** Converts between the solvers' arrays, which follow the order of the assets, and the maps by id of cases and answers. */
public final class ById {
    private ById() {}

    /** Gives each id the value at its index, and keeps their order. */
    public static <T> Map<String, T> of(List<String> ids, IntFunction<T> valueAt) {
        Map<String, T> values = new LinkedHashMap<>();
        for (int index = 0; index < ids.size(); index++) {
            values.put(ids.get(index), valueAt.apply(index));
        }
        return values;
    }

    /** The value of each id, which the map must hold. */
    public static double[] inOrder(List<String> ids, Map<String, Double> values) {
        return ids.stream()
                .mapToDouble(id -> requireNonNull(values.get(id), id))
                .toArray();
    }

    /** Turns the lists of stored state into a case's series. */
    public static Map<String, double[]> series(Map<String, List<Double>> lists) {
        Map<String, double[]> series = new LinkedHashMap<>();
        lists.forEach((id, values) ->
                series.put(id, values.stream().mapToDouble(Double::doubleValue).toArray()));
        return series;
    }
}
