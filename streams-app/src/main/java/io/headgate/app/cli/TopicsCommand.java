package io.headgate.app.cli;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterNeeds;
import io.headgate.app.kafka.ClusterNeeds.Access;
import io.headgate.app.kafka.ClusterNeeds.NeededTopic;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.kafka.Json;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "topics", description = "Print the topics, settings and ACLs that Headgate needs on your cluster.")
final class TopicsCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Mixin
    private Connection connection;

    @Option(
            names = "--principal",
            paramLabel = "NAME",
            description = "Whom the ACLs are for (default: ${DEFAULT-VALUE}).")
    private String principal = "User:headgate";

    @Option(names = "--json", description = "Print them as JSON, and not as a script for Kafka's own tools.")
    private boolean json;

    @Override
    public void run() {
        if (!principal.matches("\\w+:\\P{Cc}+")) {
            throw new BadInputException(
                    "--principal", "it is " + quote(principal) + ".", "Write it like User:headgate.");
        }
        Cluster cluster = new Cluster(Connection.orEmbedded(connection.settings()));
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            out.println(Json.text(asJson(new ClusterNeeds(cluster), cluster.settings())));
        } else {
            printScript(out, new ClusterNeeds(cluster), cluster.settings());
        }
    }

    private Map<String, Object> asJson(ClusterNeeds needs, ClusterSettings settings) {
        Map<String, Object> all = new LinkedHashMap<>();
        all.put("partitions", settings.partitions());
        settings.replication().ifPresent(factor -> all.put("replication", factor));
        all.put("topics", needs.topics());
        all.put("principal", principal);
        all.put("acls", needs.access());
        all.put("subjects", needs.subjects());
        return all;
    }

    private void printScript(PrintWriter out, ClusterNeeds needs, ClusterSettings settings) {
        out.println("""
                #!/bin/sh
                # Its arguments go to Kafka's tools: --bootstrap-server HOST:PORT --command-config FILE
                set -e

                # Leave out any setting that your cluster refuses, except cleanup.policy.
                # site-events and the changelog must have the same number of partitions.""");
        for (NeededTopic topic : needs.topics()) {
            out.print("kafka-topics.sh \"$@\" --create --if-not-exists --topic " + topic.name() + " --partitions "
                    + settings.partitions());
            settings.replication().ifPresent(factor -> out.print(" --replication-factor " + factor));
            topic.settings().forEach((key, value) -> out.print(" --config " + key + "=" + value));
            out.println();
        }
        out.println("\n# With the topics made, Headgate needs no right to create any.");
        out.println("principal='" + principal.replace("'", "'\\''") + "'");
        for (Access access : needs.access()) {
            out.print("kafka-acls.sh \"$@\" --add --allow-principal \"$principal\" --"
                    + word(access.resource()).replace('_', '-') + " " + access.name() + " --resource-pattern-type "
                    + word(access.pattern()));
            access.operations()
                    .forEach(operation ->
                            out.print(" --operation " + word(operation).replace("_", "")));
            out.println();
        }
        out.println("""

                # In the schema registry, Headgate reads the subjects that your producers write under. It reads and
                # writes these, or only reads them if you register them and set registry.auto.register.schemas=false.""");
        needs.subjects().forEach((subject, record) -> out.println("#   " + subject + ": " + record + ".avsc"));
    }

    private static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }
}
