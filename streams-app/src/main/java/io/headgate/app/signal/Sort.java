package io.headgate.app.signal;

import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What one value of a tag stands for. */
public enum Sort {
    /** The quantity at that instant, such as a level. It moves in a straight line to the next value. */
    SAMPLE("samples"),
    /** The quantity until the next value, such as a flow that is reported on change, or a run status. */
    HELD("values that hold until the next"),
    /** The mean over the interval that the value opens. */
    MEAN_STARTING("values for the interval that each opens"),
    /** The mean over the interval that the value closes. */
    MEAN_ENDING("values for the interval that each closes"),
    /** The integral so far, from a totaliser. It is integrated as the rates that {@link Totaliser} gives. */
    TOTAL("a totaliser");

    private final String words;

    Sort(String words) {
        this.words = words;
    }

    /** The sorts by the keyword that states them in a site file or an option. */
    public static Map<String, Sort> byKeyword() {
        return Stream.of(values())
                .collect(Collectors.toMap(Sort::keyword, sort -> sort, (one, other) -> one, TreeMap::new));
    }

    public String keyword() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public String inWords() {
        return words;
    }

    public boolean isMean() {
        return this == MEAN_STARTING || this == MEAN_ENDING;
    }
}
