package io.headgate.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.input.Node;
import java.util.List;
import java.util.Locale;
import java.util.function.ToIntFunction;

/** Stochastic MPC beside Clarabel, and its two methods beside each other. */
final class NetworkBenchmark {
    private static final int LEAST_SPEED_UP = 100;

    private NetworkBenchmark() {}

    static void run(Bench bench) {
        for (String name : List.of("barcelona-three-tanks.json", "city-1.json", "city-6.json")) {
            show(bench, name, "--method", "admm");
            show(bench, name, "--method", "apg");
        }
        show(bench, "city-114.json.gz");
        show(bench, "city-493.json.gz");
        show(bench, "city-30.json", "--plain-java");
        Bench.Run ours = show(bench, "city-30.json");
        Bench.Run peer = bench.peer(bench.shared("tools/network_peer.py"), bench.shared("cases/network-city-30.json"));
        bench.show("city-30.json by Clarabel", peer, "");
        double speedUp = peer.seconds() / ours.seconds();
        bench.target(
                String.format(
                        Locale.ROOT, "%.0f times as fast as Clarabel, for a target of %d", speedUp, LEAST_SPEED_UP),
                ours.holds() && speedUp >= LEAST_SPEED_UP);
        double small = warm(bench, "city-30.json", peer.seconds());
        double large = warm(bench, "city-493.json.gz", Double.NaN);
        bench.target(
                String.format(
                        Locale.ROOT,
                        "a node of the large tree takes %.2f times as long as one of the small",
                        large / small),
                large < 1.5 * small);
    }

    /** The least seconds for a node, on one thread of a JVM that has solved the case before, as a worker's has. */
    private static double warm(Bench bench, String name, double peerSeconds) {
        Node caseFile = Bench.read(bench.shared("cases/network-" + name));
        int nodes = caseFile.get("inputs").get("tree").get("parent").numbers().length;
        JsonNode best = Bench.warm(caseFile, 2 + 6_000 / nodes);
        double seconds = Bench.number(best, "solveSeconds");
        double sweeps = Bench.number(best, "iterations") * nodes / seconds / 1e9;
        ToIntFunction<String> count =
                part -> caseFile.get("site").get(part).items().size();
        int links = count.applyAsInt("links");
        int tanks = count.applyAsInt("tanks");
        int modes = links - count.applyAsInt("junctions");
        // Two dense products and the elementwise passes; and each stored row read or written once in each pass that
        // uses it.
        double gigaflops = sweeps * (4.0 * links * modes + 22 * links + 16 * modes + 36 * tanks);
        double gigabytes = sweeps * 8 * (7 * links + 2 * modes + 11 * tanks);
        double peak = Machine.gigaflops();
        double bandwidth = Machine.gigabytesASecond();
        System.out.printf(
                Locale.ROOT,
                "  %s warm: %.3f s%s; %.1f of %.1f GFLOP/s and %.1f of %.1f GB/s%n",
                name,
                seconds,
                Double.isNaN(peerSeconds)
                        ? ""
                        : ", " + Math.round(peerSeconds / seconds) + " times as fast as Clarabel",
                gigaflops,
                peak,
                gigabytes,
                bandwidth);
        return seconds / nodes;
    }

    private static Bench.Run show(Bench bench, String name, String... options) {
        Bench.Run run = bench.medianOf(3, () -> bench.headgate(bench.shared("cases/network-" + name), options));
        bench.show(name + " " + String.join(" ", options), run, run.result().path("iterations") + " iterations");
        return run;
    }
}
