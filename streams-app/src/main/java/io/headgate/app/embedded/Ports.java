package io.headgate.app.embedded;

import io.headgate.app.input.BadInputException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.OptionalInt;

/** Ports on loopback. */
public final class Ports {
    public static final String LOOPBACK = "127.0.0.1";

    private Ports() {}

    /** This port if it is free, or any free one for 0. */
    public static int require(int port, String flag) {
        if (port < 0 || port > 65_535) {
            throw new BadInputException(flag, port + " is not a port.", "Use 1 to 65535, or 0 for any free one.");
        }
        return probe(port)
                .orElseThrow(() -> new BadInputException(
                        flag,
                        "port " + port + " is in use.",
                        "Stop what is listening there, or choose another with " + flag + "."));
    }

    /** This port if it is free, or else 0. */
    public static int preferring(int port) {
        return probe(port).orElse(0);
    }

    private static OptionalInt probe(int port) {
        try (ServerSocket socket = new ServerSocket()) {
            socket.bind(address(port));
            return OptionalInt.of(socket.getLocalPort());
        } catch (IOException e) {
            return OptionalInt.empty();
        }
    }

    @SuppressWarnings("AddressSelection") // A literal address has only one.
    static InetSocketAddress address(int port) {
        return new InetSocketAddress(LOOPBACK, port);
    }
}
