package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.app.notify.Webhook;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class WebhookOptionsTest {
    private static final String URL = "http://127.0.0.1/hooks/key";

    @Test
    void anEmptyVariableMeansNoWebhook() {
        assertThat(webhook("")).isEmpty();
        assertThat(webhook(URL)).isPresent();
    }

    @Test
    void anOptionBeatsTheVariable(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("webhook"), URL + "\r\n");

        assertThat(webhook("no URL", "--webhook", URL)).isPresent();
        assertThat(webhook("no URL", "--webhook-file", file.toString())).isPresent();
    }

    @Test
    void aMistakeNamesItsPlaceAndNotTheUrl() {
        assertThatThrownBy(() -> webhook("hooks/key"))
                .hasMessageStartingWith("HEADGATE_WEBHOOK: ")
                .hasMessageNotContaining("hooks/key");
        assertThatThrownBy(() -> webhook("", "--webhook-file", URL))
                .hasMessageStartingWith("--webhook-file: ")
                .hasMessageNotContaining("hooks/key");
        assertThatThrownBy(() -> webhook("", "--webhook", URL, "--webhook-file", "file"))
                .hasMessageContaining("only one");
    }

    private static Optional<Webhook> webhook(String variable, String... arguments) {
        return CommandLine.populateCommand(new WebhookOptions(), arguments)
                .webhook(Map.of("HEADGATE_WEBHOOK", variable));
    }
}
