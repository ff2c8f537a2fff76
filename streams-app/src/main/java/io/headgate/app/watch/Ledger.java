package io.headgate.app.watch;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.app.input.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What became of each file, kept as one small JSON file for each name. An entry is on disk before it counts. */
final class Ledger {
    private static final ObjectMapper MAPPER =
            new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    /**
     * The last content under a name of which anything may have been sent.
     *
     * @param id what each of its records carries in a header
     * @param target the site and the topic
     * @param stored by series, the times within which every record is known to be stored
     */
    record Import(
            String id,
            long startedMillis,
            String target,
            long size,
            String digest,
            boolean finished,
            Map<String, List<Span>> stored) {
        String content() {
            return target + " " + digest;
        }
    }

    /** Both ends are included. */
    record Span(long fromMillis, long toMillis) {
        Span joinedWith(Span other) {
            return new Span(Math.min(fromMillis, other.fromMillis), Math.max(toMillis, other.toMillis));
        }

        boolean covers(Span other) {
            return fromMillis <= other.fromMillis && other.toMillis <= toMillis;
        }
    }

    /** The alert that stands for a file. */
    record Refused(List<String> sites, String message, long raisedMillis) {}

    /** {@code doneWith} is the file's {@link FolderScan.Found#version} when it was last found to need nothing more. */
    record Entry(
            String name,
            String doneWith,
            @Nullable Import last,
            @Nullable Refused refused) {}

    private final Path folder;
    private final Map<String, String> importedContents = new HashMap<>();
    private final Set<String> refusedNames = new TreeSet<>();

    Ledger(Path folder) throws IOException {
        this.folder = Files.createDirectories(folder);
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*.json")) {
            files.forEach(file -> index(read(file)));
        }
    }

    Entry get(String name) {
        return Files.exists(fileOf(name)) ? read(fileOf(name)) : new Entry(name, "", null, null);
    }

    /** Whether some name's last import was of the same bytes, for the same site and topic. */
    boolean holds(Import candidate) {
        return importedContents.containsValue(candidate.content());
    }

    List<String> refusedNames() {
        return List.copyOf(refusedNames);
    }

    void put(Entry entry) {
        Path draft = folder.resolve("draft");
        try {
            Files.write(draft, MAPPER.writeValueAsBytes(entry));
            try (FileChannel written = FileChannel.open(draft, StandardOpenOption.WRITE)) {
                written.force(true);
            }
            Files.move(draft, fileOf(entry.name()), StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new UncheckedIOException("Cannot write to " + folder + ".", e);
        }
        index(entry);
    }

    private void index(Entry entry) {
        importedContents.remove(entry.name());
        Optional.ofNullable(entry.last())
                .filter(Import::finished)
                .ifPresent(last -> importedContents.put(entry.name(), last.content()));
        if (entry.refused() == null) {
            refusedNames.remove(entry.name());
        } else {
            refusedNames.add(entry.name());
        }
    }

    private Path fileOf(String name) {
        return folder.resolve(UUID.nameUUIDFromBytes(name.getBytes(UTF_8)) + ".json");
    }

    private static Entry read(Path file) {
        try {
            return MAPPER.readValue(file.toFile(), Entry.class);
        } catch (IOException e) {
            throw new BadInputException(
                    file.toString(),
                    "this note of an imported file cannot be read.",
                    "Restore it, or delete it to have that file imported again.");
        }
    }
}
