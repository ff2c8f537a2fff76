package io.headgate.solvers.blend;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * A bound for a long schedule, from a linear program that follows each origin's water to the outlets. It lets a mixer or
 * a tank send each origin its own way, and so is the pq relaxation without the planes around its products. From the
 * mixers and tanks on, steps are merged into periods by adding up their rows, which loosens the bound a little and
 * shrinks the program a lot. Sources, and the outlets that only sources feed, keep their single steps.
 */
final class OriginBound {
    private static final double NONE = Double.POSITIVE_INFINITY;

    /** There are as many periods as have about this many variables for the mixers and tanks. */
    private static final int AFFORDABLE = 500;

    private final QuadraticSystem system = new QuadraticSystem();
    private final BlendProblem problem;
    private final Tracers origins;
    private final Intakes intakes;

    /** By link: what it carries in the period that is being added. */
    private final List<List<Part>> carried = new ArrayList<>();

    /** By tank: what it holds before that period. */
    private final Map<String, List<Part>> held = new HashMap<>();

    /** By delivery: the variable for the first step of its window. Those for the other steps follow it. */
    private final int[] firstStarts;

    /** The variable for one origin's water in a link or a tank, as a flow added up over the steps from this one on. */
    private record Part(int origin, int variable, int step) {}

    private OriginBound(BlendProblem problem, Tracers origins, int periods) {
        this.problem = problem;
        this.origins = origins;
        intakes = new Intakes(problem);
        firstStarts = problem.deliveries().stream().mapToInt(this::addDelivery).toArray();
        for (BlendProblem.Tank tank : problem.tanks()) {
            double content = tank.volume() / problem.stepHours();
            held.put(
                    tank.id(),
                    List.of(new Part(origins.indexOf(tank.id()), system.addVariable(content, content, 0), 0)));
        }
        for (int period = 0; period < periods; period++) {
            addPeriod(period * problem.steps() / periods, (period + 1) * problem.steps() / periods);
        }
    }

    /** A cost that no plan can beat. It is minus infinity if the program is not solved within the budget. */
    static double of(BlendProblem problem, Budget budget) {
        Tracers origins = new Tracers(problem, Tracers.Kind.SHARES);
        List<String> pools = problem.pools();
        int parts = problem.links().stream()
                .filter(link -> pools.contains(link.from()))
                .mapToInt(link -> origins.at(link.from()).size())
                .sum();
        return of(problem, Math.max(1, Math.min(problem.steps(), AFFORDABLE / (parts + 1))), budget);
    }

    /** The bound with the steps merged into this many periods. */
    static double of(BlendProblem problem, int periods, Budget budget) {
        OriginBound relaxed = new OriginBound(problem, new Tracers(problem, Tracers.Kind.SHARES), periods);
        Box box = Box.of(relaxed.system);
        if (!Propagation.narrow(relaxed.system, box)) {
            return Double.NEGATIVE_INFINITY;
        }
        Scaling scaling = new Scaling(relaxed.system, box);
        LinearProgram program = new Envelope(scaling.scaled, Box.of(scaling.scaled), null).program;
        program.staged = true;
        return budget.solve(program)
                .map(solution ->
                        scaling.costUnit * program.bound(solution.multipliers(), 1, new double[program.columns.size()]))
                .orElse(Double.NEGATIVE_INFINITY);
    }

    private int addDelivery(BlendProblem.Delivery delivery) {
        int first = system.variables.size();
        QuadraticSystem.Row once = system.addRow(1, 1);
        for (int start = delivery.earliest(); start <= delivery.latest(); start++) {
            once.add(1, system.addVariable(0, 1, 0));
        }
        return first;
    }

    private void addPeriod(int from, int to) {
        carried.clear();
        for (BlendProblem.Link link : problem.links()) {
            int length = problem.isSource(link.from()) ? 1 : to - from;
            List<Part> parts = new ArrayList<>();
            for (int step = from; step < to; step += length) {
                int free = Math.max(step, Math.min(step + length, link.fixed().length));
                double fixed = free > step ? total(link.fixed(), step, free) : 0;
                double most = fixed + link.maxFlow() * (step + length - free);
                parts.addAll(parts(link.from(), step, fixed, most, problem.costOf(link)));
            }
            carried.add(parts);
        }
        problem.sources().forEach(source -> addSource(source, from, to));
        for (BlendProblem.Mixer mixer : problem.mixers()) {
            List<Part> given = in(leaving(mixer.id()));
            sum(given, 0, mixer.maxFlow() * (to - from));
            balance(mixer.id(), in(entering(mixer.id())), given);
        }
        problem.tanks().forEach(tank -> addTank(tank, from, to));
        for (BlendProblem.Outlet outlet : problem.outlets()) {
            List<Part> taken = in(entering(outlet.id()));
            int length = problem.isFedDirectly(outlet.id()) ? 1 : to - from;
            for (int step = from; step < to; step += length) {
                addOutlet(outlet, during(taken, step, step + length), step, step + length);
            }
        }
    }

    /** Adds a variable for each origin that reaches a node, with limits on their sum. */
    private List<Part> parts(String node, int step, double least, double most, double cost) {
        List<Integer> reaching = origins.at(node);
        List<Part> parts = new ArrayList<>();
        for (int origin : reaching) {
            parts.add(new Part(origin, system.addVariable(reaching.size() == 1 ? least : 0, most, cost), step));
        }
        if (parts.size() != 1) {
            sum(parts, least, most);
        }
        return parts;
    }

