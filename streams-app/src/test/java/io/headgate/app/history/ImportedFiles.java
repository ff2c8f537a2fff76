package io.headgate.app.history;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/** Imports a file's text, and gives each record as a short line. */
abstract class ImportedFiles {
    @TempDir
    Path folder;

    Path file(String text) {
        try {
            return Files.writeString(folder.resolve("data.csv"), text);
        } catch (IOException e) {
            throw new AssertionError(e);
        }
    }

    Cli run(String text, String... options) {
        return Cli.run(Stream.concat(Stream.of("import", file(text), "--site=town", "--dry-run"), Stream.of(options))
                .toArray());
    }

    /** A reading is like "tank 05-20T10:00 3.5 m", with its quality unless that is good. A forecast has its step too. */
    List<String> read(String text, String... options) {
        return run(text, options).json().stream().map(ImportedFiles::line).toList();
    }

    String refusal(String text, String... options) {
        Cli run = run(text, options);
        assertThat(run.status()).as(run.out()).isEqualTo(2);
        assertThat(run.out()).isEmpty();
        return run.err();
    }

    private static String line(JsonNode record) {
        String unit = record.get("unit").asText();
        if (record.has("tag")) {
            String quality = record.get("quality").asText();
            return String.join(
                            " ",
                            record.get("tag").asText(),
                            record.get("time").asText().substring(5, 16),
                            record.get("value").asText(),
                            unit)
                    + (quality.equals("GOOD") ? "" : " " + quality);
        }
        return record.path("tariff").asText() + record.path("demand").asText() + " "
                + record.get("start").asText().substring(5, 16) + "/" + record.get("stepMinutes") + " "
                + record.get("values") + " " + unit;
    }
}
