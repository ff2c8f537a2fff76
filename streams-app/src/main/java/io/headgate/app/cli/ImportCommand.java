package io.headgate.app.cli;

import io.headgate.app.history.Importer;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Json;
import io.headgate.app.kafka.Publisher;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "import", description = "Send a CSV, TSV or xlsx file to a topic. The whole file is checked first.")
final class ImportCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Mixin
    private Connection connection;

    @Mixin
    private Reading reading;

    @Parameters(paramLabel = "FILE", description = "A historian's or a market's export.")
    private Path file;

    @Option(names = "--site", required = true, description = "The site that the data is for.")
    private String site;

    @Option(names = "--as", paramLabel = "CONTENT", description = "readings (the default), demand, prices or orders.")
    private Importer.Content content = Importer.Content.READINGS;

    @Option(names = "--to", paramLabel = "UNIT", description = "Convert readings of this unit's dimension to it.")
    private List<String> targets = new ArrayList<>();

    @Option(
            names = "--shift-minutes",
            paramLabel = "N",
            description = "Stamp each reading, price or demand this much later, or earlier if it is negative.")
    private int shiftMinutes;

    @Option(names = "--strict", description = "Send nothing if any row is refused.")
    private boolean strict;

    @Option(names = "--dry-run", description = "Print the records as JSON lines instead of sending them.")
    private boolean dryRun;

    @Override
    public void run() {
        PrintWriter err = spec.commandLine().getErr();
        Importer importer = new Importer(
                file, reading.options(), site, content, targets, Duration.ofMinutes(shiftMinutes), err::println);
        err.println(importer.check(strict).report());
        if (dryRun) {
            importer.sendTo(record -> Json.println(spec.commandLine().getOut(), record));
            return;
        }
        Cluster cluster = connection.connect(content.topic());
        try (Publisher publisher = new Publisher(cluster)) {
            importer.sendTo(publisher::send);
        }
        err.println("Sent to " + cluster.name(content.topic()) + ".");
    }
}
