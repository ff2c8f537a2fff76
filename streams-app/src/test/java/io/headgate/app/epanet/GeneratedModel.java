package io.headgate.app.epanet;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes the input file of a small looped town, which by its seed has a different mix of all that EPANET can model. */
final class GeneratedModel {
    private static final double FOOT = 0.3048;
    private static final double PSI = FOOT / 0.4333;

    private final SplittableRandom random;
    private final Map<String, StringBuilder> sections = new LinkedHashMap<>();

    // The sizes of the file's units, in L/s and metres.
    private final double flow;
    private final double length;
    private final double diameter;
    private final double pressure;

    private final boolean metric;
    private final String formula;
    private final int junctions;
    private final int tanks;
    private final int pumps;

    /** By the id of a link that can be switched: what gives a setting for it, or the word OPEN. */
    private final Map<String, Supplier<Object>> switchable = new TreeMap<>();

    private int pipes;
    private double demand;

    private GeneratedModel(long seed) {
        random = new SplittableRandom(seed);
        Stream.of("JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES")
                .forEach(name -> sections.put(name, new StringBuilder()));
        FlowUnit unit = FlowUnit.ALL.get(random.nextInt(FlowUnit.ALL.size()));
        metric = unit.metric();
        flow = unit.litresASecond();
        length = metric ? 1 : FOOT;
        diameter = metric ? 0.001 : 0.0254;
        formula = oneOf("H-W", "D-W", "C-M");
        String pressureUnit = chance(0.4) ? oneOf("PSI", "KPA", "METERS", "BAR", "FEET") : metric ? "METERS" : "PSI";
        pressure = Map.of("PSI", PSI, "KPA", 0.102, "METERS", 1.0, "BAR", 10.2, "FEET", FOOT)
                .get(pressureUnit);
        line("OPTIONS", "Units", unit.name());
        if (!pressureUnit.equals(metric ? "METERS" : "PSI")) {
            line("OPTIONS", "Pressure", pressureUnit);
        }
        junctions = random.nextInt(8, 30);
        tanks = random.nextInt(1, 4);
        pumps = random.nextInt(1, 4);
    }

    static String text(long seed) {
        GeneratedModel model = new GeneratedModel(seed);
        model.options();
        model.times();
        model.town();
        model.sources();
        IntStream.range(0, model.tanks).forEach(model::tank);
        IntStream.range(0, model.pumps).forEach(model::pump);
        IntStream.range(0, model.random.nextInt(4)).forEach(model::valve);
        IntStream.range(0, model.random.nextInt(4)).forEach(count -> model.controls());
        IntStream.range(0, model.random.nextInt(-2, 4)).forEach(model::rule);
        return model.sections.entrySet().stream()
                .map(section -> "[" + section.getKey() + "]\n" + section.getValue())
                .collect(Collectors.joining("", "", "[END]\n"));
    }

    private void options() {
        line("OPTIONS", "Headloss", formula);
        line("OPTIONS", "Accuracy", oneOf("0.001", "0.0001", "0.00001"));
        sometimes(0.3, "OPTIONS", "Specific Gravity", between(0.9, 1.2));
        sometimes(0.3, "OPTIONS", "Viscosity", between(0.8, 2));
        sometimes(0.3, "OPTIONS", "Demand Multiplier", between(0.7, 1.3));
        sometimes(0.3, "OPTIONS", "Emitter Exponent", between(0.4, 0.8));
        sometimes(0.7, "OPTIONS", "Pattern", "day");
        if (chance(0.3)) {
            line("OPTIONS", "Demand Model PDA");
            line("OPTIONS", "Minimum Pressure", between(0, 15) / pressure);
            line("OPTIONS", "Required Pressure", between(25, 55) / pressure);
            line("OPTIONS", "Pressure Exponent", between(0.4, 1));
        }
        line("ENERGY", "Global Price", 0.1);
        sometimes(0.5, "ENERGY", "Global Efficiency", between(60, 85));
    }

