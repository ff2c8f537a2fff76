package io.headgate.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The registry's good answers, one file to a request, so that a process can start while the registry is away. */
final class RememberedAnswers {
    private static final Logger LOG = LoggerFactory.getLogger(RememberedAnswers.class);

    private final Path folder;

    RememberedAnswers(Path folder) {
        this.folder = folder;
    }

    Optional<String> recall(String request) {
        try {
            return Optional.of(Files.readString(fileOf(request))).filter(answer -> !answer.isBlank());
        } catch (NoSuchFileException e) {
            return Optional.empty();
        } catch (IOException e) {
            LOG.warn("Cannot read the registry's earlier answers in {}: {}", folder, e.toString());
            return Optional.empty();
        }
    }

    void remember(String request, String answer) {
        if (recall(request).equals(Optional.of(answer))) {
            return;
        }
        try {
            Path draft = Files.createTempFile(Files.createDirectories(folder), "answer", ".new");
            Files.writeString(draft, answer, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
            Files.move(draft, fileOf(request), StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            LOG.warn("Cannot keep the registry's answers in {}, so a restart will need it: {}", folder, e.toString());
        }
    }

    private Path fileOf(String request) {
        return folder.resolve(UUID.nameUUIDFromBytes(request.getBytes(UTF_8)) + ".json");
    }
}
