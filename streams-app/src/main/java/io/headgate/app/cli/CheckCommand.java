package io.headgate.app.cli;

import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "check", description = "Validate site files.")
final class CheckCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "SITE", arity = "1..*", description = "A site file.")
    private List<Path> files = List.of();

    @Override
    public void run() {
        for (SiteFile file : SiteFile.readAll(files)) {
            spec.commandLine()
                    .getOut()
                    .println(file.source() + " is valid. "
                            + String.join("\n  Note: ", file.site().describe()));
        }
    }
}
