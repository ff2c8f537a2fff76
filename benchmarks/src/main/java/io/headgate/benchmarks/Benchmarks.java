package io.headgate.benchmarks;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Runs the named benchmarks, or all. The exit status is 1 if a target is missed. */
public final class Benchmarks {
    private static final Map<String, Consumer<Bench>> ALL = new TreeMap<>(Map.of(
            "network",
            NetworkBenchmark::run,
            "channel",
            ChannelBenchmark::run,
            "process",
            ProcessBenchmark::run,
            "reservoirs",
            ReservoirsBenchmark::run,
            "blend",
            BlendBenchmark::run,
            "hydraulics",
            HydraulicsBenchmark::run,
            "backtest",
            BacktestBenchmark::run,
            "startup",
            StartupBenchmark::run,
            "pipeline",
            PipelineBenchmark::run));

    private Benchmarks() {}

    /** Takes the checkout, the shared folder and the peers' Python, then the names. */
    public static void main(String[] arguments) {
        List<String> names =
                arguments.length > 3 ? List.of(arguments).subList(3, arguments.length) : List.copyOf(ALL.keySet());
        if (!ALL.keySet().containsAll(names)) {
            System.err.println("The benchmarks are: " + String.join(", ", ALL.keySet()) + ".");
            System.exit(2);
        }
        Bench bench = new Bench(Path.of(arguments[0]), Path.of(arguments[1]), arguments[2]);
        System.out.printf(
                "%d cores, %s, Java %s%n",
                Runtime.getRuntime().availableProcessors(), System.getProperty("os.arch"), Runtime.version());
        for (String name : names) {
            System.out.println("\n" + name);
            requireNonNull(ALL.get(name)).accept(bench);
        }
        System.exit(bench.allMet() ? 0 : 1);
    }
}
