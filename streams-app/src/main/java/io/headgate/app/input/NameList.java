package io.headgate.app.input;

import io.headgate.solvers.Wording;
import java.util.Collection;
import java.util.stream.Collectors;

/** Users' names in a message. */
public final class NameList {
    private static final int MOST_SHOWN = 10;

    private NameList() {}

    /** The first few in quotes, and how many more there are. */
    public static String of(Collection<String> names) {
        return names.stream().limit(MOST_SHOWN).map(Wording::quote).collect(Collectors.joining(", "))
                + (names.size() > MOST_SHOWN ? " and " + (names.size() - MOST_SHOWN) + " more" : "");
    }
}
