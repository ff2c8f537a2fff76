package io.headgate.app.cli;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.Kinds;
import io.headgate.app.backtest.Backtest;
import io.headgate.app.backtest.Comparison;
import io.headgate.app.backtest.Contender;
import io.headgate.app.backtest.Period;
import io.headgate.app.backtest.Report;
import io.headgate.app.embedded.EmbeddedCluster;
import io.headgate.app.embedded.Ports;
import io.headgate.app.history.CsvOutput;
import io.headgate.app.history.RecordTable;
import io.headgate.app.history.Times;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.NameList;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.kafka.Json;
import io.headgate.app.recording.History;
import io.headgate.app.recording.TopicSource;
import io.headgate.app.site.Site;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "backtest",
        description = "Replay history through a site's controller, and compare it with others. It writes to no topic.")
final class BacktestCommand implements Runnable {
    private static final int CONNECT_MILLIS = 2_000;

    @Spec
    private CommandSpec spec;

    @Mixin
    private Connection connection;

    @Mixin
    private HistoryOptions reading;

    @Parameters(index = "0", paramLabel = "SITE", description = "A site file, or the id of a site on the topics.")
    private String site;

    @Parameters(
            index = "1..*",
            paramLabel = "FILE",
            description =
                    "Demand, prices and readings, as for import (default: the topics, or else a week of the site's hydraulic model).")
    private List<Path> files = new ArrayList<>();

    @Option(names = "--orders", paramLabel = "FILE", description = "A table of orders.")
    private List<Path> orders = new ArrayList<>();

    @Option(names = "--no-history", description = "Read neither files nor topics, for a site that needs no inputs.")
    private boolean noHistory;

    @Option(
            names = "--from",
            paramLabel = "TIME",
            description = "The start, in the site's time zone (default: as the history allows).")
    private @Nullable String from;

    @Option(
            names = "--to",
            paramLabel = "TIME",
            description = "The end, in the site's time zone (default: as the history allows).")
    private @Nullable String to;

    @Option(names = "--shadow", description = "Replay the recorded readings, in place of driving a simulated plant.")
    private boolean shadow;

    @Option(
            names = "--compare",
            split = ",",
            paramLabel = "NAME",
            description =
                    "site, recorded, controls, rule, perfect, a kind's variant such as ce or smpc-30, or another site file. The first is the baseline.")
    private List<String> names = new ArrayList<>();

    @Option(names = "--json", description = "Print JSON in place of the table.")
    private boolean json;

    @Option(names = "--report", paramLabel = "FILE", description = "Also write an HTML report.")
    private @Nullable Path report;

    @Option(
            names = "--set-points",
            paramLabel = "FILE",
            description = "Also write the last controller's set-points, as CSV.")
    private @Nullable Path setPoints;

