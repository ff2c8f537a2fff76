package io.headgate.app.watch;

import io.headgate.app.feed.DefinedSites;
import io.headgate.app.feed.Screen;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Node;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Publisher;
import io.headgate.app.site.state.Alerts;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.Severity;
import io.headgate.solvers.Wording;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Imports each file that is dropped in a folder. It changes nothing there, and keeps its notes in a folder of its own. */
public final class WatchedFolder implements AutoCloseable {
    /** The code of the alert that stands while a refused file is in the folder. */
    public static final String REFUSED = "file-refused";

    private static final Logger LOG = LoggerFactory.getLogger(WatchedFolder.class);
    private static final int LONGEST_MESSAGE = 2_000;
    private static final int MOST_SITES_TOLD = 10;

    /** The console looks back for a day, so an alert that still stands is published more often than that. */
    private static final Duration REMINDER = Duration.ofHours(12);

    /** {@code quiet} is how long a file must stay unchanged. */
    public record Options(Path folder, Path notes, Duration quiet) {}

    /** All that a refusal rests on. The file is tried again when any of it changes. */
    private record Attempt(String version, String optionsVersion, Map<String, Screen> sites) {}

    private final Options options;
    private final Cluster cluster;
    private final FileReader reader;
    private final Consumer<String> report;
    private final FolderScan scan;
    private final Ledger ledger;
    private final DefinedSites sites;
    private final Map<String, String> doneWith = new HashMap<>();
    private final Map<String, Attempt> refusals = new HashMap<>();

    public WatchedFolder(Options options, Cluster cluster, FileReader reader, Consumer<String> report) {
        this.options = options;
        this.cluster = cluster;
        this.reader = reader;
        this.report = report;
        scan = new FolderScan(options.folder(), options.quiet());
        try {
            ledger = new Ledger(options.notes());
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot use " + options.notes() + ".", e);
        }
        sites = new DefinedSites(cluster);
    }

    /** Deals with every file that is ready. If Kafka or a disk fails it throws, and the next look carries on. */
    void look(Instant now) throws IOException {
        List<FolderScan.Found> ready = scan.settled(now);
        doneWith.keySet().removeIf(name -> !scan.saw(name));
        refusals.keySet().removeIf(name -> !scan.saw(name));
        for (FolderScan.Found file : ready) {
            if (!doneWith.computeIfAbsent(file.name(), name -> ledger.get(name).doneWith())
                    .equals(file.version())) {
                consider(file, now);
            }
        }
        for (String name : ledger.refusedNames()) {
            Ledger.Entry entry = ledger.get(name);
            Ledger.Refused refused = entry.refused();
            if (!scan.saw(name)) {
                settle(entry, "", now);
            } else if (refused != null && now.toEpochMilli() - refused.raisedMillis() > REMINDER.toMillis()) {
                raise(entry, refused.sites(), refused.message(), now);
            }
        }
    }

    private void consider(FolderScan.Found file, Instant now) throws IOException {
        Map<String, Screen> known = sites.now();
        Attempt attempt = new Attempt(
                file.version(),
                Placement.optionsFor(options.folder(), file.path())
                        .map(FolderScan::versionOf)
                        .orElse(""),
                known);
        if (known.isEmpty() || attempt.equals(refusals.get(file.name()))) {
            return;
        }
        List<String> concerned =
                known.keySet().stream().sorted().limit(MOST_SITES_TOLD).toList();
        Snapshot snapshot = new Snapshot(options.notes().resolve("work"));
        Function<String, String> named =
                text -> text.replace(snapshot.file().toString(), file.path().toString());
        try (snapshot) {
            Placement placement = Placement.of(options.folder(), file.path(), known);
            concerned = List.of(placement.screen().id());
            if (snapshot.take(file)) {
                FileReader.Checked checked = check(snapshot, placement, line -> report.accept(named.apply(line)));
                long sent = new Delivery(cluster, ledger, checked)
                        .send(file.name(), placement.screen().id(), snapshot);
                settle(ledger.get(file.name()), file.version(), now);
                report.accept("Imported " + file.path() + ": " + Wording.count(sent, "new record") + " on "
                        + cluster.name(checked.topic()) + ".");
            }
        } catch (BadInputException e) {
            refuse(file, concerned, named.apply(e.oneLine()), now);
            refusals.put(file.name(), attempt);
        }
    }

