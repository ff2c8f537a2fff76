package io.headgate.solvers.internal.pumping;

import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.Simulation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What the search needs to know of a problem, worked out once: the pressure zones, the stations and the watched nodes. */
final class Layout {
    /** A station's every combination is probed, so a larger one is split. */
    private static final int MAX_STATION_LEVERS = 4;
    /** A pump that is on and gives nothing is taken to cost this many times its running. */
    private static final double DEAD_HEADING_FACTOR = 3;

    /** As a share of a lever's usual cost. Among schedules that cost the same, it picks that with the fewest starts. */
    private static final double LEAST_START_COST = 2e-4;

    final PumpingProblem problem;
    final TimeGrid grid;
    final Lever[] levers;
    final HydraulicNode.Tank[] tanks;
    final int[] tankNodes;
    final int[] pumps;
    final double usualCost;
    final Reckoning reckoning;
    /** The nodes that have a limit on pressure, zone by zone, with their elevations and their zones. */
    final int[] watched;

    final double[] watchedElevation;
    final int[] watchedZone;
    /** Levers whose effects do not add up, because they deliver side by side. */
    final int[][] stations;

    final int[] stationOf;
    /** By lever: the next lever of the same link, or −1; and whether it is the first. */
    private final int[] nextOfLink;

    private final boolean[] switchesLink;
    /** By tank. A whole range counts as 1, unless the tank is so large that the water would then be cheaper to do without. */
    private final double[] breachPerMetre;

    Layout(PumpingProblem problem) {
        this.problem = problem;
        HydraulicModel model = problem.model().model();
        grid = problem.grid();
        levers = problem.levers().toArray(Lever[]::new);
        tanks = model.tanks().toArray(HydraulicNode.Tank[]::new);
        tankNodes = model.nodesOf(HydraulicNode.Tank.class);
        pumps = model.linksOf(HydraulicLink.Pump.class);
        usualCost = problem.usualCost();
        double usualVolume = Arrays.stream(pumps)
                        .mapToDouble(pump -> ((HydraulicLink.Pump) model.links().get(pump))
                                .curve()
                                .designFlow())
                        .sum()
                * grid.seconds()
                / 2;
        reckoning = new Reckoning(problem, usualVolume);
        breachPerMetre = Arrays.stream(tanks)
                .mapToDouble(tank -> {
                    double volume = tank.volumeAt(tank.maxLevel()) - tank.volumeAt(tank.minLevel());
                    return (usualVolume > 0 ? Math.max(1, 2 * volume / usualVolume) : 1) / Math.max(tank.range(), 0.1);
                })
                .toArray();
        Set<Integer> switched =
                problem.levers().stream().flatMapToInt(Lever::links).boxed().collect(Collectors.toSet());
        int[] zone =
                model.zones(link -> switched.contains(link) || model.links().get(link) instanceof HydraulicLink.Pump);
        watched = IntStream.range(0, zone.length)
                .filter(node -> problem.scenarios().stream()
                        .anyMatch(scenario -> Double.isFinite(scenario.minPressures()[node])))
                .boxed()
                .sorted(Comparator.comparingInt(node -> zone[node]))
                .mapToInt(node -> node)
                .toArray();
        watchedElevation = Arrays.stream(watched)
                .mapToDouble(node -> model.nodes().get(node).elevation())
                .toArray();
        watchedZone = Arrays.stream(watched).map(node -> zone[node]).toArray();
        stations = stations(model, zone);
        stationOf = new int[levers.length];
        for (int station = 0; station < stations.length; station++) {
            for (int lever : stations[station]) {
                stationOf[lever] = station;
            }
        }
        nextOfLink = IntStream.range(0, levers.length)
                .map(lever -> IntStream.range(lever + 1, levers.length)
                        .filter(other -> levers[other].link() == levers[lever].link())
                        .findFirst()
                        .orElse(-1))
                .toArray();
        switchesLink = new boolean[levers.length];
        Arrays.fill(switchesLink, true);
        Arrays.stream(nextOfLink).filter(lever -> lever >= 0).forEach(lever -> switchesLink[lever] = false);
    }

