package io.headgate.app.recording;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The words and numbers of a name, in lower case: {@code F_PU01} has f, pu and 1. */
record NameParts(List<String> parts) {
    private static final Pattern PART =
            Pattern.compile("kWh?(?!\\p{Ll})|\\p{Lu}+(?!\\p{Ll})|\\p{Lu}?[\\p{L}&&\\P{Lu}]+|\\d+");

    /** What a name can say is measured. */
    enum Quantity {
        STORAGE(
                "l", "lt", "lit", "lvl", "lev", "level", "levels", "depth", "stage", "vol", "volume", "nivel", "niveau",
                "livello", "pegel"),
        FLOW(
                "f",
                "q",
                "ft",
                "fit",
                "fq",
                "fqi",
                "flow",
                "flows",
                "flowrate",
                "rate",
                "caudal",
                "debit",
                "portata",
                "durchfluss"),
        STATUS("s", "status", "state", "run", "running", "on", "onoff"),
        POWER("p", "e", "kw", "kwh", "power", "energy"),
        DEMAND("d", "demand", "demands", "consumption", "draw", "usage");

        @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
        private final Set<String> words;

        Quantity(String... words) {
            this.words = Set.of(words);
        }
    }

    /** Words for a sort of asset, which an id may start with and a historian may leave out. */
    private static final Set<String> ASSET_WORDS =
            Set.of("tank", "pump", "valve", "pipe", "link", "zone", "demand", "reservoir");

    /** Words that say nothing of which asset or quantity is meant. */
    private static final Set<String> FILLERS = Set.of(
            "pv",
            "value",
            "val",
            "avg",
            "mean",
            "average",
            "meter",
            "actual",
            "water",
            "total",
            "totaliser",
            "totalizer",
            "of");

    /** Words for what is never the reading that a site wants. */
    private static final Set<String> OTHER_SIGNALS = Set.of(
            "sp",
            "setpoint",
            "set",
            "target",
            "cmd",
            "command",
            "alarm",
            "fault",
            "trip",
            "hi",
            "high",
            "lo",
            "low",
            "min",
            "max",
            "limit",
            "pressure",
            "head",
            "speed",
            "temp",
            "temperature",
            "current",
            "hours",
            "starts",
            "auto",
            "local",
            "remote",
            "forecast",
            "quality",
            "flag");

    static NameParts of(String name) {
        return new NameParts(PART.matcher(name)
                .results()
                .map(part -> part.group().toLowerCase(Locale.ROOT).replaceFirst("^0+(?=\\d)", ""))
                .toList());
    }

    /** An id without the words for its sort: {@code tank-T1} gives t and 1. */
    NameParts key() {
        int start = 0;
        while (start + 1 < parts.size() && ASSET_WORDS.contains(parts.get(start))) {
            start++;
        }
        return new NameParts(parts.subList(start, parts.size()));
    }

    /** What is left once a run of parts is taken out. Empty if the run is not there, or is the start of a longer id such as T1_2. */
    Optional<NameParts> without(NameParts run) {
        int at = run.parts.isEmpty() ? -1 : Collections.indexOfSubList(parts, run.parts);
        int end = at + run.parts.size();
        return at < 0 || (end < parts.size() && Character.isDigit(parts.get(end).charAt(0)))
                ? Optional.empty()
                : Optional.of(new NameParts(
                        Stream.concat(parts.stream().limit(at), parts.stream().skip(end))
                                .toList()));
    }

    boolean startsWithNumber() {
        return !parts.isEmpty() && Character.isDigit(parts.get(0).charAt(0));
    }

    Set<Quantity> quantities() {
        return Stream.of(Quantity.values())
                .filter(quantity -> parts.stream().anyMatch(quantity.words::contains))
                .collect(Collectors.toSet());
    }

    Set<String> assetWords() {
        return parts.stream()
                .filter(ASSET_WORDS::contains)
                .filter(word -> !Quantity.DEMAND.words.contains(word))
                .collect(Collectors.toSet());
    }

    boolean namesAnotherSignal() {
        return parts.stream().anyMatch(OTHER_SIGNALS::contains);
    }

    boolean hasUnknownWords() {
        return parts.stream()
                .anyMatch(part -> !ASSET_WORDS.contains(part)
                        && !FILLERS.contains(part)
                        && Stream.of(Quantity.values()).noneMatch(quantity -> quantity.words.contains(part)));
    }
}
