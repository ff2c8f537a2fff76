package io.headgate.app.epanet;

import static io.headgate.solvers.Wording.quote;

import io.headgate.solvers.internal.hydraulics.Curve;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the junctions with their demands and emitters, the reservoirs and the tanks. */
final class NodeReader {
    final Names names = new Names("node");
    final List<HydraulicNode> nodes = new ArrayList<>();

    private final InpFile file;
    private final InpUnits units;
    private final InpTables tables;
    private final Consumer<String> notes;

    NodeReader(InpFile file, InpSettings settings, InpTables tables, Consumer<String> notes) {
        this.file = file;
        this.tables = tables;
        this.notes = notes;
        units = settings.units;
        List<InpFile.Line> junctions = file.section("JUNC");
        List<InpFile.Line> storage = Stream.concat(file.section("RESE").stream(), file.section("TANK").stream())
                .toList();
        junctions.forEach(names::define);
        storage.forEach(names::define);
        Map<Integer, List<HydraulicNode.Demand>> demands = demands(junctions);
        Map<Integer, Double> emitters = new HashMap<>();
        double emitterUnit = units.flow() / StrictMath.pow(units.emitterPressure(), settings.options.emitterExponent());
        file.section("EMIT")
                .forEach(line -> emitters.put(names.placeOf(line, 0), line.atLeastZero(1, 0) * emitterUnit));
        for (InpFile.Line line : junctions) {
            nodes.add(new HydraulicNode.Junction(
                    line.word(0),
                    line.number(1, 0) * units.length(),
                    demands.getOrDefault(nodes.size(), List.of()),
                    emitters.getOrDefault(nodes.size(), 0.0)));
        }
        storage.forEach(line -> nodes.add(storage(line)));
    }

    /** A junction's lines under [DEMANDS] replace what its own line gave. */
    private Map<Integer, List<HydraulicNode.Demand>> demands(List<InpFile.Line> junctions) {
        int usual = tables.patternIfAny(
                file.setting("OPTI", "PATT").map(line -> line.word(1)).orElse("1"));
        Predicate<InpFile.Line> multiplies = line -> line.word(0).equalsIgnoreCase("MULTIPLY");
        List<InpFile.Line> listed =
                file.section("DEMA").stream().filter(multiplies.negate()).toList();
        double unit = units.flow()
                * file.setting("OPTI", "DEMA", "MULT")
                        .or(() ->
                                file.section("DEMA").stream().filter(multiplies).findFirst())
                        .map(line -> line.number(line.last()))
                        .orElse(1.0);
        Set<String> replaced = listed.stream().map(line -> line.word(0)).collect(Collectors.toSet());
        Map<Integer, List<HydraulicNode.Demand>> demands = new HashMap<>();
        BiConsumer<InpFile.Line, Integer> add = (line, column) -> {
            HydraulicNode.Demand demand =
                    new HydraulicNode.Demand(line.number(column, 0) * unit, tables.pattern(line, column + 1, usual));
            List<HydraulicNode.Demand> own =
                    demands.computeIfAbsent(names.placeOf(line, 0), node -> new ArrayList<>(1));
            if (demand.baseFlow() != 0) {
                own.add(demand);
            }
        };
        junctions.stream().filter(line -> !replaced.contains(line.word(0))).forEach(line -> add.accept(line, 2));
        listed.forEach(line -> add.accept(line, 1));
        return demands;
    }

    /** In either section, a short line is a reservoir. So is a tank with no diameter and no curve. */
    private HydraulicNode storage(InpFile.Line line) {
        double elevation = line.number(1) * units.length();
        if (line.last() <= 2) {
            return new HydraulicNode.Reservoir(
                    line.word(0), elevation, tables.pattern(line, 2, HydraulicModel.CONSTANT));
        }
        boolean curved = !List.of("", "*").contains(line.word(7));
        if (line.atLeastZero(5) == 0 && !curved) {
            return new HydraulicNode.Reservoir(
                    line.word(0), elevation + line.number(2) * units.length(), HydraulicModel.CONSTANT);
        }
        double low = line.atLeastZero(3);
        double high = line.number(4);
        double area = Math.PI / 4 * line.number(5) * line.number(5);
        double bottom = line.number(6, 0) > 0 ? line.number(6) : area * low;
        double top = high > low ? high : low + 1;
        Curve volumes = curved ? tables.curve(line, 7) : Curve.line(low, bottom, top, bottom + area * (top - low));
        double[] held = volumes.y();
        if (high < low
                || held.length < 2
                || IntStream.range(1, held.length).anyMatch(point -> held[point] <= held[point - 1])) {
            throw line.fault(
                    "tank " + quote(line.word(0))
                            + " does not hold more as it rises from its least to its greatest level.",
                    "Check its levels and its volume curve.");
        }
        double start = Math.max(low, Math.min(high, line.number(2)));
        if (start != line.number(2)) {
            notes.accept("The first level of tank " + line.word(0)
                    + ", which is outside its range. It starts at the nearer end.");
        }
        double metres = units.length();
        return new HydraulicNode.Tank(
                line.word(0),
                elevation,
                start * metres,
                low * metres,
                high * metres,
                volumes.scaled(metres, units.volume()),
                line.starts(8, "YES"));
    }
}
