package io.headgate.app.cli;

import io.headgate.app.input.BadInputException;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.connectors.ConnectorTrial;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.kafka.common.config.ConfigException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "connect", description = "Try a connector against its plant, with no Kafka and without writing to it.")
final class ConnectCommand implements Callable<Integer> {
    private static final MathContext SHOWN_DIGITS = new MathContext(6);

    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "FILE", description = "A source's or a sink's properties.")
    private Path file = Path.of("");

    @Option(names = "--browse", description = "List the addresses that the server offers, in place of the tags.")
    private boolean browse;

    @Option(names = "--limit", paramLabel = "N", description = "The most addresses to list. The default is 500.")
    private int limit = 500;

    @Option(
            names = "--seconds",
            paramLabel = "N",
            description = "How long to wait for the tags' values. The default is 5.")
    private int seconds = 5;

    @Option(
            names = "--make-certificate",
            description = "Write a new key and certificate to the file's keystore.location, and do not connect.")
    private boolean makeCertificate;

    @Override
    public Integer call() throws InterruptedException {
        requirePositive("--limit", limit);
        requirePositive("--seconds", seconds);
        if (browse && makeCertificate) {
            throw new BadInputException(
                    "--browse",
                    "it cannot go with --make-certificate.",
                    "Browse once the server trusts the certificate.");
        }
        Map<String, String> given = ClusterSettings.read(file);
        // Kafka's and the registry's secrets need not be at hand.
        given.keySet().removeIf(key -> key.matches("(kafka|\\w+\\.converter|\\w+\\.override)\\..*"));
        given.replaceAll((key, value) -> ClusterSettings.filledIn(key, value, System.getenv()));
        PrintWriter out = spec.commandLine().getOut();
        try {
            ConnectorTrial trial = new ConnectorTrial(given);
            if (makeCertificate) {
                out.println("Made " + given.get("keystore.location") + ". Add " + trial.makeCertificate()
                        + " to the certificates that the server trusts.");
                return 0;
            }
            if (browse) {
                list(trial.browse(limit), out);
                return 0;
            }
            return report(trial.tryTags(Duration.ofSeconds(seconds)), out) ? 0 : 1;
        } catch (ConfigException e) {
            throw new BadInputException(
                    file.toString(),
                    String.valueOf(e.getMessage()),
                    "Compare it with the samples in connectors/config.");
        } catch (IOException e) {
            spec.commandLine().getErr().println(file + ": " + e.getMessage());
            return 1;
        }
    }

    private static void requirePositive(String flag, int value) {
        if (value < 1) {
            throw new BadInputException(flag, "it is " + value + ".", "Use 1 or more.");
        }
    }

    private void list(List<String> addresses, PrintWriter out) {
        addresses.forEach(address -> out.println(printable(address)));
        if (addresses.isEmpty()) {
            spec.commandLine().getErr().println("The server showed no address. Check this user's rights.");
        } else if (addresses.size() >= limit) {
            spec.commandLine().getErr().println("These are the first " + limit + ". Raise --limit for more.");
        }
    }

    /** Returns whether every tag can do what the connector needs of it. */
    private static boolean report(ConnectorTrial.Result result, PrintWriter out) {
        int width = result.tags().stream().mapToInt(tag -> tag.name().length()).reduce(3, Math::max);
        String row = "%-" + width + "s  %16s  %8s  %-9s  %s%n";
        out.printf(row, "Tag", "Value", "Age", "Quality", "Writable");
        List<String> problems = new ArrayList<>();
        for (ConnectorTrial.TagResult tag : result.tags()) {
            Duration age = tag.age();
            out.printf(
                    row,
                    tag.name(),
                    Double.isFinite(tag.value()) ? shown(tag.value()) + " " + tag.unit() : "-",
                    age == null ? "-" : age.toSeconds() + " s",
                    tag.quality().isEmpty() ? "-" : tag.quality(),
                    tag.writeObstacle().isEmpty() ? "not denied" : "no");
            String problem = result.sink() ? tag.writeObstacle() : tag.readProblem();
            if (!problem.isEmpty()) {
                problems.add(tag.name() + ": " + problem);
            }
        }
        if (!result.heartbeatObstacle().isEmpty()) {
            problems.add("The heartbeat: " + result.heartbeatObstacle());
        }
        out.println();
        problems.forEach(problem -> out.println(printable(problem)));
        if (!result.warning().isEmpty()) {
            out.println("Warning: " + printable(result.warning()));
        }
        if (problems.isEmpty()) {
            out.println(
                    result.sink()
                            ? "Nothing was found in the way of the set-points or the heartbeat. Nothing was written."
                            : "Every tag has a good value.");
        }
        return problems.isEmpty();
    }

    private static String shown(double value) {
        return BigDecimal.valueOf(value)
                .round(SHOWN_DIGITS)
                .stripTrailingZeros()
                .toPlainString();
    }

    /** A server's words must not steer the terminal. */
    private static String printable(String text) {
        return text.replaceAll("\\p{Cc}", " ");
    }
}