    private void times() {
        line("TIMES", "Duration 24");
        line("TIMES", "Hydraulic Timestep", oneOf("1:00", "0:30", "0:15", "25 MIN"));
        line("TIMES", "Pattern Timestep", oneOf("1:00", "1:00", "2", "0:30", "0:45"));
        sometimes(0.3, "TIMES", "Pattern Start", oneOf("7:00", "1:30", "0:20"));
        sometimes(0.5, "TIMES", "Start ClockTime", oneOf("7 AM", "12 AM", "12:30 PM", "21:15"));
        sometimes(0.3, "TIMES", "Rule Timestep", oneOf("0:05", "0:07", "0:01"));
        sometimes(0.2, "TIMES", "Report Timestep", oneOf("0:30", "0:20"));
        sometimes(0.2, "TIMES", "Report Start", oneOf("2:00", "0:10"));
        pattern("day", 0.4, 1.6);
        pattern("trade", 0, 2);
    }

    private void town() {
        boolean leaks = chance(0.3);
        for (int node = 0; node < junctions; node++) {
            double base = chance(0.2) ? 0 : between(-0.3, 4);
            demand += Math.abs(base);
            line("JUNCTIONS", "J" + node, between(0, 20) / length, base / flow, chance(0.2) ? "trade" : "");
            if (chance(0.1)) {
                line("DEMANDS", "J" + node, base / flow / 2, "trade");
                line("DEMANDS", "J" + node, base / flow / 2);
            }
            if (leaks && chance(0.2)) {
                line("EMITTERS", "J" + node, between(0.02, 0.15) / flow);
            }
            if (node > 0) {
                pipe("J" + random.nextInt(Math.max(0, node - 4), node), "J" + node, "Open");
            }
        }
        for (int loop = 0; loop < junctions / 3; loop++) {
            int from = random.nextInt(junctions);
            String id = pipe(
                    "J" + from,
                    "J" + (from + random.nextInt(1, junctions)) % junctions,
                    loop == 1 ? "CV" : loop == 2 ? "Closed" : "Open");
            if (loop == 0 || loop == 2) {
                switchable.put(id, () -> "OPEN");
            }
        }
    }

    private String pipe(String from, String to, String status) {
        return pipe(from, to, between(0.15, 0.35), status);
    }

    private String pipe(String from, String to, double metresAcross, String status) {
        double roughness = switch (formula) {
            case "H-W" -> between(90, 140);
            case "D-W" -> between(0.02, 1.5) / length;
            default -> between(0.009, 0.015);
        };
        String id = "P" + pipes++;
        line(
                "PIPES",
                id,
                from,
                to,
                between(100, 900) / length,
                metresAcross / diameter,
                roughness,
                chance(0.3) ? between(0, 10) : 0,
                status);
        return id;
    }

    /** A standby supply keeps the town in water when its tanks are empty and its pumps are off. */
    private void sources() {
        pattern("tide", 0.9, 1.1);
        line("RESERVOIRS", "Well", 10 / length, chance(0.4) ? "tide" : "");
        line("RESERVOIRS", "Standby", between(42, 50) / length, chance(0.3) ? "tide" : "");
        pipe("Standby", junction(), "CV");
    }

    private void tank(int tank) {
        String id = "T" + tank;
        double across = between(7, 22);
        boolean curved = chance(0.3);
        if (curved) {
            double area = across * across / length / length / length;
            curve("V" + id, 0, 0, 2 / length, area, 4 / length, 3 * area, 7 / length, 4.5 * area);
        }
        line(
                "TANKS",
                id,
                between(54, 57) / length,
                between(1.5, 4.5) / length,
                between(0, 1) / length,
                between(5, 6) / length,
                across / length,
                chance(0.2) ? 50 : 0,
                curved ? "V" + id : "*",
                chance(0.2) ? "YES" : "NO");
        if (chance(0.25)) {
            pipe(junction(), id, "CV");
            pipe(id, junction(), "CV");
        } else if (chance(0.5)) {
            pipe(id, junction(), "Open");
        } else {
            pipe(junction(), id, "Open");
        }
    }

