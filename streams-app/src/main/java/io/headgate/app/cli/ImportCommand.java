package io.headgate.app.cli;

import io.headgate.app.history.Importer;
import io.headgate.app.input.BadInputException;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Json;
import io.headgate.app.kafka.Publisher;
import io.headgate.app.recording.ReadingSpool;
import io.headgate.app.recording.Scratch;
import io.headgate.app.recording.TopicSource;
import io.headgate.app.site.Site;
import io.headgate.schemas.SensorReading;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.common.KafkaException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "import", description = "Send CSV, TSV or xlsx files to a topic. All of them are checked first.")
final class ImportCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Mixin
    private Connection connection;

    @Mixin
    private ImportOptions options;

    @Parameters(paramLabel = "FILE", arity = "1..*", description = "A historian's or a market's export.")
    private List<Path> files = List.of();

    @Option(names = "--site", required = true, description = "The site that the data is for.")
    private String site;

    @Option(names = "--dry-run", description = "Print the records as JSON lines instead of sending them.")
    private boolean dryRun;

    @Override
    public void run() {
        PrintWriter err = spec.commandLine().getErr();
        Importer.Content content = options.content().orElse(Importer.Content.READINGS);
        Importer importer = options.checked(files, site, content, Optional.empty(), err::println);
        if (dryRun) {
            importer.sendTo(record -> Json.println(spec.commandLine().getOut(), record));
            return;
        }
        Cluster cluster = connection.connect(content.topic());
        try (Publisher publisher = new Publisher(cluster)) {
            if (content == Importer.Content.READINGS) {
                sendReadings(importer, cluster, publisher, err::println);
            } else {
                importer.sendTo(publisher::send);
            }
        }
        err.println("Sent to " + cluster.name(content.topic()) + ".");
    }

    private void sendReadings(Importer importer, Cluster cluster, Publisher publisher, Consumer<String> progress) {
        try (TemporaryFolder folder = new TemporaryFolder()) {
            ReadingSpool spool = new ReadingSpool(
                    new Scratch(folder.path()),
                    files.stream().map(Path::toString).collect(Collectors.joining(", ")));
            importer.sendTo(reading -> spool.add((SensorReading) reading));
            running(cluster, progress).ifPresent(known -> spool.retagFor(known, progress));
            spool.sendInOrder(site, publisher::send);
        }
    }

    /** Whoever may only write readings can still import them, under the names that they have. */
    private Optional<Site> running(Cluster cluster, Consumer<String> progress) {
        try {
            return TopicSource.definition(cluster, site)
                    .map(definition -> SiteFile.of(site, definition).site());
        } catch (KafkaException | BadInputException e) {
            progress.accept("The series keep their names, because the site's file cannot be read: " + e.getMessage());
            return Optional.empty();
        }
    }
}
