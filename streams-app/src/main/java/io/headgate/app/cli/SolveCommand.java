package io.headgate.app.cli;

import io.headgate.app.Kinds;
import io.headgate.app.input.AttachmentFiles;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.solvers.Status;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "solve", description = "Make one decision from a case file, and print it as JSON.")
final class SolveCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "CASE", description = "JSON or YAML, gzipped or not.")
    private Path file;

    @Option(
            names = "--method",
            description =
                    "Network: admm or apg. Channel: search, two-stage or first-come. Process: regression, isope, two-step,"
                            + " modified-two-step or two-level. Reservoirs: interior or phase-one."
                            + " Blend: mccormick or gradient.")
    private @Nullable String method;

    @Option(
            names = "--tolerance",
            description = "Network: the relative gap that counts as optimal. Two-stage: the first stage's gap in cost.")
    private @Nullable String tolerance;

    @Option(
            names = "--max-iterations",
            paramLabel = "N",
            description = "The budget: iterations, search rounds or integer programs.")
    private @Nullable String maxIterations;

    @Option(
            names = "--grid-minutes",
            paramLabel = "N",
            description = "Two-stage: the spacing of the first stage's shifts.")
    private @Nullable String gridMinutes;

    @Option(
            names = "--recentre",
            description = "Two-stage: run the first stage again, on a finer grid around its answer.")
    private boolean recentre;

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            description = "Any other key of the site's solver section, such as loop=model-based.")
    private Map<String, String> others = new TreeMap<>();

    @Option(
            names = "--threads",
            paramLabel = "N",
            description = "The most threads to use. It does not change the answer.")
    private int threads = Runtime.getRuntime().availableProcessors();

    @Option(names = "--device", description = "Network: cpu, or opencl to iterate on a GPU.")
    private @Nullable String device;

    @Option(names = "--plain-java", description = "Do without the Vector API.")
    private boolean plainJava;

    @Override
    public void run() {
        if (threads < 1) {
            throw new BadInputException("--threads", "it is " + threads + ".", "Use 1 or more.");
        }
        Map<String, String> overrides = new TreeMap<>(others);
        Optional.ofNullable(method).ifPresent(value -> overrides.put("method", value));
        Optional.ofNullable(tolerance).ifPresent(value -> overrides.put("tolerance", value));
        Optional.ofNullable(maxIterations).ifPresent(value -> overrides.put("maxIterations", value));
        Optional.ofNullable(gridMinutes).ifPresent(value -> overrides.put("gridMinutes", value));
        Optional.ofNullable(device).ifPresent(value -> overrides.put("device", value));
        if (recentre) {
            overrides.put("recentre", "true");
        }
        startLoadingTheWriter();
        Node caseFile = Documents.parse(file.toString(), Text.read(file, Documents.MAX_CASE_CHARACTERS));
        Answer answer = Kinds.ALL.solve(
                caseFile, new SolveOptions(overrides, threads, plainJava, AttachmentFiles.beside(file)));
        spec.commandLine().getOut().println(WireFormat.text(answer));
    }

    /** Another core is idle while the case is read, and setting up the JSON writer takes as long as a small solve. */
    private static void startLoadingTheWriter() {
        Thread thread = new Thread(
                () -> WireFormat.text(new Answer.Summary(Status.UNKNOWN, null, null, 0, null)), "load-writer");
        thread.setDaemon(true);
        thread.start();
    }
}
