package io.headgate.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.headgate.app.input.Node;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.ToIntFunction;

/** Stochastic MPC beside Clarabel, and its two methods beside each other. */
final class NetworkBenchmark {
    private static final int LEAST_SPEED_UP = 100;
    private static final int LEAST_WARM_SPEED_UP = 500;

    /** OSQP's own test of convergence is slow to pass here, so it gets this long. */
    private static final String PEER_SECONDS = "80";

    /** A peer counts if its objective is this close to Headgate's. */
    private static final double ACCURACY = 1e-3;

    private NetworkBenchmark() {}

    static void run(Bench bench) {
        Path perTank = perTank(bench, "city-30.json");
        JsonNode small = warm(perTank);
        JsonNode large = warm(perTank(bench, "city-493.json.gz"));
        double growth = secondsForANode(large) / secondsForANode(small);
        bench.target(
                String.format(
                        Locale.ROOT, "a node of the large tree takes %.2f times as long as one of the small", growth),
                growth < 1.5);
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
        besideQpPeers(bench, perTank, small);
    }

    private static void besideQpPeers(Bench bench, Path caseFile, JsonNode ours) {
        double objective = Bench.number(ours, "objective");
        double fastest = Double.POSITIVE_INFINITY;
        for (String name : List.of("clarabel", "osqp")) {
            JsonNode peer =
                    bench.pythonPeer(bench.shared("tools/network_qp_peer.py"), caseFile.toString(), name, PEER_SECONDS);
            double off = Math.abs(Bench.number(peer, "objective") / objective - 1);
            double seconds = Bench.number(peer, "solveSeconds");
            System.out.printf(Locale.ROOT, "  per tank, by %s: %.1f s, %.2f%% off%n", name, seconds, 100 * off);
            fastest = off <= ACCURACY ? Math.min(fastest, seconds) : fastest;
        }
        double speedUp = fastest / Bench.number(ours, "solveSeconds");
        bench.target(
                String.format(
                        Locale.ROOT,
                        "warm, %.0f times as fast as the fastest accurate peer, for a target of %d",
                        speedUp,
                        LEAST_WARM_SPEED_UP),
                Double.isFinite(speedUp) && speedUp >= LEAST_WARM_SPEED_UP);
    }

    private static Path perTank(Bench bench, String name) {
        return bench.edited(
                "per-tank-" + name.substring(0, name.indexOf('.')),
                bench.shared("cases/network-" + name),
                json -> ((ObjectNode) json.at("/site/weights")).put("penalty", "per-tank"));
    }

    private static double secondsForANode(JsonNode answer) {
        return Bench.number(answer, "solveSeconds")
                / answer.get("flows").elements().next().size();
    }

    /** The quickest solve on one thread of a JVM that has solved the case before, as a worker's has. */
    private static JsonNode warm(Path file) {
        Node caseFile = Bench.read(file);
        int nodes = caseFile.get("inputs").get("tree").get("parent").numbers().length;
        JsonNode best = Bench.warm(caseFile, 2 + 20_000 / nodes);
        double seconds = Bench.number(best, "solveSeconds");
        double sweeps = Bench.number(best, "iterations") * nodes / seconds / 1e9;
        ToIntFunction<String> count =
                part -> caseFile.get("site").get(part).items().size();
        int links = count.applyAsInt("links");
        int tanks = count.applyAsInt("tanks");
        int modes = links - count.applyAsInt("junctions");
        // Two dense products and the elementwise passes; and each stored row read or written once in each pass that
        // uses it.
        double gigaflops = sweeps * (4.0 * links * modes + 15 * links + 11 * modes + 35 * tanks);
        double gigabytes = sweeps * Float.BYTES * (7 * links + 2 * modes + 8 * tanks);
        double peak = Machine.gigaflops();
        System.out.printf(
                Locale.ROOT,
                "  %s warm: %.3f s; %.1f GFLOP/s, of a peak of %.1f in double precision and %.1f in single; %.1f of %.1f GB/s%n",
                file.getFileName(),
                seconds,
                gigaflops,
                peak,
                2 * peak,
                gigabytes,
                Machine.gigabytesASecond());
        return best;
    }

    private static Bench.Run show(Bench bench, String name, String... options) {
        Bench.Run run = bench.medianOf(3, () -> bench.headgate(bench.shared("cases/network-" + name), options));
        bench.show(name + " " + String.join(" ", options), run, run.result().path("iterations") + " iterations");
        return run;
    }
}
