package io.headgate.app.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.history.CsvFile;
import io.headgate.app.history.Importer;
import io.headgate.app.input.BadInputException;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Publisher;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "import", description = "Send a CSV file to a topic. Nothing is sent unless all of it can be read.")
final class ImportCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Mixin
    private Connection connection;

    @Parameters(paramLabel = "FILE", description = "A header, then rows that start with a time.")
    private Path file;

    @Option(names = "--site", required = true, description = "The site that the data is for.")
    private String site;

    @Option(names = "--as", paramLabel = "CONTENT", description = "readings (the default), demand or prices.")
    private Importer.Content content = Importer.Content.READINGS;

    @Option(names = "--unit", description = "For columns whose header names none.")
    private @Nullable String unit;

    @Option(
            names = "--column",
            paramLabel = "OLD=NEW",
            description = "Read this column, under a new name. Others are then left out.")
    private Map<String, String> columns = new LinkedHashMap<>();

    @Option(names = "--zone", description = "The time zone of times without an offset.")
    private @Nullable ZoneId zone;

    @Option(
            names = "--start",
            paramLabel = "TIME",
            description = "The first column counts hours from this time, such as 2026-01-01T00:00:00Z.")
    private @Nullable Instant start;

    @Option(names = "--encoding", description = "Of a file without a byte-order mark (default: UTF-8).")
    private Charset encoding = UTF_8;

    @Option(names = "--decimal-comma", description = "Numbers are written like 12,5.")
    private boolean decimalComma;

    @Option(names = "--dry-run", description = "Print the records as JSON lines instead of sending them.")
    private boolean dryRun;

    @Override
    public void run() {
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new BadInputException(
                    file.toString(),
                    "this is not a plain file, and it must be read twice.",
                    "Save the data to a file first.");
        }
        CsvFile csv = new CsvFile(file, new CsvFile.Options(encoding, zone, start, unit, columns, decimalComma));
        Importer importer = new Importer(csv, site, content, Instant.now());
        if (importer.values() == 0) {
            throw new BadInputException(
                    file.toString(),
                    "there are no values to import.",
                    "Check that it has a header and at least one row.");
        }
        if (dryRun) {
            importer.sendTo(record -> Json.println(spec.commandLine().getOut(), record));
            return;
        }
        Cluster cluster = connection.connect(content.topic());
        try (Publisher publisher = new Publisher(cluster)) {
            importer.sendTo(publisher::send);
        }
        spec.commandLine()
                .getErr()
                .println("Sent " + importer.values() + " values to " + cluster.name(content.topic()) + ".");
    }
}
