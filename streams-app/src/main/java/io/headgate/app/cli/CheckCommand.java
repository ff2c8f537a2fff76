package io.headgate.app.cli;

import io.headgate.app.input.NameList;
import io.headgate.app.site.plant.HistoryAnalysis;
import io.headgate.app.survey.SiteSurvey;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "check", description = "Validate site files, and say where one contradicts a history.")
final class CheckCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "SITE", arity = "1..*", description = "A site file.")
    private List<Path> files = List.of();

    @Option(
            names = "--history",
            paramLabel = "FILE",
            arity = "1..*",
            description = "Exports to set the site file against.")
    private List<Path> history = new ArrayList<>();

    @Mixin
    private HistoryOptions reading;

    @Override
    public void run() {
        PrintWriter out = spec.commandLine().getOut();
        if (history.isEmpty()) {
            HistoryOptions.refuseIfGiven(spec, "there is no --history");
        }
        for (SiteFile file : SiteFile.readAll(files)) {
            Optional<SiteSurvey> survey = Optional.of(history)
                    .filter(any -> !history.isEmpty())
                    .map(exports ->
                            reading.survey(file, exports, spec.commandLine().getErr()::println));
            out.println(file.source() + " is valid. "
                    + String.join("\n  Note: ", file.site().describe()));
            survey.ifPresent(found -> report(found, out));
        }
    }

    private static void report(SiteSurvey survey, PrintWriter out) {
        survey.notes().forEach(note -> out.println("  Note: " + note));
        if (!survey.foundByName().isEmpty()) {
            out.println("  Note: " + NameList.of(survey.foundByName())
                    + " belong to its assets but are not their tags, so a running site would ignore them.");
        }
        List<HistoryAnalysis.Finding> contradictions = survey.findings().stream()
                .filter(HistoryAnalysis.Finding::contradiction)
                .toList();
        contradictions.forEach(finding -> out.println("  Contradiction: " + finding.words()));
        out.println(
                contradictions.isEmpty()
                        ? "  The history contradicts nothing in it."
                        : "  \"init SITE --history FILE\" prints the site file with the history's figures.");
    }
}
