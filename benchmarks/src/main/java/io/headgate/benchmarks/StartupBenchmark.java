package io.headgate.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Short commands as whole processes, launcher included, by turns with a release's. */
final class StartupBenchmark {
    private static final int RUNS = 7;

    private record Outcome(double seconds, String errors) {}

    private StartupBenchmark() {}

    static void run(Bench bench) {
        Optional<Path> release =
                Optional.ofNullable(System.getenv("HEADGATE_RELEASE")).map(StartupBenchmark::launcherOf);
        if (release.isEmpty()) {
            System.out.println("  To compare with a release, set HEADGATE_RELEASE to the folder of its headgate.jar.");
        }
        Path ours = bench.inCheckout("headgate");
        // Both read the same site file, so it is the older one's.
        Path site = release.orElse(ours).resolveSibling("examples/network.yaml");
        boolean silent = true;
        for (List<String> command : List.of(
                List.of("solve", bench.shared("cases/network-city-30.json").toString()),
                List.of("check", site.toString()),
                List.of("init", "network"))) {
            // This run also builds what is stale, and makes the class-data archive.
            launch(ours, command);
            silent &= launch(ours, command).errors().isEmpty();
            double[] medians = medianSeconds(
                    Stream.concat(Stream.of(ours), release.stream()).toList(), command);
            String took = String.format(Locale.ROOT, "%s takes %.2f s", command.get(0), medians[0]);
            if (release.isPresent()) {
                double share = medians[0] / medians[1];
                bench.target(
                        String.format(
                                Locale.ROOT,
                                "%s, which is %.2f of the release's %.2f s, for a target of 0.5",
                                took,
                                share,
                                medians[1]),
                        share <= 0.5);
            } else {
                System.out.println("  " + took);
            }
        }
        bench.target("none of them writes to standard error", silent);
    }

    /** The launcher is beside the jar in an unpacked archive, and two folders up in a checkout. */
    private static Path launcherOf(String jarFolder) {
        return Stream.of("headgate", "../../headgate")
                .map(place -> Path.of(jarFolder, place))
                .filter(Files::isRegularFile)
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("There is no launcher for " + jarFolder
                        + ". Set HEADGATE_RELEASE to the folder of a release's headgate.jar."));
    }

    private static double[] medianSeconds(List<Path> launchers, List<String> command) {
        double[][] seconds = new double[launchers.size()][RUNS];
        for (int run = 0; run < RUNS; run++) {
            for (int launcher = 0; launcher < launchers.size(); launcher++) {
                seconds[launcher][run] =
                        launch(launchers.get(launcher), command).seconds();
            }
        }
        return Stream.of(seconds)
                .mapToDouble(runs -> Arrays.stream(runs).sorted().toArray()[RUNS / 2])
                .toArray();
    }

    private static Outcome launch(Path launcher, List<String> arguments) {
        List<String> command = new ArrayList<>(List.of(launcher.toString()));
        command.addAll(arguments);
        long start = System.nanoTime();
        try {
            Process process = new ProcessBuilder(command)
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .start();
            String errors = new String(process.getErrorStream().readAllBytes(), UTF_8);
            if (process.onExit().join().exitValue() != 0) {
                throw new IllegalStateException(String.join(" ", command) + " failed: " + errors);
            }
            return new Outcome((System.nanoTime() - start) / 1e9, errors);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