    private void addSource(BlendProblem.Source source, int from, int to) {
        List<Integer> links = leaving(source.id());
        for (int step = from; step < to; step++) {
            List<Part> given = during(in(links), step, step + 1);
            sum(given, source.minFlow(), source.maxFlow()[step]);
            for (int j : links) {
                double most = intakes.most(j, step);
                if (most < source.minRunFlow()) {
                    QuadraticSystem.Row running = system.addRow(0, NONE);
                    given.forEach(part -> running.add(most, part.variable()));
                    running.add(
                            -source.minRunFlow(),
                            carried.get(j).get(step - from).variable());
                }
            }
        }
    }

    private void addTank(BlendProblem.Tank tank, int from, int to) {
        double hours = problem.stepHours();
        double least = Math.max(tank.minVolume(), to == problem.steps() ? tank.minFinalVolume() : 0);
        List<Part> left = parts(tank.id(), to, least / hours, tank.maxVolume() / hours, 0);
        List<Part> taken = in(entering(tank.id()));
        List<Part> given = in(leaving(tank.id()));
        taken.addAll(requireNonNull(held.put(tank.id(), left)));
        given.addAll(left);
        balance(tank.id(), taken, given);
        if (tank.exclusive()) {
            addTurns(tank, from, to);
        }
    }

    /** A tank that fills and draws in turns has only some of a period's steps for each. */
    private void addTurns(BlendProblem.Tank tank, int from, int to) {
        int filling = system.addVariable(0, to - from, 0);
        for (int j : leaving(tank.id())) {
            double most = greatestFlow(j, from, to);
            sum(carried.get(j), -NONE, most * (to - from)).add(most, filling);
        }
        for (int j : entering(tank.id())) {
            sum(carried.get(j), -NONE, 0).add(-greatestFlow(j, from, to), filling);
            List<Integer> reaching = origins.at(problem.links().get(j).from());
            // Past another tank, a source's water can come faster than the source gives it.
            if (reaching.stream().allMatch(origin -> origin < problem.sources().size())) {
                for (int origin : reaching) {
                    double most = Arrays.stream(problem.sources().get(origin).maxFlow(), from, to)
                            .max()
                            .orElseThrow();
                    if (most < greatestFlow(j, from, to)) {
                        sum(
                                        carried.get(j).stream()
                                                .filter(part -> part.origin() == origin)
                                                .toList(),
                                        -NONE,
                                        0)
                                .add(-most, filling);
                    }
                }
            }
        }
    }

    private double greatestFlow(int j, int from, int to) {
        BlendProblem.Link link = problem.links().get(j);
        return IntStream.range(from, to)
                .mapToDouble(step -> step < link.fixed().length
                        ? link.fixed()[step]
                        : Math.min(link.maxFlow(), intakes.most(j, step)))
                .reduce(0, Math::max);
    }

    private void balance(String pool, List<Part> taken, List<Part> given) {
        Map<Integer, QuadraticSystem.Row> rows = new HashMap<>();
        origins.at(pool).forEach(origin -> rows.put(origin, system.addRow(0, 0)));
        taken.forEach(part -> requireNonNull(rows.get(part.origin())).add(1, part.variable()));
        given.forEach(part -> requireNonNull(rows.get(part.origin())).add(-1, part.variable()));
    }

    private void addOutlet(BlendProblem.Outlet outlet, List<Part> taken, int from, int to) {
        QuadraticSystem.Row flow = sum(taken, total(outlet.minFlow(), from, to), total(outlet.maxFlow(), from, to));
        for (int d = 0; d < firstStarts.length; d++) {
            BlendProblem.Delivery delivery = problem.deliveries().get(d);
            for (int start = delivery.earliest();
                    delivery.outlet().equals(outlet.id()) && start <= delivery.latest();
                    start++) {
                int overlap = Math.min(to, start + delivery.steps()) - Math.max(from, start);
                flow.add(-delivery.flow() * Math.max(0, overlap), firstStarts[d] + start - delivery.earliest());
            }
        }
        for (int q = 0; q < problem.qualities().size(); q++) {
            addQualityLimit(taken, q, 1, outlet.maxQuality()[q]);
            addQualityLimit(taken, q, -1, outlet.minQuality()[q]);
        }
    }

    private void addQualityLimit(List<Part> taken, int quality, int sign, double limit) {
        if (Double.isFinite(limit)) {
            QuadraticSystem.Row excess = system.addRow(-NONE, 0);
            taken.forEach(part -> excess.add(sign * (origins.weight(part.origin(), quality) - limit), part.variable()));
        }
    }

    private QuadraticSystem.Row sum(List<Part> parts, double least, double most) {
        QuadraticSystem.Row row = system.addRow(least, most);
        parts.forEach(part -> row.add(1, part.variable()));
        return row;
    }

    private List<Integer> entering(String node) {
        return links(link -> link.to().equals(node));
    }

    private List<Integer> leaving(String node) {
        return links(link -> link.from().equals(node));
    }

    private List<Integer> links(Predicate<BlendProblem.Link> test) {
        return IntStream.range(0, problem.links().size())
                .filter(j -> test.test(problem.links().get(j)))
                .boxed()
                .toList();
    }

    private List<Part> in(List<Integer> links) {
        List<Part> parts = new ArrayList<>();
        links.forEach(j -> parts.addAll(carried.get(j)));
        return parts;
    }

    private static List<Part> during(List<Part> parts, int from, int to) {
        return parts.stream()
                .filter(part -> part.step() >= from && part.step() < to)
                .toList();
    }

    private static double total(double[] series, int from, int to) {
        return Arrays.stream(series, from, to).sum();
    }
}