    private void pump(int pump) {
        String id = "U" + pump;
        double litres = demand * between(0.8, 2) / pumps;
        double q = litres / flow;
        double h = between(52, 62) / length;
        // EPANET 2.3 misreads a constant power in kW, so only models in feet have one.
        int sort = random.nextInt(metric ? 3 : 4);
        switch (sort) {
            case 0 -> curve(id, q, h);
            case 1 -> curve(id, 0, h * between(1.25, 1.5), q, h, 1.8 * q, h * between(0.2, 0.5));
            default -> curve(id, 0, 1.45 * h, 0.5 * q, 1.3 * h, q, h, 1.5 * q, 0.6 * h, 2.2 * q, 0.05 * h);
        }
        boolean patterned = chance(0.2);
        if (patterned) {
            line("PATTERNS", id, 1, between(0.92, 1.1), 0, between(0.92, 1.1), 1.05);
        }
        String outlet = chance(0.15) && sort < 3 ? "T0" : junction();
        line(
                "PUMPS",
                id,
                "Well",
                outlet,
                sort == 3 ? "POWER" : "HEAD",
                sort == 3 ? litres * 0.67 : id,
                chance(0.25) ? "SPEED " + oneOf("0.95", "1.1") : "",
                patterned ? "PATTERN " + id : "");
        if (chance(0.4)) {
            curve("E" + id, 0.2 * q, 40, q, between(70, 85), 1.6 * q, 60);
            line("ENERGY", "Pump", id, "Efficiency", "E" + id);
        }
        sometimes(0.2, "STATUS", id, oneOf("Closed", "Open", "1.05"));
        switchable.put(id, () -> chance(0.6) ? "OPEN" : between(0.92, 1.1));
    }

    /** It lies in a loop, or before a district that has no other supply. */
    private void valve(int valve) {
        String id = "V" + valve;
        String type = oneOf("PRV", "PRV", "PSV", "PBV", "FCV", "TCV", "PCV", "GPV");
        boolean district = !type.equals("PSV") && !type.equals("FCV") && chance(0.5);
        line("JUNCTIONS", id + "in", 10 / length, 0);
        line("JUNCTIONS", id + "out", 10 / length, between(1, 5) / flow);
        boolean drains = !district && chance(0.6);
        if (drains) {
            line("RESERVOIRS", id + "basin", between(30, 40) / length);
        }
        pipe(junction(), id + "in", "Open");
        if (!district) {
            pipe(id + "out", drains ? id + "basin" : junction(), drains ? 0.08 : 0.15, "Open");
        }
        Supplier<Object> setting = () -> switch (type) {
            case "PRV" -> between(25, 48) / pressure;
            case "PSV" -> between(40, 50) / pressure;
            case "PBV" -> between(1, 8) / pressure;
            case "FCV" -> between(1, 10) / flow;
            case "TCV" -> between(5, 200);
            case "PCV" -> between(15, 90);
            default -> "OPEN";
        };
        boolean curved = type.equals("PCV") && chance(0.5);
        if (type.equals("GPV")) {
            curve(id, 0, 0, 4 / flow, between(0.5, 2) / length, 30 / flow, between(15, 30) / length);
        } else if (curved) {
            curve(id, 25, 10, 50, between(20, 50), 80, 75);
        }
        line(
                "VALVES",
                id,
                id + "in",
                id + "out",
                between(0.1, 0.2) / diameter,
                type,
                type.equals("GPV") ? id : setting.get(),
                type.equals("PCV") || chance(0.5) ? between(1, 8) : 0,
                curved ? id : "");
        sometimes(0.15, "STATUS", id, district || chance(0.5) ? setting.get() : oneOf("Open", "Closed"));
        if (!district) {
            switchable.put(id, () -> chance(0.3) ? "OPEN" : setting.get());
        }
    }

    /** A pair, of which one opens a link and the other closes it. */
    private void controls() {
        String link = link();
        Object open = switchable.get(link).get();
        switch (random.nextInt(link.startsWith("U") ? 5 : 4)) {
            case 0 -> {
                line("CONTROLS", "LINK", link, open, "AT TIME", time());
                line("CONTROLS", "LINK", link, "CLOSED AT TIME", time());
            }
            case 1 -> {
                line("CONTROLS", "LINK", link, open, "AT CLOCKTIME", random.nextInt(1, 13) + ":30", oneOf("AM", "PM"));
                line("CONTROLS", "LINK", link, "CLOSED AT CLOCKTIME", time());
            }
            case 4 -> {
                line("CONTROLS", "LINK", link, open, "IF NODE J0 BELOW", between(30, 45) / pressure);
                line("CONTROLS", "LINK", link, "CLOSED IF NODE J0 ABOVE", between(65, 75) / pressure);
            }
            default -> {
                String tank = "T" + random.nextInt(tanks);
                line("CONTROLS", "LINK", link, open, "IF NODE", tank, "BELOW", between(1.2, 2.5) / length);
                line("CONTROLS", "LINK", link, "CLOSED IF NODE", tank, "ABOVE", between(3.5, 4.9) / length);
            }
        }
    }

