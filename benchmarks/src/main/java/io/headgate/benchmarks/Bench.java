package io.headgate.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.headgate.app.Kinds;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.app.site.solve.WireFormat;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Runs solvers as fresh processes, so that every time includes the JVM's warm-up, and has each answer checked. */
final class Bench {
    private final Path checkout;
    private final Path shared;
    private final String python;
    private boolean allMet = true;

    record Run(JsonNode result, String verdict) {
        double seconds() {
            return result.path("solveSeconds").asDouble();
        }

        double objective() {
            return result.path("objective").asDouble(Double.NaN);
        }

        boolean holds() {
            return verdict.startsWith("holds");
        }
    }

    Bench(Path checkout, Path shared, String python) {
        this.checkout = checkout;
        this.shared = shared;
        this.python = python;
    }

    Path shared(String path) {
        return shared.resolve(path);
    }

    Run headgate(Path caseFile, String... options) {
        return solve(
                caseFile,
                Stream.concat(
                                Stream.of(checkout.resolve("headgate").toString(), "solve", caseFile.toString()),
                                Stream.of(options))
                        .toList());
    }

    /** The quickest of several results on one thread of this JVM, which is then warm, as a worker's is. */
    static JsonNode warm(Node caseFile, int runs) {
        Answer quickest = Stream.generate(() -> Kinds.ALL.solve(caseFile, new SolveOptions(Map.of(), 1, false)))
                .limit(runs)
                .min(Comparator.comparingDouble(answer -> answer.summary().solveSeconds()))
                .orElseThrow();
        try {
            return new ObjectMapper().readTree(WireFormat.text(quickest));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static double warmSeconds(Path caseFile) {
        return number(warm(read(caseFile), 5), "solveSeconds");
    }

    static Node read(Path caseFile) {
        return Documents.parse(caseFile.toString(), Text.read(caseFile, Documents.MAX_CASE_CHARACTERS));
    }

    static double number(JsonNode json, String key) {
        return json.path(key).asDouble(Double.NaN);
    }

    /** The run with the median time of several. */
    Run medianOf(int runs, Supplier<Run> run) {
        return Stream.generate(run)
                .limit(runs)
                .sorted(Comparator.comparingDouble(Run::seconds))
                .toList()
                .get(runs / 2);
    }

    /** A copy of a shared case, changed by {@code edit}. */
    Path edited(String name, Path caseFile, Consumer<ObjectNode> edit) {
        try {
            ObjectNode json =
                    (ObjectNode) new ObjectMapper().readTree(Text.read(caseFile, Documents.MAX_CASE_CHARACTERS));
            edit.accept(json);
            return written(name + ".json", json.toString());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Path written(String name, String text) {
        try {
            return Files.writeString(inCheckout("benchmarks/target/" + name), text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static List<String> lines(Path file) {
        try {
            return Files.readAllLines(file);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Path inCheckout(String path) {
        return checkout.resolve(path);
    }

    /** What the launcher prints for these arguments. */
    String output(String javaOptions, Object... arguments) {
        try {
            return output(Stream.concat(
                            Stream.of("env", "JAVA_OPTS=" + javaOptions, inCheckout("headgate")), Stream.of(arguments))
                    .map(Object::toString)
                    .toList());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    JsonNode json(String javaOptions, Object... arguments) {
        try {
            return new ObjectMapper().readTree(output(javaOptions, arguments));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Path script(String name) {
        return checkout.resolve("benchmarks/peers/" + name);
    }

    /** The smallest heap in which a case is solved, in MB, to within a quarter. */
    int leastHeap(Path caseFile) {
        return leastHeap("\"objective\"", "solve", caseFile);
    }

    /** The smallest heap in which a command prints the {@code proof}, in MB, to within a quarter. */
    int leastHeap(String proof, String command, Path file) {
        for (int heap = 8; heap < 4000; heap += heap / 4) {
            if (output("-Xmx" + heap + "m", command, file).contains(proof)) {
                return heap;
            }
        }
        throw new IllegalStateException("No heap is enough for " + file + ".");
    }

    Run peer(Path script, Path caseFile) {
        return solve(caseFile, List.of(python, "-B", script.toString(), caseFile.toString()));
    }

    /** The JSON that a peer written for Node prints. */
    JsonNode nodePeer(Path script, Path file) {
        return printedBy(
                List.of("node", script.toString(), file.toString()), "Run npm ci in streams-app/src/test/node.");
    }

    JsonNode pythonPeer(Path script, String... arguments) {
        return printedBy(
                Stream.concat(Stream.of(python, "-B", script.toString()), Stream.of(arguments))
                        .toList(),
                "Run it by hand to see why.");
    }

    private JsonNode printedBy(List<String> command, String remedy) {
        try {
            String output = output(command);
            if (output.isBlank()) {
                throw new IllegalStateException("No answer from " + String.join(" ", command) + ". " + remedy);
            }
            return new ObjectMapper().readTree(output);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Run solve(Path caseFile, List<String> command) {
        Path result = checkout.resolve("benchmarks/target/result.json");
        try {
            String output = output(command);
            if (output.isBlank()) {
                throw new IllegalStateException(
                        "No answer from " + String.join(" ", command) + ". Run it by hand to see why.");
            }
            Files.writeString(result, output);
            String verdict = output(List.of(
                    python, "-B", shared("tools/check_case.py").toString(), caseFile.toString(), result.toString()));
            return new Run(new ObjectMapper().readTree(output), verdict.strip());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String output(List<String> command) throws IOException {
        Process process = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        return new String(process.getInputStream().readAllBytes(), UTF_8);
    }

    void show(String label, Run run, String more) {
        System.out.printf(
                Locale.ROOT,
                "  %-44s %9.3f s  objective %-12.7g %s  %s%n",
                label,
                run.seconds(),
                run.objective(),
                run.holds() ? "meets the checker" : "short of the checker",
                more);
    }

    void target(String claim, boolean met) {
        System.out.println((met ? "  met:    " : "  MISSED: ") + claim);
        allMet &= met;
    }

    boolean allMet() {
        return allMet;
    }
}