    @Override
    public void run() {
        Consumer<String> progress = spec.commandLine().getErr()::println;
        Optional<SiteFile> given = Optional.of(site)
                .filter(name -> Files.exists(Path.of(name)) || name.matches("(?i).*\\.(ya?ml|json)"))
                .map(name -> SiteFile.read(Path.of(name)));
        Cluster cluster = given.isPresent()
                        && (noHistory
                                || !files.isEmpty()
                                || !orders.isEmpty()
                                || runsOnModelAlone(given.get().site(), progress))
                ? null
                : connection.connect(Topic.SITES);
        Optional<SiteDefinition> live = Optional.ofNullable(cluster)
                .flatMap(topics -> TopicSource.definition(
                        topics, given.map(file -> file.site().settings().id()).orElse(site)));
        SiteFile file = given.or(() -> live.map(definition -> SiteFile.of(site, definition)))
                .orElseThrow(() -> new BadInputException(
                        "SITE",
                        quote(site) + " is neither a file nor a site on the topics.",
                        "Check the path or the id."));
        Contender base = Contender.of(file.source(), file.text(), file.site());
        ZoneId zone = file.site().settings().zone();
        Instant start = from == null ? null : Times.ofOption("--from", from, zone);
        Instant end = to == null ? null : Times.ofOption("--to", to, zone);
        List<Contender> named =
                names.stream().map(name -> contender(base, name)).toList();
        try (Workspace workspace = new Workspace();
                OutputFile page = new OutputFile(report);
                OutputFile csv = new OutputFile(setPoints)) {
            History history = history(file.site(), cluster, workspace, progress);
            if (named.isEmpty()
                    && !shadow
                    && (base.site().backtest().modelStart().isEmpty()
                            || history.trends().start().isPresent())
                    && base.knownNames().contains("recorded")
                    && !base.missingReadings(history).isEmpty()) {
                progress.accept("The recorded operation is left out, for want of readings of "
                        + NameList.of(base.missingReadings(history)) + ".");
            }
            List<Contender> contenders = named.isEmpty()
                    ? (shadow ? List.of("site") : base.usualNames(history))
                            .stream().map(name -> contender(base, name)).toList()
                    : named;
            RecordTable table = new RecordTable(new CsvOutput(csv.out(), zone), Topic.SET_POINTS, false);
            Backtest.Result result = new Backtest(
                            Kinds.ALL, history, Period.of(file.site(), history, shadow, start, end), shadow, live)
                    .run(contenders, setPoints == null ? setPoint -> {} : table::write, progress);
            if (json) {
                Json.println(spec.commandLine().getOut(), result);
            } else {
                spec.commandLine().getOut().println(Comparison.text(result));
            }
            page.out().print(Report.html(result));
            page.keep();
            csv.keep();
        }
    }

    /** A site that has a model needs no topics, so it reads them only if a cluster is named or the embedded one is running. */
    private boolean runsOnModelAlone(Site read, Consumer<String> progress) {
        boolean alone = !shadow
                && read.backtest().modelStart().isPresent()
                && !connection.settings().has(ClusterSettings.BOOTSTRAP)
                && !embeddedClusterAnswers();
        if (alone) {
            progress.accept("No file is given and no cluster is running, so the model runs with no history.");
        }
        return alone;
    }

    private static boolean embeddedClusterAnswers() {
        try (Socket socket = new Socket()) {
            socket.connect(
                    new InetSocketAddress(InetAddress.getAllByName(Ports.LOOPBACK)[0], EmbeddedCluster.KAFKA_PORT),
                    CONNECT_MILLIS);
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    private History history(Site read, @Nullable Cluster cluster, Workspace workspace, Consumer<String> progress) {
        boolean noFiles = files.isEmpty() && orders.isEmpty();
        if (noFiles) {
            HistoryOptions.refuseIfGiven(spec, "no file is read", "--signal");
        }
        return cluster == null || noHistory || !noFiles
                ? reading.read(read, files, orders, workspace, progress).history(progress)
                : new TopicSource(cluster, read, workspace.scratch(), workspace.announcements())
                        .read(shadow, reading.sorts(), progress);
    }

    private static Contender contender(Contender base, String name) {
        return base.variant(name, Kinds.ALL).orElseGet(() -> {
            if (!Files.exists(Path.of(name))) {
                throw new BadInputException(
                        "--compare",
                        quote(name) + " is neither a controller for this kind nor a file.",
                        "Use a site file, or one of: " + String.join(", ", base.knownNames()) + ".");
            }
            SiteFile other = SiteFile.read(Path.of(name));
            if (!other.site().settings().kind().equals(base.site().settings().kind())
                    || !base.site().demands().containsAll(other.site().demands())) {
                throw new BadInputException(
                        name,
                        "this site is of another kind, or has demands that the first lacks.",
                        "Compare edits of one site.");
            }
            return Contender.of(String.valueOf(Path.of(name).getFileName()), other.text(), other.site());
        });
    }
}
