package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.headgate.app.Outside;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.kafka.Tail;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;

/** The launcher as a process of its own, started from another directory. */
public final class Launched implements AutoCloseable {
    /** This checkout's, unless {@code -Dheadgate.launcher} names that of an unpacked release. */
    private static final Path LAUNCHER = Outside.ROOT.resolve(System.getProperty("headgate.launcher", "headgate"));

    private final Process process;
    private final Path out;
    private final Path err;

    public Launched(Path folder, Object... arguments) throws IOException {
        this(folder, Map.of(), arguments);
    }

    public Launched(Path folder, Map<String, String> environment, Object[] arguments) throws IOException {
        this(List.of(), folder, environment, arguments);
    }

    /** Through a {@code wrapper} that runs the rest of its arguments in its own place, as nsenter does. */
    private Launched(List<String> wrapper, Path folder, Map<String, String> environment, Object[] arguments)
            throws IOException {
        out = Files.createTempFile(folder, "out", ".txt");
        err = Files.createTempFile(folder, "err", ".txt");
        List<String> command = Stream.of(wrapper, List.of(LAUNCHER), List.of(arguments))
                .flatMap(List::stream)
                .map(Object::toString)
                .toList();
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        // A short run is over before the optimising compiler pays.
        String compiler = command.contains("run") ? " -XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=240m" : "";
        builder.environment().put("JAVA_OPTS", "-Xmx1g -Djava.io.tmpdir=" + folder + compiler);
        builder.environment().putAll(environment);
        process = builder.start();
    }

    /** The cluster that it says it uses. */
    public Cluster cluster() throws IOException {
        return new Cluster(ClusterSettings.of(
                Map.of(
                        ClusterSettings.BOOTSTRAP,
                        awaitErr("Kafka: (\\S+),"),
                        ClusterSettings.REGISTRY,
                        awaitErr("registry: (\\S+),")),
                Map.of()));
    }

    public Path outFile() {
        return out;
    }

    public String out() throws IOException {
        return Files.readString(out);
    }

    public String err() throws IOException {
        return Files.readString(err);
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    public int waitFor() throws InterruptedException {
        return process.waitFor();
    }

    /** The first group of a pattern, once standard error matches it. */
    public String awaitErr(String pattern) throws IOException {
        await().atMost(Duration.ofSeconds(90))
                .until(() -> !process.isAlive()
                        || Pattern.compile(pattern).matcher(err()).find());
        Matcher match = Pattern.compile(pattern).matcher(err());
        assertThat(match.find()).as(err()).isTrue();
        return match.group(1);
    }

    /** Asks it to stop. The JVM treats this signal and Ctrl-C alike, and a background job cannot be sent the latter. */
    public void stop() throws InterruptedException {
        process.destroy();
        process.waitFor();
    }

    /** Kills it outright. */
    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    /** {@code headgate run} on free ports. */
    public static Launched run(List<String> wrapper, Path folder, Map<String, String> environment, Object... arguments)
            throws IOException {
        Stream<Object> run =
                Stream.of("run", "--kafka-port=0", "--registry-port=0", "--metrics-port=0", "--console-port=0");
        return new Launched(
                wrapper,
                folder,
                environment,
                Stream.concat(run, Stream.of(arguments)).toArray());
    }

    /** A topic's committed records, once there are at least this many. */
    public <T extends SpecificRecord> List<T> read(Topic<T> topic, int least) throws IOException {
        List<T> all = new ArrayList<>();
        try (Tail tail = new Tail(cluster(), List.of(topic), true)) {
            while (all.size() < least || !tail.hasCaughtUp()) {
                tail.poll(Duration.ofMillis(50))
                        .forEach(record -> all.add(topic.type().cast(record)));
            }
        }
        return all;
    }
}
