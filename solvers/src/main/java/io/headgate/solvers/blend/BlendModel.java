package io.headgate.solvers.blend;

import io.headgate.solvers.Wording;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A blend as a quadratic system. A tank is a mixer whose content is one more flow, from each step to the next. */
final class BlendModel {
    private static final double NONE = Double.POSITIVE_INFINITY;

    final QuadraticSystem system = new QuadraticSystem();

    /** As {@code [link][step]}. */
    private final int[][] flows;

    /** By delivery: a variable for each step in its window, which is 1 where it starts. */
    private final List<int[]> starts = new ArrayList<>();

    private final Set<Integer> mixtures = new HashSet<>();

    /** The limits that a conflict may name, in words. */
    final Set<String> limits = new LinkedHashSet<>();

    private final BlendProblem problem;
    private final Set<String> waived;
    private final Tracers tracers;
    private final Intakes intakes;
    private final @Nullable Grades grades;
    /** By tank: what it holds at the start, and after each step. */
    private final Map<String, List<Water>> kept = new HashMap<>();

    private final Map<String, List<Water>> entering = new HashMap<>();
    private final Map<String, List<Integer>> leaving = new HashMap<>();

    /** A flow from a node. Its concentrations are variables by tracer, or if there are none, those of that origin. */
    private record Water(int flow, String from, Map<Integer, Integer> concentrations) {}

    BlendModel(BlendProblem problem, Set<String> waived) {
        this(problem, waived, null);
    }

    /** With grades, it is the linear restriction. */
    BlendModel(BlendProblem problem, Set<String> waived, @Nullable Grades grades) {
        this(problem, waived, grades, Tracers.Kind.EITHER);
    }

    BlendModel(BlendProblem problem, Set<String> waived, @Nullable Grades grades, Tracers.Kind kind) {
        this.grades = grades;
        this.problem = problem;
        this.waived = waived;
        tracers = new Tracers(problem, kind);
        intakes = new Intakes(problem);
        flows = new int[problem.links().size()][problem.steps()];
        for (int j = 0; j < flows.length; j++) {
            leaving.computeIfAbsent(problem.links().get(j).from(), id -> new ArrayList<>())
                    .add(j);
        }
        problem.deliveries().forEach(this::addDelivery);
        List<String> pools = problem.pools();
        for (int k = 0; k < problem.steps(); k++) {
            int step = k;
            entering.clear();
            problem.sources().forEach(source -> addSource(source, step));
            for (String pool : pools) {
                problem.mixers().stream()
                        .filter(mixer -> mixer.id().equals(pool))
                        .forEach(mixer -> addMixer(mixer, step));
                problem.tanks().stream().filter(tank -> tank.id().equals(pool)).forEach(tank -> addTank(tank, step));
            }
            problem.outlets().forEach(outlet -> addOutlet(outlet, step));
        }
    }

    double[][] flows(double[] point) {
        double noise = 1e-11
                * Arrays.stream(flows)
                        .flatMapToInt(Arrays::stream)
                        .mapToDouble(flow -> point[flow])
                        .max()
                        .orElse(0);
        double[][] values = new double[flows.length][];
        Arrays.setAll(
                values,
                j -> Arrays.stream(flows[j])
                        .mapToDouble(flow -> point[flow] < noise ? 0 : point[flow])
                        .toArray());
        return values;
    }

    /** A link's flows, by step. */
    List<Integer> variablesOf(int link) {
        return Arrays.stream(flows[link]).boxed().toList();
    }

    boolean isConcentration(int variable) {
        return mixtures.contains(variable);
    }

    /** The step in which a delivery starts. */
    int start(double[] point, int delivery) {
        return problem.deliveries().get(delivery).earliest()
                + (int) Arrays.stream(starts.get(delivery))
                        .takeWhile(start -> point[start] < 0.5)
                        .count();
    }

