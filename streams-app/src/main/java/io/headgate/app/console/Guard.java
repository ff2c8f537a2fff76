package io.headgate.app.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.Headers;
import java.security.MessageDigest;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Decides whether a request may be served at all. */
final class Guard {
    private static final Pattern AUTHORITY = Pattern.compile("(\\[[0-9a-f:.]+]|[a-z0-9._-]+)(:\\d{1,5})?");
    /** No other site can make a browser send these, since no DNS record stands behind them. */
    private static final Pattern OWN_NAME = Pattern.compile("localhost|\\[.*]|\\d{1,3}(\\.\\d{1,3}){3}");

    private final Console.Options options;
    private final Allowance reads = new Allowance(100, 400);
    private final Allowance writes = new Allowance(5, 30);
    /** Apart from the others, so that guessing at the token cannot shut operators out. */
    private final Allowance strangers = new Allowance(2, 20);

    /** A bucket of requests that refills. */
    private static final class Allowance {
        private final double perSecond;
        private final double most;
        private double left;
        private long filledAt = System.nanoTime();

        Allowance(double perSecond, double most) {
            this.perSecond = perSecond;
            this.most = most;
            left = most;
        }

        synchronized void take() {
            long now = System.nanoTime();
            left = Math.min(most, left + perSecond * (now - filledAt) / 1e9);
            filledAt = now;
            if (left < 1) {
                throw new Refusal(
                        429,
                        "There are more than " + (int) perSecond + " such requests a second. Wait, and send it again.");
            }
            left--;
        }
    }

    Guard(Console.Options options) {
        this.options = options;
    }

    void requireOwnHost(Headers headers) {
        Matcher host = AUTHORITY.matcher(header(headers, "Host"));
        if (!host.matches()
                || !(OWN_NAME.matcher(host.group(1)).matches()
                        || options.names().stream().anyMatch(host.group(1)::equalsIgnoreCase))) {
            throw new Refusal(
                    403,
                    "The console does not answer to this host name. Use its address, or start it with --console-name.");
        }
    }

    void admit(Headers headers, boolean write) {
        byte[] given = requireNonNullElse(headers.getFirst("Authorization"), "")
                .replaceFirst("(?i)^bearer +", "")
                .getBytes(UTF_8);
        if (options.token()
                .filter(token -> !MessageDigest.isEqual(given, token.getBytes(UTF_8)))
                .isPresent()) {
            strangers.take();
            throw new Refusal(401, "This needs the console's token. Send it as \"Authorization: Bearer TOKEN\".");
        }
        String origin = header(headers, "Origin");
        if ((!origin.isEmpty() && !origin.replaceFirst("^https?://", "").equals(header(headers, "Host")))
                || header(headers, "Sec-Fetch-Site").endsWith("-site")) {
            throw new Refusal(403, "A page from another site may not use the console.");
        }
        // A form on another site cannot send this type, and a script there would have to ask first.
        if (write && !header(headers, "Content-Type").matches("application/json *(;.*)?")) {
            throw new Refusal(415, "Send JSON, with \"Content-Type: application/json\".");
        }
        (write ? writes : reads).take();
    }

    private static String header(Headers headers, String name) {
        return requireNonNullElse(headers.getFirst(name), "").toLowerCase(Locale.ROOT);
    }
}
