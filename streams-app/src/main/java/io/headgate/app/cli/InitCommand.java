package io.headgate.app.cli;

import io.headgate.app.Kinds;
import io.headgate.app.epanet.EpanetModel;
import io.headgate.app.epanet.EpanetSite;
import io.headgate.app.input.AttachmentFiles;
import io.headgate.app.input.Attachments;
import io.headgate.app.input.BadInputException;
import io.headgate.app.site.plant.HistoryAnalysis;
import io.headgate.app.survey.SiteSurvey;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "init",
        description =
                "Print a starting site file, for a kind or from an EPANET model, with the figures that a history shows.")
final class InitCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Parameters(
            paramLabel = "KIND",
            arity = "0..1",
            description = "network, channel, process, reservoirs or blend. With --history, a site file.")
    private @Nullable String kind;

    @Option(names = "--epanet", paramLabel = "FILE", description = "An EPANET .inp file.")
    private @Nullable Path epanet;

    @Option(names = "--border", paramLabel = "PIPE", description = "Cut the model's zones at this pipe.")
    private Set<String> borders = new TreeSet<>();

    @Option(names = "--flows-only", description = "Plan flows and volumes alone, without simulating the EPANET model.")
    private boolean flowsOnly;

    @Option(names = "--schema", description = "Print the JSON Schema of site files, for an editor.")
    private boolean schema;

    @Option(
            names = "--history",
            paramLabel = "FILE",
            arity = "1..*",
            description = "Exports from which to take tags, pump ratings, reserves and profiles.")
    private List<Path> history = new ArrayList<>();

    @Mixin
    private HistoryOptions reading;

    @Override
    public void run() {
        PrintWriter out = spec.commandLine().getOut();
        PrintWriter err = spec.commandLine().getErr();
        if (history.isEmpty()) {
            HistoryOptions.refuseIfGiven(spec, "there is no --history");
        }
        if ((flowsOnly || !borders.isEmpty()) && epanet == null) {
            throw new BadInputException(
                    flowsOnly ? "--flows-only" : "--border",
                    "it has no effect, because there is no --epanet.",
                    "Leave it out.");
        }
        if (schema && kind == null && epanet == null && history.isEmpty()) {
            out.print(SiteFile.packaged("site.schema.json"));
            return;
        }
        SiteFile site = start();
        if (!history.isEmpty()) {
            SiteSurvey survey = reading.survey(site, history, err::println);
            site = SiteFile.of(
                    site.source() + ", with the history's figures",
                    survey.textWithFindings(),
                    Attachments.among(site.site().attachments()));
            survey.notes().forEach(err::println);
            survey.findings().stream()
                    .filter(HistoryAnalysis.Finding::contradiction)
                    .forEach(finding -> err.println(
                            (finding.edits().isEmpty() ? "To be checked: " : "Mended: ") + finding.words()));
        }
        out.print(site.text());
        if (epanet != null) {
            err.println(site.site().describe().get(0) + " The file's first lines say what was assumed.");
        }
    }

    /** The site file before any history is applied. */
    private SiteFile start() {
        boolean isKind = kind != null && Kinds.withExamples().contains(kind);
        if (epanet != null && !schema && (kind == null || kind.equals("network"))) {
            String id = String.valueOf(epanet.getFileName()).replaceFirst("(?i)(.)\\.inp$", "$1");
            return SiteFile.of(
                    epanet + ", as a site file",
                    flowsOnly
                            ? EpanetSite.ofFlowsAlone(EpanetModel.read(epanet), id, borders)
                            : EpanetSite.of(EpanetModel.read(epanet), id, borders),
                    AttachmentFiles.inWorkingFolder());
        }
        if (kind != null && !schema && epanet == null && isKind == history.isEmpty()) {
            return isKind ? SiteFile.example(kind) : SiteFile.read(Path.of(kind));
        }
        if (!history.isEmpty() && !schema) {
            throw new BadInputException(
                    "--history",
                    "an export does not say how the tanks and pumps are joined.",
                    "Give a model with --epanet FILE, or describe them in a site file and run: init SITE --history FILE");
        }
        throw new BadInputException(
                "init",
                "it takes one kind, or --epanet FILE, or --schema.",
                "The kinds are " + String.join(", ", Kinds.withExamples()) + ".");
    }
}
