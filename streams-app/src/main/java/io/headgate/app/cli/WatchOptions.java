package io.headgate.app.cli;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.BadInputException;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.watch.WatchedFolder;
import io.headgate.app.watch.Watcher;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options for a folder whose files are imported as they arrive. */
final class WatchOptions {
    private static final int USUAL_QUIET_SECONDS = 5;

    @Option(names = "--watch", paramLabel = "FOLDER", description = "Import each file that is dropped there.")
    private @Nullable Path folder;

    @Option(
            names = "--watch-quiet-seconds",
            paramLabel = "N",
            description = "How long a dropped file must stay unchanged (default: " + USUAL_QUIET_SECONDS + ").")
    private @Nullable Integer quietSeconds;

    void prepare(Path data) {
        if (quietSeconds != null && (quietSeconds < 1 || folder == null)) {
            throw new BadInputException(
                    "--watch-quiet-seconds", "it is " + quietSeconds + ".", "Use 1 or more, together with --watch.");
        }
        if (folder != null) {
            WatchedFolder.prepare(folder, data);
        }
    }

    /** Null if no folder is to be watched. */
    @Nullable
    Watcher start(Path data, Cluster cluster, Consumer<String> report) {
        if (folder == null) {
            return null;
        }
        Duration quiet = Duration.ofSeconds(requireNonNullElse(quietSeconds, USUAL_QUIET_SECONDS));
        return new Watcher(new WatchedFolder(
                new WatchedFolder.Options(folder, data.resolve("watched"), quiet),
                cluster,
                DroppedFile::check,
                report));
    }
}
