package io.headgate.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.epanet.EpanetModel;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.Simulation;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** A simulated day beside EPANET, and its growth with the network. */
final class HydraulicsBenchmark {
    private static final long TIMING_NANOS = 2_000_000_000L;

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