    private void rule(int rule) {
        line("RULES", "RULE", rule);
        premise("IF");
        IntStream.range(0, random.nextInt(3)).forEach(count -> premise(oneOf("AND", "OR")));
        action("THEN");
        if (chance(0.3)) {
            action("AND");
        }
        if (chance(0.4)) {
            action("ELSE");
        }
        sometimes(0.5, "RULES", "PRIORITY", random.nextInt(1, 4));
    }

    private void premise(String word) {
        String relation = oneOf("<", ">", "<=", ">=", "BELOW", "ABOVE");
        String tank = "T" + random.nextInt(tanks);
        switch (random.nextInt(12)) {
            case 0 -> line("RULES", word, "SYSTEM TIME", oneOf("=", relation), time());
            case 1 ->
                line("RULES", word, "SYSTEM CLOCKTIME", oneOf("=", relation), random.nextInt(1, 13), oneOf("AM", "PM"));
            case 2 -> line("RULES", word, "SYSTEM DEMAND", relation, demand / flow);
            case 3 -> line("RULES", word, "JUNCTION", junction(), "PRESSURE", relation, between(35, 55) / pressure);
            case 4 -> line("RULES", word, "NODE", junction(), "HEAD", relation, between(55, 62) / length);
            case 5 -> line("RULES", word, "LINK P" + random.nextInt(pipes), "FLOW", relation, between(1, 10) / flow);
            case 6 ->
                line("RULES", word, "LINK", link(), "STATUS", oneOf("IS", "NOT"), oneOf("OPEN", "CLOSED", "ACTIVE"));
            case 7 -> line("RULES", word, "TANK", tank, oneOf("FILLTIME", "DRAINTIME"), relation, between(1, 8));
            case 8 -> line("RULES", word, "NODE", oneOf(tank, junction()), "DEMAND", relation, between(0.5, 3) / flow);
            case 9 -> line("RULES", word, "PUMP U0 SETTING", relation, 0.97);
            default -> line("RULES", word, "TANK", tank, "LEVEL", relation, between(1.5, 4.5) / length);
        }
    }

    private void action(String word) {
        String link = link();
        Object position = chance(0.4) ? "CLOSED" : switchable.get(link).get();
        line("RULES", word, "LINK", link, position instanceof String ? "STATUS IS" : "SETTING IS", position);
    }

    private String link() {
        return chance(0.4)
                ? "U" + random.nextInt(pumps)
                : oneOf(switchable.keySet().toArray(String[]::new));
    }

    private String junction() {
        return "J" + random.nextInt(junctions);
    }

    private String time() {
        return random.nextInt(24) + ":" + oneOf("00", "15", "30", "45");
    }

    private void pattern(String id, double least, double greatest) {
        IntStream.range(0, random.nextInt(2, 5))
                .forEach(row -> line(
                        "PATTERNS", id, between(least, greatest), between(least, greatest), between(least, greatest)));
    }

    private void curve(String id, double... points) {
        for (int i = 0; i < points.length; i += 2) {
            line("CURVES", id, points[i], points[i + 1]);
        }
    }

    private void sometimes(double probability, String section, Object... words) {
        if (chance(probability)) {
            line(section, words);
        }
    }

    private void line(String section, Object... words) {
        sections.computeIfAbsent(section, name -> new StringBuilder())
                .append(Stream.of(words)
                        .map(word ->
                                word instanceof Double ? String.format(Locale.ROOT, "%.6g", word) : word.toString())
                        .collect(Collectors.joining(" ")))
                .append('\n');
    }

    private boolean chance(double probability) {
        return random.nextDouble() < probability;
    }

    private double between(double least, double greatest) {
        return random.nextDouble(least, greatest);
    }

    private String oneOf(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
