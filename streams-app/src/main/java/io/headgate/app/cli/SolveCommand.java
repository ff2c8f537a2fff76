package io.headgate.app.cli;

import io.headgate.app.Kinds;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import io.headgate.app.site.Answer;
import io.headgate.app.site.SolveOptions;
import java.nio.file.Path;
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

    @Option(names = "--method", description = "For a network: admm (the default) or apg.")
    private @Nullable String method;

    @Option(names = "--tolerance", description = "The relative gap at which an answer is optimal.")
    private @Nullable Double tolerance;

    @Option(names = "--max-iterations", paramLabel = "N", description = "The solver's budget.")
    private @Nullable Integer maxIterations;

    @Option(
            names = "--threads",
            paramLabel = "N",
            description = "The most threads to use. It does not change the answer.")
    private int threads = Runtime.getRuntime().availableProcessors();

    @Option(names = "--plain-java", description = "Do without the Vector API.")
    private boolean plainJava;

    @Override
    public void run() {
        Node caseFile = Documents.parse(file.toString(), Text.read(file, Documents.MAX_CASE_CHARACTERS));
        Answer answer =
                Kinds.ALL.solve(caseFile, new SolveOptions(method, tolerance, maxIterations, threads, plainJava));
        Json.println(spec.commandLine().getOut(), answer.toJson());
    }
}
