package io.headgate.app.epanet;

import io.headgate.solvers.internal.hydraulics.Curve;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A file's patterns and curves. */
final class InpTables {
    private final Map<String, Integer> patternPlaces = new HashMap<>();
    private final List<double[]> patterns = new ArrayList<>(List.of(new double[] {1}));
    private final Map<String, NavigableMap<Double, Double>> curves = new HashMap<>();

    InpTables(InpFile file) {
        Map<String, DoubleStream.Builder> factors = new LinkedHashMap<>();
        for (InpFile.Line line : file.section("PATT")) {
            DoubleStream.Builder pattern = factors.computeIfAbsent(line.word(0), id -> DoubleStream.builder());
            IntStream.rangeClosed(1, line.last()).forEach(column -> pattern.add(line.number(column)));
        }
        factors.forEach((id, pattern) -> {
            double[] given = pattern.build().toArray();
            patternPlaces.put(id, patterns.size());
            patterns.add(given.length == 0 ? new double[] {1} : given);
        });
        file.section("CURV")
                .forEach(line -> curves.computeIfAbsent(line.word(0), id -> new TreeMap<>())
                        .put(line.number(1), line.number(2)));
    }

    List<double[]> patterns() {
        return patterns;
    }

    /** A default pattern need not exist. */
    int patternIfAny(String id) {
        return patternPlaces.getOrDefault(id, HydraulicModel.CONSTANT);
    }

    /** The pattern that a column names, or the {@code usual} one if the line ends before it. */
    int pattern(InpFile.Line line, int column, int usual) {
        if (column <= line.last() && !patternPlaces.containsKey(line.word(column))) {
            throw line.unknown(column, "pattern");
        }
        return patternPlaces.getOrDefault(line.word(column), usual);
    }

    /** In the file's units. */
    Curve curve(InpFile.Line line, int column) {
        NavigableMap<Double, Double> points = curves.get(line.word(column));
        if (points == null) {
            throw line.unknown(column, "curve");
        }
        return new Curve(
                points.keySet().stream().mapToDouble(x -> x).toArray(),
                points.values().stream().mapToDouble(y -> y).toArray());
    }
}
