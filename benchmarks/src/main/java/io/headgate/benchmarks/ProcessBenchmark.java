package io.headgate.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;

/** Counts of plant moves, beside those in Tables 7.21 and 7.22 of Abdullah's thesis, and breaches on generated plants. */
final class ProcessBenchmark {
    private static final int SEEDS = 30;

    /** The method was developed on plants with lower seeds. */
    private static final int FIRST_PLANT = 2_000;

    private static final int PLANTS = 60;

    /** A variant, the settings of its row in the thesis's tables, and the IS and IT printed there. */
    private record Variant(String name, double weight, double gain, double priceGain, boolean dynamic, String thesis) {}

    private static final List<Variant> FIRST = List.of(
            new Variant("VA-SL1", 30, 0.5, 21, false, "19 19"),
            new Variant("CA-SL1", 60, 1, 24, false, "9 53"),
            new Variant("VA-DLM1", 6, 0.8, 2.4, false, "8 231"),
            new Variant("CA-DLM1", 5, 0.7, 3, false, "6 259"),
            new Variant("VA-SL2", 7, 0.1, 6.3, false, "114 114"),
            new Variant("CA-SL2", 20, 0.1, 10, false, "diverges"),
            new Variant("VA-DLM2", 5, 0.3, 1.5, false, "26 565"),
            new Variant("VA-DLM2", 10, 0.3, 4, false, "33 284"),
            new Variant("CA-DLM2", 15, 0.3, 9, false, "diverges"));
    private static final List<Variant> SECOND = List.of(
            new Variant("VA-SL1", 4, 1, 0.6, false, "20 20"),
            new Variant("CA-SL1", 3, 1, 3, false, "6 32"),
            new Variant("VA-DLM1", 6, 1, 0.6, false, "12 123"),
            new Variant("CA-DLM1", 1, 1, 1, false, "5 120"),
            new Variant("CA-DLM1", 1, 1, 1, true, "5 38"),
            new Variant("VA-SL2", 2, 1, 1, false, "45 45"),
            new Variant("CA-SL2", 2, 1, 1, false, "diverges"),
            new Variant("VA-DLM2", 6, 1, 0.6, false, "diverges"),
            new Variant("CA-DLM2", 2, 1, 1, false, "diverges"));

    private ProcessBenchmark() {}

    static void run(Bench bench) {
        Path second = bench.shared("cases/process-three-units.json");
        compare(
                bench,
                "Example 1",
                bench.shared("cases/process-two-units.json"),
                FIRST,
                1e-4,
                Map.of("u1", 8, "u2", 13),
                12);
        compare(bench, "Example 2", second, SECOND, 1e-3, Map.of(), 20);
        for (int samples : new int[] {50, 2}) {
            double[] misses = IntStream.rangeClosed(1, SEEDS)
                    .mapToObj(seed -> bench.edited(
                            "noisy",
                            second,
                            json -> json.withObject("/inputs")
                                    .put("noise", 0.02)
                                    .put("samples", samples)
                                    .put("seed", seed)))
                    .mapToDouble(file -> Math.abs(bench.headgate(file).objective() / 6.32656 - 1))
                    .sorted()
                    .toArray();
            bench.target(
                    String.format(
                            Locale.ROOT,
                            "with noise 0.02 and %d samples a move, the median miss over %d seeds is %.2f%% and the worst %.2f%%",
                            samples,
                            SEEDS,
                            100 * misses[SEEDS / 2],
                            100 * misses[SEEDS - 1]),
                    misses[SEEDS / 2] <= 0.01);
        }
        generatedPlants(bench);
    }

    private static void generatedPlants(Bench bench) {
        System.out.println("  Generated plants");
        List<PlantTrials.Trial> trials = PlantTrials.run(FIRST_PLANT, PLANTS);
        PlantTrials.print(trials);
        bench.target(
                "nine in ten runs never pass the limit by 2%, and none by 10%",
                10 * PlantTrials.over(trials, 0.02) <= PLANTS && PlantTrials.over(trials, 0.1) == 0);
        bench.target("all end within 1% of the optimum", trials.stream().allMatch(PlantTrials.Trial::endsWell));
        String release = System.getenv("HEADGATE_RELEASE");
        if (release == null) {
            System.out.println("  To compare with a release, set HEADGATE_RELEASE to the folder of its headgate.jar.");
            return;
        }
        System.out.println("  The same plants, with the release in " + release);
        List<String> command = List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-cp",
                bench.inCheckout("benchmarks/target/classes") + File.pathSeparator + Path.of(release, "lib", "*"),
                PlantTrials.class.getName(),
                String.valueOf(FIRST_PLANT),
                String.valueOf(PLANTS));
        try {
            int status = new ProcessBuilder(command)
                    .inheritIO()
                    .start()
                    .onExit()
                    .join()
                    .exitValue();
            bench.target("the release ran the same plants", status == 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void compare(
            Bench bench,
            String title,
            Path file,
            List<Variant> variants,
            double tolerance,
            Map<String, Integer> prices,
            int mostMoves) {
        System.out.printf(
                "  %-20s %10s %6s %6s %6s %11s  thesis IS and IT%n", title, "ending", "moves", "IS", "IT", "true cost");
        Bench.Run usual = bench.headgate(file);
        show("default", usual, "");
        for (Variant variant : variants) {
            Path edited = bench.edited("variant", file, json -> {
                ObjectNode solver = json.withObject("/site/solver");
                solver.put("method", "isope")
                        .put("tolerance", tolerance)
                        .put("probeSize", 1e-5)
                        .put("gain", variant.gain())
                        .put("priceGain", variant.priceGain());
                solver.put("augmentation", variant.name().startsWith("VA") ? "variable" : "constraint")
                        .put("rho", variant.weight())
                        .put("r", variant.weight());
                solver.put("loop", variant.name().contains("SL") ? "single" : "model-based")
                        .put("dynamicAccuracy", variant.dynamic());
                solver.put("feedback", variant.name().endsWith("1") ? "input-output" : "output");
                // With output feedback, only the opposite sign of the thesis's first prices gives its counts.
                int sign = variant.name().endsWith("1") ? 1 : -1;
                prices.forEach(
                        (input, price) -> solver.withObject("/firstPrices").put(input, sign * price));
            });
            show(variant.name() + (variant.dynamic() ? ", dynamic" : ""), bench.headgate(edited), variant.thesis());
        }
        for (String method : List.of("two-step", "modified-two-step", "two-level")) {
            show(method, bench.headgate(file, "--method", method, "--set", "gain=0.5"), "");
        }
        int moves = usual.result().path("plantMoves").size();
        bench.target(
                "the default needs " + moves + " plant moves, for a target of " + mostMoves,
                usual.holds() && moves <= mostMoves);
    }

    private static void show(String name, Bench.Run run, String thesis) {
        JsonNode result = run.result();
        System.out.printf(
                Locale.ROOT,
                "  %-20s %10s %6d %6s %6s %11.6g  %s%n",
                name,
                result.path("ending").asText(),
                result.path("plantMoves").size(),
                result.path("systemIterations").asText(),
                result.path("optimisations").asText(),
                run.objective(),
                thesis);
    }
}