    /** A point with a plan's flows and starts, and the totals and volumes that follow, but not its concentrations. */
    double[] pointOf(LongSchedule.Plan plan) {
        double[] point = new double[system.variables.size()];
        Arrays.fill(point, Double.NaN);
        starts.forEach(window -> Arrays.stream(window).forEach(start -> point[start] = 0));
        for (int j = 0; j < flows.length; j++) {
            for (int step = 0; step < problem.steps(); step++) {
                point[flows[j][step]] = plan.flows()[j][step];
            }
        }
        for (int d = 0; d < starts.size(); d++) {
            point[starts.get(d)[plan.starts()[d] - problem.deliveries().get(d).earliest()]] = 1;
        }
        return system.complete(point);
    }

    /** The restriction follows no qualities, and needs none. */
    List<BlendProblem.Tank> tanksAfter(double[] point, int step) {
        List<BlendProblem.Tank> tanks = new ArrayList<>();
        for (BlendProblem.Tank tank : problem.tanks()) {
            Water left = kept.getOrDefault(tank.id(), List.of()).get(step + 1);
            double[] quality = new double[tank.quality().length];
            Arrays.setAll(
                    quality,
                    q -> left.concentrations().entrySet().stream()
                            .mapToDouble(held -> tracers.weight(held.getKey(), q) * point[held.getValue()])
                            .sum());
            tanks.add(new BlendProblem.Tank(
                    tank.id(),
                    tank.minVolume(),
                    tank.maxVolume(),
                    tank.minFinalVolume(),
                    tank.exclusive(),
                    point[left.flow()] * problem.stepHours(),
                    quality));
        }
        return tanks;
    }

    /** The limit's value, or {@code without} if it is waived. */
    private double limit(String name, String id, double value, double without) {
        String words = name + " of " + Wording.quote(id);
        if (value != without) {
            limits.add(words);
        }
        return waived.contains(words) ? without : value;
    }

    private void addDelivery(BlendProblem.Delivery delivery) {
        double needed = limit("the delivery", delivery.id(), 1, 0);
        int[] window = IntStream.rangeClosed(delivery.earliest(), delivery.latest())
                .map(step -> system.addVariable(0, 1, 0))
                .toArray();
        QuadraticSystem.Row once = system.addRow(needed, 1);
        Arrays.stream(window).forEach(start -> once.add(1, start));
        system.addChoice(Arrays.stream(window)
                .mapToObj(start -> new QuadraticSystem.Range(start, needed, 1))
                .toList());
        starts.add(window);
    }

    /** Adds the flows that leave a node. */
    private List<Water> release(String node, int step, Map<Integer, Integer> concentrations) {
        List<Water> waters = new ArrayList<>();
        for (int j : leaving.getOrDefault(node, List.of())) {
            BlendProblem.Link link = problem.links().get(j);
            boolean fixed = step < link.fixed().length && limit("the override", link.id(), 1, 0) > 0;

            flows[j][step] = system.addVariable(
                    fixed ? link.fixed()[step] : 0, fixed ? link.fixed()[step] : link.maxFlow(), problem.costOf(link));
            Water water = new Water(flows[j][step], node, concentrations);
            waters.add(water);
            entering.computeIfAbsent(link.to(), id -> new ArrayList<>()).add(water);
        }
        return waters;
    }

    private QuadraticSystem.Row sum(List<Water> waters, double least, double most) {
        QuadraticSystem.Row row = system.addRow(least, most);
        waters.forEach(water -> row.add(1, water.flow()));
        return row;
    }

    private double capacity(List<Water> waters) {
        return waters.stream()
                .mapToDouble(water -> system.variables.get(water.flow()).upper())
                .sum();
    }

    private int total(List<Water> waters) {
        int total = system.addVariable(0, capacity(waters), 0);
        sum(waters, 0, 0).add(-1, total);
        return total;
    }

