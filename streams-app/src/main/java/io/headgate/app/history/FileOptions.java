package io.headgate.app.history;

import java.nio.charset.Charset;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a file may leave unsaid.
 *
 * @param start if given, the time column counts hours from it
 * @param units each a unit, or {@code PATTERN=UNIT} for the series that match, where a star is any text
 * @param columns new names by old
 * @param onlyNamed whether series that {@code columns} does not name are left out
 */
public record FileOptions(
        Charset encoding,
        @Nullable String sheet,
        @Nullable ZoneId zone,
        @Nullable Instant start,
        @Nullable DateOrder dateOrder,
        @Nullable DecimalMark decimal,
        List<String> units,
        Map<String, String> columns,
        boolean onlyNamed) {

    public enum DateOrder {
        DMY,
        MDY,
        YMD
    }

    public enum DecimalMark {
        POINT,
        COMMA
    }

    /** The unit of the first pattern that matches one of a series' names, or else the one without a pattern, or else nothing. */
    String unitOf(String... names) {
        return units.stream()
                .map(unit -> unit.split("=", 2))
                .filter(parts -> parts.length == 1
                        || Stream.of(names)
                                .anyMatch(name -> name.matches(Stream.of(parts[0].split("\\*", -1))
                                        .map(Pattern::quote)
                                        .collect(Collectors.joining(".*")))))
                .min(Comparator.comparingInt(parts -> -parts.length))
                .map(parts -> parts[parts.length - 1])
                .orElse("");
    }
}
