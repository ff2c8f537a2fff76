package io.headgate.app.epanet;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.headgate.solvers.Wording;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What Headgate needs of an EPANET model, in metres, m³ and m³/h. */
final class Model {
    private static final double FOOT = 0.3048;
    private static final Map<String, Double> US_FLOWS =
            Map.of("CFS", 101.9406477, "GPM", 0.227124707, "MGD", 157.725491, "IMGD", 189.4204167, "AFD", 51.39507656);
    private static final Map<String, Double> SI_FLOWS =
            Map.of("LPS", 3.6, "SI", 3.6, "LPM", 0.06, "MLD", 1000 / 24.0, "CMH", 1.0, "CMD", 1 / 24.0, "CMS", 3600.0);

    final InpFile file;
    /** The size of the file's units of flow, length and pipe diameter. */
    final double flowUnit;

    final double lengthUnit;
    final double diameterUnit;
    /** Every node's height: a junction's ground, a reservoir's surface, or the middle of a tank's range. */
    final Map<String, Double> heights = new LinkedHashMap<>();

    final Map<String, Tank> tanks = new LinkedHashMap<>();
    final Set<String> reservoirs = new LinkedHashSet<>();
    /** By junction, and then by pattern: the base demand. */
    final Map<String, Map<String, Double>> demands = new LinkedHashMap<>();

    private final Map<String, List<Double>> patterns = new HashMap<>();
    private final Map<String, Curve> curves = new HashMap<>();
    private final double startHour;
    private final double patternStep;
    /** The pattern's time at the first midnight's hour 0. */
    private final double patternOffset;

    /** Volume by level. */
    record Tank(String id, double minVolume, double maxVolume, NavigableMap<Double, Double> volumes) {}

    record Curve(NavigableMap<Double, Double> points) {
        double at(double x) {
            Map.Entry<Double, Double> low = requireNonNullElse(points.floorEntry(x), points.firstEntry());
            Map.Entry<Double, Double> high = requireNonNullElse(points.ceilingEntry(x), points.lastEntry());
            return low.getKey().equals(high.getKey())
                    ? low.getValue()
                    : low.getValue()
                            + (x - low.getKey()) * (high.getValue() - low.getValue()) / (high.getKey() - low.getKey());
        }
    }

    Model(InpFile file) {
        this.file = file;
        Optional<InpFile.Line> units =
                file.setting("OPTI", "UNIT").filter(line -> line.words().size() > 1);
        String unit = units.map(line -> line.word(1).toUpperCase(Locale.ROOT)).orElse("GPM");
        boolean metric = SI_FLOWS.containsKey(unit);
        flowUnit = Optional.ofNullable((metric ? SI_FLOWS : US_FLOWS).get(unit))
                .orElseThrow(() -> units.orElseThrow()
                        .fault(Wording.quote(unit) + " is not a unit of flow.", "Use one such as LPS, CMH or GPM."));
        lengthUnit = metric ? 1 : FOOT;
        diameterUnit = metric ? 0.001 : 0.0254;
        patternStep = file.setting("TIME", "PATT", "TIME")
                .map(InpFile.Line::hours)
                .filter(hours -> hours > 0)
                .orElse(1.0);
        startHour = file.setting("TIME", "STAR").map(InpFile.Line::hours).orElse(0.0) % 24;
        patternOffset =
                file.setting("TIME", "PATT", "STAR").map(InpFile.Line::hours).orElse(0.0) - startHour;
        file.section("PATT")
                .forEach(line -> IntStream.range(1, line.words().size())
                        .forEach(i -> patterns.computeIfAbsent(line.word(0), id -> new ArrayList<>())
                                .add(line.number(i))));
        file.section("CURV")
                .forEach(line -> curves.computeIfAbsent(line.word(0), id -> new Curve(new TreeMap<>()))
                        .points()
                        .put(line.number(1), line.number(2)));
        file.section("JUNC").forEach(line -> addNode(line, line.number(1, 0)));
        Stream.concat(file.section("RESE").stream(), file.section("TANK").stream())
                .forEach(this::addStorage);
        readDemands();
    }