    private void addSource(BlendProblem.Source source, int step) {
        List<Water> given = release(source.id(), step, Map.of());
        sum(
                given,
                limit("the minFlow", source.id(), source.minFlow(), 0),
                limit("the maxFlow", source.id(), source.maxFlow()[step], NONE));
        double running = limit("the minRunFlow", source.id(), source.minRunFlow(), 0);
        if (running > 0) {
            int total = total(given);
            system.addChoice(
                    List.of(new QuadraticSystem.Range(total, 0, 0), new QuadraticSystem.Range(total, running, NONE)));
            for (int j : leaving.getOrDefault(source.id(), List.of())) {
                // A link that carries all that it can shows that the source runs. What it can carry rests on other
                // limits.
                if (intakes.most(j, step) < running && waived.isEmpty()) {
                    QuadraticSystem.Row row = system.addImpliedRow(0, NONE);
                    row.add(intakes.most(j, step), total);
                    row.add(-running, flows[j][step]);
                }
            }
        }
    }

    private void addMixer(BlendProblem.Mixer mixer, int step) {
        List<Water> taken = entering.getOrDefault(mixer.id(), List.of());
        keepGrade(mixer.id(), taken);
        Map<Integer, Integer> concentrations = concentrations(mixer.id());
        double most = limit("the maxFlow", mixer.id(), mixer.maxFlow(), NONE);
        List<Water> given = release(mixer.id(), step, concentrations);
        sum(given, 0, most);
        mix(taken, given, concentrations, Math.min(most, capacity(taken)));
    }

    private void addTank(BlendProblem.Tank tank, int step) {
        double hours = problem.stepHours();
        List<Water> taken = new ArrayList<>(entering.getOrDefault(tank.id(), List.of()));
        keepGrade(tank.id(), taken);
        Map<Integer, Integer> concentrations = concentrations(tank.id());
        List<Water> given = release(tank.id(), step, concentrations);
        List<Water> held = kept.computeIfAbsent(
                tank.id(),
                id -> new ArrayList<>(List.of(
                        new Water(system.addVariable(tank.volume() / hours, tank.volume() / hours, 0), id, Map.of()))));

        double least = Math.max(
                limit("the minVolume", tank.id(), tank.minVolume(), 0),
                step == problem.steps() - 1 ? limit("the minFinalVolume", tank.id(), tank.minFinalVolume(), 0) : 0);
        Water left =
                new Water(system.addVariable(least / hours, tank.maxVolume() / hours, 0), tank.id(), concentrations);
        if (tank.exclusive() && limit("the ban on filling while drawing", tank.id(), 1, 0) > 0) {
            addTurns(total(taken), total(given), held.get(step).flow(), left.flow());
        }
        taken.add(held.get(step));
        held.add(left);
        given.add(left);
        mix(taken, given, concentrations, capacity(taken));
    }

    /** A tank that fills and draws in turns can draw only what it held before, and fill only the room that it had. */
    private void addTurns(int fill, int draw, int before, int after) {
        system.addChoice(List.of(new QuadraticSystem.Range(fill, 0, 0), new QuadraticSystem.Range(draw, 0, 0)));
        QuadraticSystem.Variable first = system.variables.get(before);
        QuadraticSystem.Variable last = system.variables.get(after);
        QuadraticSystem.Row stock = system.addImpliedRow(Math.min(first.lower(), last.lower()), NONE);
        stock.add(1, before);
        stock.add(-1, draw);
        QuadraticSystem.Row room = system.addImpliedRow(-NONE, Math.max(first.upper(), last.upper()));
        room.add(1, before);
        room.add(1, fill);
    }

    private void keepGrade(String pool, List<Water> taken) {
        for (int q = 0; grades != null && q < problem.qualities().size(); q++) {
            addQualityLimit(taken, q, 1, grades.worst(pool, q, 1));
            addQualityLimit(taken, q, -1, grades.worst(pool, q, -1));
        }
    }

    private Map<Integer, Integer> concentrations(String pool) {
        Map<Integer, Integer> concentrations = new TreeMap<>();
        for (int tracer : grades == null ? tracers.at(pool) : List.<Integer>of()) {
            DoubleSummaryStatistics range = tracers.range(pool, tracer);
            concentrations.put(tracer, system.addVariable(range.getMin(), range.getMax(), 0));
        }
        return concentrations;
    }

