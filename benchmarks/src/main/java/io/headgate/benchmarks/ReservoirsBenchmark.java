package io.headgate.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Release planning beside Ipopt, and its growth with the horizon. */
final class ReservoirsBenchmark {
    private static final int REPEATS = 10;

    private ReservoirsBenchmark() {}

    static void run(Bench bench) {
        Path weeks = bench.shared("cases/reservoirs-two-weeks.json");
        Path year = bench.shared("cases/reservoirs-one-year.json");
        Path decade = bench.edited("decade", year, ReservoirsBenchmark::lengthen);
        show(bench, "two weeks", weeks);
        show(bench, "two weeks, phase-one", weeks, "--method", "phase-one");
        Bench.Run ours = show(bench, "one year", year);
        Bench.Run peer = bench.medianOf(3, () -> bench.peer(bench.script("reservoirs_peer.py"), year));
        bench.show(
                "one year by Ipopt",
                peer,
                String.format(
                        Locale.ROOT,
                        "of which %.3f s in Ipopt itself",
                        peer.result().path("ipoptSeconds").asDouble()));
        Bench.Run longer = bench.medianOf(3, () -> bench.headgate(decade));
        Bench.Run longerPeer = bench.peer(bench.script("reservoirs_peer.py"), decade);
        System.out.printf(
                Locale.ROOT,
                "  ten years: %.3f s and objective %.9g; Ipopt %.3f s (%.3f s itself) and %.9g%n",
                longer.seconds(),
                longer.objective(),
                longerPeer.seconds(),
                longerPeer.result().path("ipoptSeconds").asDouble(),
                longerPeer.objective());
        double ratio = ours.seconds() / peer.result().path("ipoptSeconds").asDouble();
        bench.target(
                String.format(Locale.ROOT, "%.2f times Ipopt's time, for a target of 1", ratio),
                ours.holds() && ratio <= 1);
        System.out.printf(Locale.ROOT, "  one year, warm: %.3f s%n", Bench.warmSeconds(year));
        double growth = longer.seconds() / ours.seconds();
        bench.target(
                String.format(
                        Locale.ROOT, "ten times the horizon takes %.1f times as long, for a target of 20", growth),
                growth <= 20 && longer.objective() <= longerPeer.objective() * (1 + 1e-5));
        int heap = bench.leastHeap(year);
        int longerHeap = bench.leastHeap(decade);
        bench.target(
                "ten times the horizon needs a heap of " + longerHeap + " MB, not " + heap
                        + ", for a target of 12 times",
                longerHeap <= 12 * heap);
        withHeadAndRamps(bench, "two weeks", weeks);
        withHeadAndRamps(bench, "one year", year);
    }

    /** The cases' checker knows no head, so the two objectives are compared with each other. */
    private static void withHeadAndRamps(Bench bench, String label, Path plain) {
        Path caseFile = bench.edited("head-and-ramps", plain, ReservoirsBenchmark::addHeadAndRamps);
        Bench.Run ours = bench.medianOf(3, () -> bench.headgate(caseFile));
        Bench.Run peer = bench.peer(bench.script("reservoirs_head_peer.py"), caseFile);
        bench.target(
                String.format(
                        Locale.ROOT,
                        "%s with head and ramps: %.3f s and objective %.9g; Ipopt %.3f s and %.9g",
                        label,
                        ours.seconds(),
                        ours.objective(),
                        peer.seconds(),
                        peer.objective()),
                Math.abs(ours.objective() - peer.objective()) <= 1e-5 * peer.objective());
    }

    /** Gives the upper reservoir an invented level curve and tailwater, and every turbine a ramp of a fifth of its max. */
    private static void addHeadAndRamps(ObjectNode json) {
        ArrayNode curve = json.withObject("/site/reservoirs/0").putArray("levelCurve");
        curve.addArray().add(380.5).add(5447);
        curve.addArray().add(387).add(16_000);
        curve.addArray().add(392.5).add(34_116);
        json.withObject("/site/releases/0").put("tailwaterLevel", 362).put("ratedHead", 27);
        for (JsonNode release : json.at("/site/releases")) {
            if (release.has("powerLinear")) {
                double ramp = release.get("max").asDouble() / 5;
                ((ObjectNode) release).put("maxRampUp", ramp).put("maxRampDown", ramp);
            }
        }
    }

    private static void lengthen(ObjectNode json) {
        JsonNode inputs = json.get("inputs");
        Consumer<JsonNode> repeat = series -> {
            ArrayNode once = series.deepCopy();
            IntStream.range(1, REPEATS).forEach(turn -> ((ArrayNode) series).addAll(once));
        };
        repeat.accept(inputs.get("powerDemand"));
        inputs.get("inflows").forEach(repeat);
    }

    private static Bench.Run show(Bench bench, String label, Path caseFile, String... options) {
        Bench.Run run = bench.medianOf(3, () -> bench.headgate(caseFile, options));
        bench.show(
                label,
                run,
                run.result().path("interiorIterations") + " + " + run.result().path("iterations") + " iterations");
        return run;
    }
}
