package io.headgate.app.input;

import com.fasterxml.jackson.core.JsonParser;
import io.headgate.solvers.Wording;
import java.util.Map;
import java.util.regex.Pattern;

/** Parses YAML or JSON into {@link Node}s, within limits that keep a wrong file from exhausting memory. */
public final class Documents {
    public static final int MAX_SITE_CHARACTERS = 250_000;
    public static final int MAX_CASE_CHARACTERS = 48_000_000;

    static final int MAX_DEPTH = 32;

    /** Counted after YAML aliases are expanded. Numbers in a JSON array count a tenth. */
    static final int MAX_VALUES = 600_000;

    private static final Pattern JSON_START =
            Pattern.compile("(?:\\s++|(?://|#).*+){0,200}+\\{(?:\\s++|(?://|#).*+){0,200}+\"");

    private Documents() {}

    public static Node parse(String file, String text) {
        // YAML's flow style starts with a brace too, but seldom quotes its keys.
        return JSON_START.matcher(text).lookingAt()
                ? new JsonDocument(file).parse(text)
                : new YamlDocument(file).parse(text);
    }

    /** Reads JSON that a program has made and never written as text. */
    public static Node parse(String name, JsonParser tokens) {
        return new JsonDocument(name).parse(tokens);
    }

    static void put(Map<String, Node> entries, String key, Node value) {
        if (key.indexOf(Text.UNDECODABLE) >= 0) {
            throw value.fault(Wording.quote(key) + " is not valid UTF-8.", "Save the file as UTF-8.");
        }
        if (entries.put(Text.tidy(key), value) != null) {
            throw value.fault("the key " + Wording.quote(key) + " appears twice.", "Keep one of them.");
        }
    }

    static void requireWithinLimits(String place, int depth, double values) {
        if (depth > MAX_DEPTH || values > MAX_VALUES) {
            throw new BadInputException(
                    place,
                    depth > MAX_DEPTH
                            ? "values are nested more than " + MAX_DEPTH + " deep."
                            : "the document holds too many values.",
                    "Check that it is the right file, and that no alias repeats itself.");
        }
    }

    static String itemName(String list) {
        return list.startsWith("an entry of ") ? list : "an entry of " + list;
    }
}