    private void mix(List<Water> taken, List<Water> given, Map<Integer, Integer> concentrations, double most) {
        QuadraticSystem.Row balance = sum(taken, 0, 0);
        given.forEach(water -> balance.add(-1, water.flow()));
        concentrations.forEach((tracer, concentration) -> {
            mixtures.add(concentration);
            QuadraticSystem.Row load = system.addRow(0, 0);
            taken.forEach(water -> addLoad(load, 1, water, tracer));
            given.forEach(water -> addLoad(load, -1, water, tracer));
            DoubleSummaryStatistics known = taken.stream()
                    .filter(water -> !water.concentrations().containsKey(tracer))
                    .mapToDouble(water -> water.concentrations().isEmpty() ? constant(water, tracer) : 0)
                    .summaryStatistics();
            if (!taken.isEmpty()) {
                system.addMixing(
                        concentration,
                        taken.stream()
                                .map(water -> water.concentrations().get(tracer))
                                .filter(Objects::nonNull)
                                .toList(),
                        known.getMin(),
                        known.getMax());
            }
            if (tracers.shares) {
                QuadraticSystem.Row capacity = system.addImpliedRow(-NONE, 0);
                capacity.add(-most, concentration);
                given.forEach(water -> addLoad(capacity, 1, water, tracer));
            }
        });
        if (tracers.shares && !concentrations.isEmpty()) {
            QuadraticSystem.Row whole = system.addRow(1, 1);
            concentrations.values().forEach(share -> whole.add(1, share));
            for (Water water : given) {
                QuadraticSystem.Row parts = system.addImpliedRow(0, 0);
                parts.add(-1, water.flow());
                concentrations.keySet().forEach(tracer -> addLoad(parts, 1, water, tracer));
            }
        }
    }

    /** A mixer that nothing reaches is no origin, and carries nothing. */
    private double constant(Water water, int tracer) {
        return tracers.at(water.from()).contains(tracer) ? tracers.in(water.from(), tracer) : 0;
    }

    private void addLoad(QuadraticSystem.Row row, double weight, Water water, int tracer) {
        Integer concentration = water.concentrations().get(tracer);
        if (concentration != null) {
            row.add(weight, concentration, water.flow());
        } else if (water.concentrations().isEmpty()) {
            row.add(weight * constant(water, tracer), water.flow());
        }
    }

    private void addOutlet(BlendProblem.Outlet outlet, int step) {
        List<Water> taken = entering.getOrDefault(outlet.id(), List.of());
        QuadraticSystem.Row flow = sum(
                taken,
                limit("the least flow", outlet.id(), outlet.minFlow()[step], 0),
                limit("the greatest flow", outlet.id(), outlet.maxFlow()[step], NONE));
        for (int d = 0; d < starts.size(); d++) {
            BlendProblem.Delivery delivery = problem.deliveries().get(d);
            for (int start = Math.max(delivery.earliest(), step - delivery.steps() + 1);
                    delivery.outlet().equals(outlet.id()) && start <= Math.min(step, delivery.latest());
                    start++) {
                flow.add(-delivery.flow(), starts.get(d)[start - delivery.earliest()]);
            }
        }
        for (int q = 0; q < problem.qualities().size(); q++) {
            String name = problem.qualities().get(q);
            addQualityLimit(taken, q, 1, limit("the greatest " + name, outlet.id(), outlet.maxQuality()[q], NONE));
            addQualityLimit(taken, q, -1, limit("the least " + name, outlet.id(), outlet.minQuality()[q], -NONE));
        }
    }

    private void addQualityLimit(List<Water> taken, int quality, int sign, double limit) {
        if (Double.isFinite(limit)) {
            QuadraticSystem.Row excess = system.addRow(-NONE, 0);
            for (Water water : taken) {
                if (grades != null) {
                    excess.add(sign * (grades.worst(water.from(), quality, sign) - limit), water.flow());
                    continue;
                }
                // Shares add up to one, so the limit can go inside each of their terms, which propagates better.
                double inside = tracers.shares ? limit : 0;
                tracers.at(water.from())
                        .forEach(tracer ->
                                addLoad(excess, sign * (tracers.weight(tracer, quality) - inside), water, tracer));
                excess.add(sign * (inside - limit), water.flow());
            }
        }
    }
}
