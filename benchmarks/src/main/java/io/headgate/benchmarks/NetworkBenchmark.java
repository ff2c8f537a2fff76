package io.headgate.benchmarks;

import java.util.List;
import java.util.Locale;

/** Stochastic MPC beside Clarabel, and its two methods beside each other. */
final class NetworkBenchmark {
    private static final int LEAST_SPEED_UP = 20;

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
    }

    private static Bench.Run show(Bench bench, String name, String... options) {
        Bench.Run run = bench.medianOf(3, () -> bench.headgate(bench.shared("cases/network-" + name), options));
        bench.show(name + " " + String.join(" ", options), run, run.result().path("iterations") + " iterations");
        return run;
    }
}
