package io.headgate.app.cli;

import io.headgate.app.Kinds;
import io.headgate.app.epanet.EpanetSite;
import io.headgate.app.input.BadInputException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "init", description = "Print a starting site file, for a kind or from an EPANET model.")
final class InitCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "KIND", arity = "0..1", description = "network, channel, process, reservoirs or blend.")
    private @Nullable String kind;

    @Option(names = "--epanet", paramLabel = "FILE", description = "An EPANET .inp file.")
    private @Nullable Path epanet;

    @Option(names = "--border", paramLabel = "PIPE", description = "Cut the model's zones at this pipe.")
    private Set<String> borders = new TreeSet<>();

    @Option(names = "--schema", description = "Print the JSON Schema of site files, for an editor.")
    private boolean schema;

    @Override
    public void run() {
        PrintWriter out = spec.commandLine().getOut();
        if (schema && kind == null && epanet == null) {
            out.print(SiteFile.packaged("site.schema.json"));
        } else if (epanet != null && !schema && (kind == null || kind.equals("network"))) {
            String text = EpanetSite.of(
                    epanet, String.valueOf(epanet.getFileName()).replaceFirst("(?i)(.)\\.inp$", "$1"), borders);
            SiteFile site = SiteFile.of(epanet + ", as a site file", text);
            out.print(text);
            spec.commandLine()
                    .getErr()
                    .println(site.site().describe().get(0) + " The file's first lines say what was assumed.");
        } else if (kind != null && Kinds.ALL.names().contains(kind) && !schema && epanet == null) {
            out.print(SiteFile.example(kind).text());
        } else {
            throw new BadInputException(
                    "init",
                    "it takes one kind, or --epanet FILE, or --schema.",
                    "The kinds are " + String.join(", ", Kinds.ALL.names()) + ".");
        }
    }
}
