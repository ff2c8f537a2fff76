package io.headgate.app.cli;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.console.Console;
import io.headgate.app.console.Tokens;
import io.headgate.app.embedded.Ports;
import io.headgate.app.input.Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say where the console listens, and for whom. */
final class ConsoleOptions {
    @Option(
            names = "--console-port",
            paramLabel = "PORT",
            description = "Of the console and its API (default: " + Console.PORT + ").")
    private @Nullable Integer port;

    @Option(
            names = "--console-host",
            paramLabel = "ADDRESS",
            description = "Where it listens. Any but loopback needs a token.")
    private String host = Ports.LOOPBACK;

    @Option(names = "--console-name", paramLabel = "NAME", description = "A host name by which it is reached.")
    private List<String> names = new ArrayList<>();

    @Option(
            names = "--console-token-file",
            paramLabel = "FILE",
            description = "Holds its token, or a line for each named token (default: $HEADGATE_TOKEN).")
    private @Nullable Path tokenFile;

    Console.Options options(int usualPort) {
        Optional<Tokens> tokens = Optional.ofNullable(tokenFile)
                .map(file -> Tokens.parse(file.toString(), Text.read(file, Tokens.MOST_CHARACTERS)))
                .or(() -> Optional.ofNullable(System.getenv("HEADGATE_TOKEN"))
                        .map(text -> Tokens.parse("HEADGATE_TOKEN", text)));
        return new Console.Options(host, requireNonNullElse(port, usualPort), tokens, names);
    }
}
