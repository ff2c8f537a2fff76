package io.headgate.app.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.history.Times;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Json;
import io.headgate.app.kafka.Publisher;
import io.headgate.app.kafka.Scan;
import io.headgate.app.stream.DeadLetters;
import io.headgate.schemas.DeadLetter;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.Topic;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "dead-letters", description = "List the records that were set aside, or send them again.")
final class DeadLettersCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Mixin
    private Connection connection;

    @Parameters(paramLabel = "PLACE", description = "Only those from these places, as listed: TOPIC-PARTITION@OFFSET.")
    private List<String> places = new ArrayList<>();

    @Option(names = "--since", paramLabel = "TIME", description = "Only those set aside from this time on, in UTC.")
    private @Nullable String since;

    @Option(
            names = "--resend",
            description = "Send them to their topics again. Commands and site files go only if their place is named.")
    private boolean resend;

    @Override
    public void run() {
        Instant from = since == null ? Instant.EPOCH : Times.ofOption("--since", since, ZoneOffset.UTC);
        Instant now = Instant.now();
        // A record that failed again after an earlier resend is there twice.
        Set<Long> resent = new HashSet<>();
        Cluster cluster = connection.connect(Topic.DEAD_LETTERS);
        try (Publisher publisher = new Publisher(cluster)) {
            Scan.records(cluster, Topic.DEAD_LETTERS, null, from, (arrival, letter) -> {
                String place = letter.getTopic() + "-" + letter.getPartition() + "@" + letter.getOffset();
                // One that is set aside again while this runs must not go round for ever.
                if ((places.isEmpty() || places.contains(place))
                        && letter.getTime().isBefore(now)) {
                    Optional<SpecificRecord> record = decoded(cluster, letter);
                    Map<String, @Nullable Object> line = new LinkedHashMap<>(Map.of("place", place));
                    line.put("time", letter.getTime());
                    line.put("cause", letter.getCause());
                    line.put(
                            record.isPresent() ? "record" : "bytes",
                            record.isPresent() ? record.get() : letter.getValue());
                    if (!letter.getHeaders().isEmpty()) {
                        line.put("headers", letter.getHeaders());
                    }
                    if (resend) {
                        Optional<SpecificRecord> sent = record.filter(one -> !places.isEmpty()
                                        || !(one instanceof OperatorCommand || one instanceof SiteDefinition))
                                .filter(one -> resent.add(SchemaNormalization.fingerprint64(
                                        one.toString().getBytes(UTF_8))));
                        sent.ifPresent(publisher::sendAndWait);
                        line.put("resent", sent.isPresent());
                    }
                    spec.commandLine().getOut().println(Json.text(line));
                }
            });
        }
    }

    /** Empty if it still cannot be read, or was not an input. */
    private static Optional<SpecificRecord> decoded(Cluster cluster, DeadLetter letter) {
        if (letter.getValue() == null || letter.getTruncated()) {
            return Optional.empty();
        }

        try {
            return Topic.ALL.stream()
                    .filter(topic -> cluster.name(topic).equals(letter.getTopic())
                            && !topic.suffix().startsWith("solve-"))
                    .findFirst()
                    .map(topic -> cluster.decode(topic, DeadLetters.asRead(letter)));
        } catch (SerializationException e) {
            return Optional.empty();
        }
    }
}
