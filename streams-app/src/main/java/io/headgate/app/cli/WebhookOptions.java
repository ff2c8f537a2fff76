package io.headgate.app.cli;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Text;
import io.headgate.app.notify.Webhook;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say where critical alerts are sent. */
final class WebhookOptions {
    private static final String VARIABLE = "HEADGATE_WEBHOOK";
    private static final int LONGEST_URL = 8_192;

    @Option(
            names = "--webhook",
            paramLabel = "URL",
            description = "Post critical alerts and their clearing here (default: $" + VARIABLE + ").")
    private @Nullable String url;

    @Option(
            names = "--webhook-file",
            paramLabel = "FILE",
            description = "Holds the webhook's URL, to keep its secret off the command line.")
    private @Nullable Path file;

    Optional<Webhook> webhook(Map<String, String> environment) {
        if (url != null && file != null) {
            throw new BadInputException("--webhook", "--webhook-file is given too.", "Give only one of them.");
        }
        if (url != null) {
            return Optional.of(new Webhook("--webhook", Text.tidy(url)));
        }
        if (file != null) {
            if (file.toString().matches("(?is)https?:.*")) {
                throw new BadInputException(
                        "--webhook-file", "this is a URL, not a file.", "Name a file that holds it, or use --webhook.");
            }
            return Optional.of(new Webhook(file.toString(), Text.tidy(Text.read(file, LONGEST_URL))));
        }
        return Optional.ofNullable(environment.get(VARIABLE))
                .map(Text::tidy)
                .filter(given -> !given.isEmpty())
                .map(given -> new Webhook(VARIABLE, given));
    }
}
