package io.headgate.app.cli;

import io.headgate.app.Kinds;
import io.headgate.app.history.FileOptions;
import io.headgate.app.input.Attachments;
import io.headgate.app.input.BadInputException;
import io.headgate.app.recording.FileSource;
import io.headgate.app.recording.StatedSorts;
import io.headgate.app.site.Site;
import io.headgate.app.survey.SiteSurvey;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

/** How a command reads a site's history from files. */
final class HistoryOptions {
    @Mixin
    private Reading reading;

    @Option(
            names = "--signal",
            paramLabel = "[PATTERN=]SORT",
            description =
                    "What the values of all flows, or of those like 'F_*', mean: sample, held, mean-starting, mean-ending or total (default: inferred).")
    private List<String> sorts = new ArrayList<>();

    StatedSorts sorts() {
        return new StatedSorts(sorts);
    }

    FileSource read(Site site, List<Path> files, List<Path> orders, Workspace workspace, Consumer<String> progress) {
        FileOptions options = reading.options(site.settings().zone());
        return new FileSource(site, sorts(), workspace.scratch(), workspace.announcements())
                .read(files, orders, options, progress);
    }

    /** What these files say of a site file. */
    SiteSurvey survey(SiteFile file, List<Path> files, Consumer<String> progress) {
        try (Workspace workspace = new Workspace()) {
            return SiteSurvey.of(
                    Kinds.ALL,
                    file.source(),
                    file.text(),
                    Attachments.among(file.site().attachments()),
                    read(file.site(), files, List.of(), workspace, progress),
                    progress);
        }
    }

    /** Refuses the options for reading files, for a run that reads none. */
    static void refuseIfGiven(CommandSpec command, String why, String... allowed) {
        List<OptionSpec> own =
                CommandSpec.forAnnotatedObjectLenient(new HistoryOptions()).options();
        command.commandLine().getParseResult().matchedOptions().stream()
                .map(OptionSpec::longestName)
                .filter(name -> !List.of(allowed).contains(name)
                        && own.stream().anyMatch(option -> option.longestName().equals(name)))
                .findFirst()
                .ifPresent(name -> {
                    throw new BadInputException(name, "it has no effect, because " + why + ".", "Leave it out.");
                });
    }
}