    /** A file that breaks the reader is refused, or it would hold up every file behind it. */
    private FileReader.Checked check(Snapshot snapshot, Placement placement, Consumer<String> lines) {
        try {
            return reader.check(snapshot.file(), placement, snapshot.scratch(), lines);
        } catch (BadInputException | UncheckedIOException | KafkaException e) {
            throw e;
        } catch (RuntimeException | OutOfMemoryError e) {
            LOG.error("A dropped file could not be read", e);
            throw new BadInputException(
                    snapshot.file().toString(), "reading it failed (" + e + ").", "Try it with headgate import.");
        }
    }

    private void refuse(FolderScan.Found file, List<String> concerned, String cause, Instant now) {
        String message =
                Alerts.cut("The file " + Wording.quote(file.name()) + " was not imported. " + cause, LONGEST_MESSAGE);
        Ledger.Entry entry = ledger.get(file.name());
        Ledger.Refused before = entry.refused();
        if (before != null && !before.sites().equals(concerned)) {
            settle(entry, "", now);
        }
        if (before == null
                || !before.sites().equals(concerned)
                || !before.message().equals(message)) {
            raise(entry, concerned, message, now);
        }
        report.accept(message);
    }

    private void raise(Ledger.Entry entry, List<String> concerned, String message, Instant now) {
        publish(entry.name(), concerned, AlertState.RAISED, message, now);
        ledger.put(new Ledger.Entry(
                entry.name(), "", entry.last(), new Ledger.Refused(concerned, message, now.toEpochMilli())));
    }

    /** Clears the file's alert, if it has one, and notes the version that needs nothing more. */
    private void settle(Ledger.Entry entry, String version, Instant now) {
        Ledger.Refused refused = entry.refused();
        if (refused != null) {
            publish(entry.name(), refused.sites(), AlertState.CLEARED, "No longer the case.", now);
        }
        ledger.put(new Ledger.Entry(entry.name(), version, entry.last(), null));
        doneWith.put(entry.name(), version);
        refusals.remove(entry.name());
    }

    /** The alert is critical because only those reach the webhook, and nobody sits watching a folder. */
    private void publish(String name, List<String> concerned, AlertState state, String message, Instant now) {
        // Long names tend to differ at their end, where the date is.
        String subject = name.substring(Math.max(0, name.length() - Node.LONGEST_ID));
        try (Publisher publisher = new Publisher(cluster, Duration.ofSeconds(10))) {
            for (String site : concerned) {
                publisher.sendAndWait(new Alert(site, now, REFUSED, subject, Severity.CRITICAL, state, message));
            }
        }
    }

    /** Makes the folder if it is missing. Call it before anything starts, so that a wrong one shows at once. */
    public static void prepare(Path folder, Path data) {
        Path watched = folder.toAbsolutePath().normalize();
        if (data.toAbsolutePath().normalize().startsWith(watched)) {
            throw new BadInputException(
                    "--watch", "the data folder lies within it.", "Watch a folder that holds only exports.");
        }
        try {
            if (!Files.isReadable(Files.isDirectory(folder) ? folder : Files.createDirectories(folder))) {
                throw new AccessDeniedException(folder.toString());
            }
        } catch (IOException e) {
            throw new BadInputException(
                    "--watch", folder + " cannot be watched (" + e + ").", "Give a folder that you may read.");
        }
    }

    @Override
    public void close() {
        sites.close();
    }
}