    /** Whatever feeds a zone with no storage is one station, since the zone has water only while one of them is on. */
    private int[][] stations(HydraulicModel model, int[] zone) {
        Set<Integer> storing = IntStream.range(0, zone.length)
                .filter(node -> !(model.nodes().get(node) instanceof HydraulicNode.Junction))
                .mapToObj(node -> zone[node])
                .collect(Collectors.toSet());
        Map<List<Integer>, Map<Integer, List<Integer>>> byEndsAndLink = new LinkedHashMap<>();
        for (int lever = 0; lever < levers.length; lever++) {
            HydraulicLink link = model.links().get(levers[lever].link());
            int to = zone[link.to()];
            byEndsAndLink
                    .computeIfAbsent(
                            storing.contains(to) ? List.of(zone[link.from()], to) : List.of(to),
                            ends -> new LinkedHashMap<>())
                    .computeIfAbsent(levers[lever].link(), any -> new ArrayList<>())
                    .add(lever);
        }
        List<List<Integer>> found = new ArrayList<>();
        for (Map<Integer, List<Integer>> byLink : byEndsAndLink.values()) {
            found.add(new ArrayList<>());
            for (List<Integer> ofLink : byLink.values()) {
                if (found.get(found.size() - 1).size() + ofLink.size() > MAX_STATION_LEVERS) {
                    found.add(new ArrayList<>());
                }
                found.get(found.size() - 1).addAll(ofLink);
            }
        }
        return found.stream()
                .map(station -> station.stream().mapToInt(lever -> lever).toArray())
                .toArray(int[][]::new);
    }

    /** Orders the links as a schedule has them in a slot, notes that in {@code on}, and returns the next slot that differs, up to a limit. */
    int apply(Schedule schedule, int slot, int limit, boolean[] on, Simulation simulation) {
        int next = limit;
        for (int lever = 0; lever < on.length; lever++) {
            on[lever] = schedule.of(lever).get(slot);
            next = schedule.nextSwitch(lever, slot, next);
        }
        apply(on, simulation);
        return next;
    }

    /** Orders the links as the levers stand. */
    void apply(boolean[] on, Simulation simulation) {
        for (int index = 0; index < levers.length; index++) {
            if (!switchesLink[index]) {
                continue;
            }
            Lever lever = levers[index];
            double setting = lever.setting();
            for (int more = nextOfLink[index]; more >= 0; more = nextOfLink[more]) {
                setting += on[more] ? levers[more].setting() : 0;
            }
            simulation.order(lever.link(), on[index], setting);
            for (int i = 0; i < lever.followers().size(); i++) {
                Lever.Follower follower = lever.followers().get(i);
                simulation.order(follower.link(), on[index] != follower.opposite(), follower.setting());
            }
        }
    }

    /** The kW that a pump is charged for. */
    double chargedKilowatts(int link, Simulation simulation) {
        HydraulicLink.Pump pump = pump(link);
        boolean deadHeads = !problem.deadHeadingAllowed()
                && simulation.isSwitchedOn(link)
                && simulation.flow(link) < 1e-3 * pump.curve().designFlow();
        return deadHeads ? DEAD_HEADING_FACTOR * pump.designKilowatts() : simulation.kilowatts(link);
    }

    /** A lever's share of the usual cost. */
    double leverCost() {
        return usualCost / levers.length;
    }

    HydraulicLink.Pump pump(int link) {
        return (HydraulicLink.Pump) problem.model().model().links().get(link);
    }

    double startCost(Schedule schedule, int lever) {
        return Math.max(levers[lever].startCost(), LEAST_START_COST * leverCost())
                * levers[lever].rules().starts(schedule.of(lever), schedule.slots);
    }

    double startCost(Schedule schedule) {
        double cost = 0;
        for (int lever = 0; lever < levers.length; lever++) {
            cost += startCost(schedule, lever);
        }
        return cost;
    }

    /** The cost of the water that a tank lacks if it ends at this level. */
    double endCost(int tank, double level) {
        PumpingProblem.Ending ending = problem.endings().get(tank);
        return ending.isLimit() || level >= ending.level()
                ? 0
                : ending.worthPerM3() * (tanks[tank].volumeAt(ending.level()) - tanks[tank].volumeAt(level));
    }

    /** How far a tank that ends at this level is above a limit on that. */
    double endSlack(int tank, double level) {
        PumpingProblem.Ending ending = problem.endings().get(tank);
        return ending.isLimit() ? level - ending.level() : Double.POSITIVE_INFINITY;
    }

    double levelBreach(int tank, double slack) {
        return slack < 0 ? -slack * breachPerMetre[tank] : 0;
    }

    static double pressureBreach(double slack) {
        return slack < 0 ? -slack / 10 : 0;
    }

    /** The better verdict comes first. */
    Comparator<Verdict> ranking() {
        return Double.isInfinite(problem.penalty())
                ? Comparator.comparingDouble(Verdict::breach).thenComparingDouble(Verdict::cost)
                : rankingAt(problem.penalty());
    }

    Comparator<Verdict> rankingAt(double penalty) {
        return Comparator.comparingDouble(verdict -> score(verdict, penalty));
    }

    double score(Verdict verdict, double penalty) {
        return verdict.cost() + penalty * usualCost * verdict.breach();
    }

    /** A copy that keeps the rules on switching. */
    Schedule mended(Schedule given) {
        Schedule schedule = given.copy();
        for (int lever = 0; lever < levers.length; lever++) {
            levers[lever].rules().mend(schedule.of(lever), schedule.slots);
        }
        return schedule;
    }
}