    private void addNode(InpFile.Line line, double height) {
        if (heights.put(line.word(0), height * lengthUnit) != null) {
            throw line.fault("the node " + Wording.quote(line.word(0)) + " appears twice.", "Rename one.");
        }
    }

    /** In either section, a short line is a reservoir. So is a tank without a diameter. */
    private void addStorage(InpFile.Line line) {
        if (line.words().size() <= 3 || line.number(5) == 0) {
            addNode(line, line.number(1));
            reservoirs.add(line.word(0));
            return;
        }
        double low = line.number(3);
        double high = line.number(4);
        addNode(line, line.number(1) + (low + high) / 2);
        double area = Math.PI / 4 * line.number(5) * line.number(5);
        double bottom = line.number(6, 0) > 0 ? line.number(6) : area * low;
        Curve curve = List.of("", "*").contains(line.word(7))
                ? new Curve(new TreeMap<>(
                        high > low ? Map.of(low, bottom, high, bottom + area * (high - low)) : Map.of(low, bottom)))
                : curve(line, 7);
        if (!(curve.at(high) > curve.at(low) && low >= 0)) {
            throw line.fault(
                    "tank " + Wording.quote(line.word(0)) + " holds nothing between its least and greatest level.",
                    "Check its levels and its volume curve.");
        }
        double cube = Math.pow(lengthUnit, 3);
        NavigableMap<Double, Double> volumes = new TreeMap<>();
        curve.points().forEach((level, volume) -> volumes.put(level * lengthUnit, volume * cube));
        tanks.put(line.word(0), new Tank(line.word(0), curve.at(low) * cube, curve.at(high) * cube, volumes));
    }

    /** A junction's first line under DEMANDS replaces what its own line gave. */
    private void readDemands() {
        String usual = file.setting("OPTI", "PATT").map(line -> line.word(1)).orElse("1");
        List<InpFile.Line> listed = file.section("DEMA").stream()
                .filter(line -> !line.starts(0, "MULT"))
                .toList();
        double multiplier = file.setting("OPTI", "DEMA", "MULT")
                .map(line -> line.number(2))
                .or(() -> file.setting("DEMA", "MULT").map(line -> line.number(1)))
                .orElse(1.0);
        Set<String> replaced = listed.stream().map(line -> line.word(0)).collect(Collectors.toSet());
        BiConsumer<InpFile.Line, Integer> add =
                (line, at) -> demands.computeIfAbsent(node(line, 0), id -> new TreeMap<>())
                        .merge(
                                line.word(at + 1).isEmpty() ? usual : pattern(line, at + 1),
                                line.number(at, 0) * flowUnit * multiplier,
                                Double::sum);
        file.section("JUNC").stream()
                .filter(line -> !replaced.contains(line.word(0)))
                .forEach(line -> add.accept(line, 2));
        listed.stream()
                .filter(line -> !tanks.containsKey(line.word(0)) && !reservoirs.contains(line.word(0)))
                .forEach(line -> add.accept(line, 1));
    }

    String node(InpFile.Line line, int at) {
        return known(line, at, "node", heights.keySet());
    }

    String pattern(InpFile.Line line, int at) {
        return known(line, at, "pattern", patterns.keySet());
    }

    Curve curve(InpFile.Line line, int at) {
        return requireNonNull(curves.get(known(line, at, "curve", curves.keySet())));
    }

    private static String known(InpFile.Line line, int at, String what, Set<String> ids) {
        if (!ids.contains(line.word(at))) {
            throw line.fault(
                    "there is no " + what + " " + Wording.quote(line.word(at)) + ".",
                    "Define it, or correct the name.");
        }
        return line.word(at);
    }

    /** A pattern's mean over each hour of a week, in which the simulation starts on Monday. Without the pattern, all are 1. */
    double[] week(String pattern) {
        List<Double> factors = patterns.getOrDefault(pattern, List.of(1.0));
        double[] week = new double[7 * 24];
        for (int minute = 0; minute < 60 * week.length; minute++) {
            double hour = (minute + 0.5) / 60;
            double since = hour < startHour ? hour + week.length : hour;
            week[minute / 60] +=
                    factors.get((int) ((long) ((since + patternOffset) / patternStep) % factors.size())) / 60;
        }
        return week;
    }
}
