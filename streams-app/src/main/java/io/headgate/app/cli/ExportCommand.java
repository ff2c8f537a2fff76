package io.headgate.app.cli;

import io.headgate.app.history.CsvOutput;
import io.headgate.app.history.RecordTable;
import io.headgate.app.history.Times;
import io.headgate.app.input.BadInputException;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Scan;
import io.headgate.app.stream.PastRequests;
import io.headgate.schemas.Topic;
import java.io.PrintWriter;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "export", description = "Print a topic as CSV, or one past decision as a case file.")
final class ExportCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Mixin
    private Connection connection;

    @Parameters(paramLabel = "TOPIC", arity = "0..1", description = "Such as sensor-readings, set-points or kpis.")
    private @Nullable String name;

    @Option(names = "--site", description = "Only this site's records.")
    private @Nullable String site;

    @Option(
            names = "--decision",
            paramLabel = "ID",
            description = "With --site and no topic: print this decision's case.")
    private @Nullable Long decision;

    @Option(names = "--from", paramLabel = "TIME", description = "Only records from this time on.")
    private @Nullable String from;

    @Option(names = "--to", paramLabel = "TIME", description = "Only records before this time.")
    private @Nullable String to;

    @Option(names = "--zone", description = "Of --from, --to and the output (default: UTC).")
    private ZoneId zone = ZoneOffset.UTC;

    @Option(names = "--orders", description = "Of schedules: the answers to orders, in place of the planned series.")
    private boolean orders;

    @Override
    public void run() {
        PrintWriter out = spec.commandLine().getOut();
        if (name == null && decision != null && site != null) {
            out.println(PastRequests.caseOf(connection.connect(Topic.SOLVE_REQUESTS), site, decision));
        } else if (name != null && decision == null) {
            export(connection.topic(name), out);
        } else {
            throw new BadInputException(
                    "export",
                    "it takes either a topic or a decision.",
                    "Write it like: export set-points, or: export --site north --decision 12");
        }
    }

    private void export(Topic<?> topic, PrintWriter out) {
        Instant first = from == null ? Instant.MIN : Times.ofOption("--from", from, zone);
        Instant end = to == null ? Instant.MAX : Times.ofOption("--to", to, zone);
        Cluster cluster = connection.connect(topic);
        RecordTable table = new RecordTable(new CsvOutput(out, zone), topic, orders);
        Scan.records(cluster, topic, site, (arrival, record) -> {
            Instant time = RecordTable.timeOf(record).orElse(arrival);
            if (!time.isBefore(first) && time.isBefore(end)) {
                table.write(record);
            }
        });
    }
}
