package io.headgate.app.cli;

import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Json;
import io.headgate.app.kafka.Tail;
import io.headgate.schemas.Topic;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "tail", description = "Print a topic as JSON lines.")
final class TailCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Mixin
    private Connection connection;

    @Parameters(paramLabel = "TOPIC", description = "Such as set-points, schedules, kpis, alerts or dead-letters.")
    private String name;

    @Option(names = "--site", description = "Only this site's records.")
    private @Nullable String site;

    @Option(names = "--from-start", description = "Begin with the oldest record, instead of the next.")
    private boolean fromStart;

    @Option(names = "--no-follow", description = "Print what the topic holds now, and exit.")
    private boolean noFollow;

    @Override
    public void run() {
        Topic<?> topic = connection.topic(name);
        PrintWriter out = spec.commandLine().getOut();
        try (Tail tail = new Tail(connection.connect(topic), List.of(topic), fromStart || noFollow)) {
            while (!out.checkError() && !(noFollow && tail.hasCaughtUp())) {
                tail.poll(Duration.ofMillis(200)).stream()
                        .filter(record -> site == null || site.equals(Cluster.siteOf(record)))
                        .forEach(record -> Json.println(out, record));
            }
        }
    }
}
