package io.headgate.app.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import java.security.MessageDigest;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The tokens that open the console, and who holds each. No message repeats any part of their text. */
public final class Tokens {
    public static final int MOST_CHARACTERS = 100_000;
    private static final int SHORTEST = 16;
    private static final String FORM = "Write \"TOKEN operate NAME\" or \"TOKEN read-only NAME\" on each line.";

    /** Without a name, a command bears whichever name its sender gives. */
    record Holder(@Nullable String name, boolean readOnly) {
        static final Holder ANYONE = new Holder(null, false);
    }

    private final Map<String, Holder> holders;

    private Tokens(Map<String, Holder> holders) {
        this.holders = holders;
    }

    /** Reads one token that has no name, or a line for each holder. {@code source} is where the text came from. */
    public static Tokens parse(String source, String text) {
        String whole = Text.tidy(text);
        if (whole.matches("\\S*")) {
            return new Tokens(Map.of(checked(source, whole), Holder.ANYONE));
        }
        Map<String, Holder> holders = new LinkedHashMap<>();
        List<String> lines = text.lines().map(Text::tidy).toList();
        for (int index = 0; index < lines.size(); index++) {
            String line = lines.get(index);
            if (line.isEmpty() || line.startsWith("#")) {
                continue;
            }
            String place = source + ", line " + (index + 1);
            List<String> words = List.of(line.split("\\h+", 3));
            if (holders.put(checked(place, words.get(0)), holder(place, words)) != null) {
                throw new BadInputException(
                        place, "an earlier line has the same token.", "Give each holder a token of their own.");
            }
        }
        if (holders.isEmpty()) {
            throw new BadInputException(source, "there are only comments.", FORM);
        }
        return new Tokens(holders);
    }

    private static String checked(String place, String token) {
        if (token.length() < SHORTEST || !token.matches("[!-~]+")) {
            throw new BadInputException(
                    place,
                    "the token is too short, or is not plain ASCII.",
                    "Use " + SHORTEST + " or more random characters, without spaces, first on the line.");
        }
        return token;
    }

    private static Holder holder(String place, List<String> words) {
        String access = words.size() < 3 ? "" : words.get(1).toLowerCase(Locale.ROOT);
        if (!access.equals("operate") && !access.equals("read-only")) {
            throw new BadInputException(place, "the token is not followed by what it may do, and a name.", FORM);
        }
        if (words.get(2).indexOf(Text.UNDECODABLE) >= 0) {
            throw new BadInputException(place, "the name is not valid UTF-8.", "Save the file as UTF-8.");
        }
        if (!Node.isId(words.get(2))) {
            throw new BadInputException(
                    place,
                    "the name is too long, or holds a tab or another control character.",
                    "Use a short, plain name.");
        }
        return new Holder(words.get(2), access.equals("read-only"));
    }

    /** Compares with every token in full, so that the time it takes gives none of them away. */
    Optional<Holder> holderOf(String given) {
        byte[] bytes = given.getBytes(UTF_8);
        Holder found = null;
        for (Map.Entry<String, Holder> entry : holders.entrySet()) {
            if (MessageDigest.isEqual(bytes, entry.getKey().getBytes(UTF_8))) {
                found = entry.getValue();
            }
        }
        return Optional.ofNullable(found);
    }
}
