package io.headgate.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.epanet.EpanetModel;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.PreparedModel;
import io.headgate.solvers.internal.hydraulics.Simulation;
import io.headgate.solvers.internal.pumping.Lever;
import io.headgate.solvers.internal.pumping.Obligations;
import io.headgate.solvers.internal.pumping.PumpScheduler;
import io.headgate.solvers.internal.pumping.PumpingProblem;
import io.headgate.solvers.internal.pumping.Schedule;
import io.headgate.solvers.internal.pumping.SwitchRules;
import io.headgate.solvers.internal.pumping.TimeGrid;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A simulated day beside EPANET, the pace of the search for schedules, and a day's growth with the network. */
final class HydraulicsBenchmark {
    private static final long TIMING_NANOS = 2_000_000_000L;
    private static final int SCHEDULES = 200;

    private record Size(int nodes, double seconds, int heap) {}

    private HydraulicsBenchmark() {}

    static void run(Bench bench) {
        for (String name : List.of("Net3.inp", "CTOWN.INP", "Net6.inp")) {
            Path file = bench.shared("data/epanet/" + name);
            double ours = quickestDay(EpanetModel.read(file));
            JsonNode peer = bench.nodePeer(bench.script("hydraulics_peer.mjs"), file);
            double reading = Bench.number(peer, "reading");
            double bare = Bench.number(peer, "bare");
            bench.target(
                    String.format(
                            Locale.ROOT,
                            "a day of %s takes %.3f ms; EPANET takes %.3f ms, or %.1f times as long, for a target of 2 (%.3f ms and %.1f times with no head read)",
                            name,
                            1e3 * ours,
                            1e3 * reading,
                            reading / ours,
                            1e3 * bare,
                            bare / ours),
                    reading >= 2 * ours);
        }
        for (String name : List.of("van_zyl.inp", "any-town.inp", "CTOWN.INP")) {
            System.out.printf(
                    Locale.ROOT,
                    "  %s: one thread judges %,.0f schedules a second%n",
                    name,
                    schedulesASecond(EpanetModel.read(bench.shared("data/epanet/" + name))));
        }
        Size small = city(bench, 2, 4);
        city(bench, 4, 6);
        Size large = city(bench, 8, 10);
        double nodes = (double) large.nodes() / small.nodes();
        double time = large.seconds() / small.seconds();
        double heap = (double) large.heap() / small.heap();
        bench.target(
                String.format(
                        Locale.ROOT,
                        "%.0f times the nodes take %.1f times as long in %.1f times the heap, for a target of 20",
                        nodes,
                        time,
                        heap),
                Math.max(time, heap) <= 20);
    }

    /** Each is simulated for the whole day, by the minute. In each, every pump has three rests of up to four hours. */
    private static double schedulesASecond(EpanetModel source) {
        HydraulicModel model = source.hydraulics();
        int[] pumps = model.linksOf(HydraulicLink.Pump.class);
        TimeGrid grid = new TimeGrid(60, 60, 24);
        SplittableRandom random = new SplittableRandom(1);
        List<Schedule> schedules = new ArrayList<>();
        while (schedules.size() < SCHEDULES) {
            Schedule schedule = new Schedule(pumps.length, grid.slots());
            for (int pump = 0; pump < pumps.length; pump++) {
                schedule.of(pump).set(0, grid.slots());
                for (int third = 0; third < 3; third++) {
                    int from = 480 * third + random.nextInt(240);
                    schedule.of(pump).clear(from, from + random.nextInt(240));
                }
            }
            schedules.add(schedule);
        }
        PumpingProblem problem = problem(source, pumps, grid);
        long least = Long.MAX_VALUE;
        long end = System.nanoTime() + TIMING_NANOS;
        for (long start = System.nanoTime(); start < end; start = System.nanoTime()) {
            // With no budget beyond its starts, a search only judges those.
            PumpScheduler.search(problem, schedules, new PumpScheduler.Effort(1, 1, 1));
            least = Math.min(least, System.nanoTime() - start);
        }
        return SCHEDULES * 1e9 / least;
    }

    /** Every customer and tank is watched, and tanks pass their limits, as in {@code headgate schedule}. */
    private static PumpingProblem problem(EpanetModel source, int[] pumps, TimeGrid grid) {
        HydraulicModel model = source.hydraulics();
        List<HydraulicNode.Tank> tanks = model.tanks();
        Set<Integer> taken = Arrays.stream(pumps).boxed().collect(Collectors.toSet());
        PreparedModel prepared = source.prepare(model.withoutControlOf(taken), taken);
        SwitchRules rules = new SwitchRules(3, grid.slots(), 0, 0, Optional.empty());
        double[] unscaled = model.nodes().stream().mapToDouble(node -> 1).toArray();
        double[] pressures =
                Arrays.stream(unscaled).map(node -> Double.NEGATIVE_INFINITY).toArray();
        Arrays.stream(model.customers()).forEach(node -> pressures[node] = 0);
        return new PumpingProblem(
                prepared,
                () -> {
                    Simulation simulation = new Simulation(prepared);
                    IntStream.range(0, tanks.size()).forEach(tank -> simulation.stopTank(tank, false, false));
                    return simulation;
                },
                grid,
                Arrays.stream(pumps)
                        .mapToObj(pump -> new Lever(pump, 1, List.of(), rules, 0))
                        .toList(),
                List.of(new PumpingProblem.Scenario(
                        Collections.nCopies(grid.periods(), unscaled).toArray(double[][]::new),
                        tanks.stream().mapToDouble(HydraulicNode.Tank::minLevel).toArray(),
                        tanks.stream().mapToDouble(HydraulicNode.Tank::maxLevel).toArray(),
                        pressures)),
                tanks.stream()
                        .map(tank -> new PumpingProblem.Ending(tank.startLevel(), Double.POSITIVE_INFINITY))
                        .toList(),
                Double.POSITIVE_INFINITY,
                false,
                Obligations.NONE);
    }

    private static Size city(Bench bench, int districtsAcross, int districtsDown) {
        Path file = bench.written("city.inp", GeneratedCity.text(districtsAcross, districtsDown));
        EpanetModel model = EpanetModel.read(file);
        Size size = new Size(
                model.hydraulics().nodes().size(), quickestDay(model), bench.leastHeap("Energy:", "simulate", file));
        long start = System.nanoTime();
        bench.output("", "simulate", file);
        System.out.printf(
                Locale.ROOT,
                "  %,d nodes: %.1f ms warm; the whole command takes %.1f s, and needs a heap of %d MB%n",
                size.nodes(),
                1e3 * size.seconds(),
                (System.nanoTime() - start) / 1e9,
                size.heap());
        return size;
    }

    /** In seconds. Each day starts from the first guess of the flows, and reads every head at each step. */
    private static double quickestDay(EpanetModel model) {
        Simulation simulation = new Simulation(model.prepare(model.hydraulics(), Set.of()));
        long least = Long.MAX_VALUE;
        long end = System.nanoTime() + TIMING_NANOS;
        for (long start = System.nanoTime(); start < end; start = System.nanoTime()) {
            simulation.restart(0);
            do {
                if (!simulation.solve()) {
                    throw new IllegalStateException(
                            model.name() + " does not converge after " + simulation.time() + " s.");
                }
                simulation.heads();
            } while (simulation.advance(HydraulicModel.DAY) > 0);
            least = Math.min(least, System.nanoTime() - start);
        }
        return least / 1e9;
    }
}
