package io.headgate.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.blend.BlendKind;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Text;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.LongStream;

/** GCES beside SCIP, its strategies beside each other, and a schedule of the paper's largest size. */
final class BlendBenchmark {
    private static final List<String> CLASSICS = List.of(
            "adhya1",
            "adhya2",
            "adhya3",
            "adhya4",
            "bental4",
            "bental5",
            "foulds2",
            "foulds3",
            "foulds4",
            "foulds5",
            "haverly1",
            "haverly2",
            "haverly3",
            "rt2");

    private BlendBenchmark() {}

    static void run(Bench bench) {
        Bench.lines(bench.shared("data/pooling/optima.csv")).stream().skip(1).forEach(line -> pooling(bench, line));
        LongStream.rangeClosed(1, 3).forEach(seed -> large(bench, seed));
        double ours = 0;
        double theirs = 0;
        boolean proved = true;
        for (String name : CLASSICS) {
            Bench.Run run = bench.headgate(classic(bench, name));
            Bench.Run peer = bench.peer(bench.script("blend_peer.py"), classic(bench, name));
            bench.show(
                    name,
                    run,
                    String.format(
                            Locale.ROOT,
                            "%s nodes; SCIP %.3f s, %.7g",
                            run.result().path("nodes"),
                            peer.seconds(),
                            peer.objective()));
            ours += run.seconds();
            theirs += peer.seconds();
            proved &= run.holds() && run.result().path("status").asText().equals("optimal") && gap(run) <= 1e-4;
        }
        bench.target(
                String.format(
                        Locale.ROOT,
                        "%.1f s for SCIP's %.1f s is %.1f times, for a target of 3",
                        ours,
                        theirs,
                        ours / theirs),
                proved && ours <= 3 * theirs);
        for (String strategy : List.of("P", "K", "B", "N", "J", "A", "H", "I", "F")) {
            nodes(bench, "strategy " + strategy, "--set=strategy=" + strategy);
        }
        nodes(bench, "K, gradient envelope", "--method=gradient");
    }

    /** Takes a line with a network's name and its published optimum. */
    private static void pooling(Bench bench, String line) {
        String name = line.substring(0, line.indexOf(','));
        double optimum = Double.parseDouble(line.substring(name.length() + 1));
        Bench.Run run = bench.headgate(
                bench.edited("pooling", bench.shared("data/pooling/" + name + ".json"), json -> {
                    BlendCases.fromPooling(json);
                    json.putObject("reference").put("objective", optimum).put("tolerance", 0.005);
                }),
                "--set=seconds=5");
        double shortfall = (run.objective() - optimum) / Math.abs(optimum);
        bench.target(
                String.format(
                        Locale.ROOT,
                        "%s in 5 s has a gap of %.2f%%, and is %.2f%% short of its optimum, for a target of 0.5%%",
                        name,
                        100 * gap(run),
                        100 * shortfall),
                run.holds());
    }

    private static void large(Bench bench, long seed) {
        Path region = bench.edited("region", classic(bench, "haverly1"), json -> BlendCases.region(json, 5, 60, seed));
        Bench.Run run = bench.headgate(region);
        boolean checked = run.result().has("schedule")
                && BlendKind.faultOf(
                                Documents.parse("region", Text.read(region, Documents.MAX_CASE_CHARACTERS)),
                                run.result().toString())
                        .isEmpty();
        bench.target(
                String.format(
                        Locale.ROOT,
                        "%s variables, constraints and nonlinear ones get a checked plan in %.1f s, with a gap of %.1f%%, for a target of 10%% in about 60 s",
                        run.result().path("size"),
                        run.seconds(),
                        100 * gap(run)),
                checked && gap(run) < 0.1 && run.seconds() < 75);
    }

    private static void nodes(Bench bench, String label, String option) {
        System.out.printf(Locale.ROOT, "  nodes by %-22s", label);
        for (String name : List.of("haverly3", "adhya1", "rt2")) {
            JsonNode result = bench.headgate(classic(bench, name), option, "--set=maxNodes=2000")
                    .result();
            System.out.printf(
                    Locale.ROOT,
                    " %s %-8s",
                    name,
                    result.path("status").asText().equals("optimal") ? result.path("nodes") : "unproved");
        }
        System.out.println();
    }

    private static Path classic(Bench bench, String name) {
        return bench.shared("cases/blend-" + name + ".json");
    }

    private static double gap(Bench.Run run) {
        return (run.objective() - run.result().path("bound").asDouble()) / Math.abs(run.objective());
    }
}
