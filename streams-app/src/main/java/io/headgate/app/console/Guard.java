package io.headgate.app.console;

import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.Headers;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Decides whether a request may be served at all. */
final class Guard {
    private static final Pattern AUTHORITY = Pattern.compile("(\\[[0-9a-f:.]+]|[a-z0-9._-]+)(:\\d{1,5})?");
    /** No other site can make a browser send these, since no DNS record stands behind them. */
    private static final Pattern OWN_NAME = Pattern.compile("localhost|\\[.*]|\\d{1,3}(\\.\\d{1,3}){3}");

    private static final String REQUESTS = "such requests";

    private final Console.Options options;
    private final Allowance reads = new Allowance(100, 400, REQUESTS);
    private final Allowance writes = new Allowance(5, 30, REQUESTS);
    private final Allowance batches = new Allowance(100, 400, REQUESTS);
    /** Apart from the others, so that guessing at the token cannot shut operators out. */
    private final Allowance strangers = new Allowance(2, 20, REQUESTS);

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

    Tokens.Holder admit(Headers headers, Route.Traffic traffic) {
        Tokens.Holder holder = holder(headers);
        if (holder.readOnly() && traffic != Route.Traffic.READ) {
            throw new Refusal(403, "This token may only read. Use one that may operate.");
        }
        String origin = header(headers, "Origin");
        if ((!origin.isEmpty() && !origin.replaceFirst("^https?://", "").equals(header(headers, "Host")))
                || header(headers, "Sec-Fetch-Site").endsWith("-site")) {
            throw new Refusal(403, "A page from another site may not use the console.");
        }
        // A form on another site cannot send this type, and a script there would have to ask first.
        String type = header(headers, "Content-Type");
        boolean needsType = traffic == Route.Traffic.ACTION
                || (traffic == Route.Traffic.FEED && (mayBeBrowser(headers) || type.startsWith("multipart/")));
        if (needsType && !type.matches("application/json *(;.*)?")) {
            throw new Refusal(415, "Send JSON, with \"Content-Type: application/json\".");
        }
        Allowance allowance = switch (traffic) {
            case READ -> reads;
            case ACTION -> writes;
            case FEED -> batches;
        };
        allowance.take(1);
        return holder;
    }

    private Tokens.Holder holder(Headers headers) {
        String given = requireNonNullElse(headers.getFirst("Authorization"), "").replaceFirst("(?i)^bearer +", "");
        Optional<Tokens.Holder> holder =
                options.tokens().map(tokens -> tokens.holderOf(given)).orElse(Optional.of(Tokens.Holder.ANYONE));
        if (holder.isEmpty()) {
            strangers.take(1);
            throw new Refusal(401, "This needs the console's token. Send it as \"Authorization: Bearer TOKEN\".");
        }
        return holder.orElseThrow();
    }

    /** Old browsers post a form without an origin, but a form cannot change the name that its browser gives. */
    private static boolean mayBeBrowser(Headers headers) {
        return header(headers, "User-Agent").matches("(mozilla|opera)/.*")
                || Stream.of("Origin", "Referer", "Sec-Fetch-Site").anyMatch(headers::containsKey);
    }

    private static String header(Headers headers, String name) {
        return requireNonNullElse(headers.getFirst(name), "").toLowerCase(Locale.ROOT);
    }
}
