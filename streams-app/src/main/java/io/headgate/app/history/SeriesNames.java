package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.solvers.Wording;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Names the series of one file, and applies the user's choice of them. */
final class SeriesNames {
    /** WinCC logs its own starts and stops under tags of this form. */
    private static final Pattern LOG_MARK = Pattern.compile("\\$RT_\\w+\\$");

    /**
     * @param original the name in the file
     * @param name the name that the user gave it, or else the original
     * @param spellings those that a pattern of units is tried on
     */
    record Series(String original, String name, List<String> spellings) {}

    private final Table table;
    private final FileOptions options;
    private final boolean oneColumn;
    private final Set<String> wideNames;
    /** The series that each of the user's names has chosen, by its name in the file. */
    private final Map<String, String> chosen = new HashMap<>();

    SeriesNames(Table table, List<ValueColumn> columns) {
        this.table = table;
        options = table.options;
        oneColumn = columns.stream()
                        .map(column -> column.heading().name())
                        .distinct()
                        .count()
                == 1;
        wideNames = columns.stream()
                .filter(column -> column.labels().isEmpty())
                .map(column -> column.heading().name())
                .collect(Collectors.toSet());
    }

    /** Chooses among the columns of a table without labels, whose series are known from its header. */
    List<ValueColumn> chooseWide(List<ValueColumn> columns) {
        String place = table.place(table.layout.header());
        Set<String> seen = new HashSet<>();
        List<ValueColumn> kept = new ArrayList<>();
        for (ValueColumn column : columns) {
            of(place, column, List.of()).ifPresent(series -> {
                if (!seen.add(series.name())) {
                    throw new BadInputException(
                            place,
                            "the column " + quote(series.name()) + " appears twice.",
                            "Rename one, or choose columns with --column.");
                }
                kept.add(column);
            });
        }
        for (String wanted : options.columns().keySet()) {
            if (options.onlyNamed() && !chosen.containsKey(wanted)) {
                throw new BadInputException(
                        place,
                        "there is no column " + quote(wanted) + " for --column to choose.",
                        Wording.suggest(
                                wanted,
                                columns.stream()
                                        .map(column -> column.heading().name())
                                        .toList()));
            }
        }
        return kept;
    }

    /** The series in a column of the rows with these labels, unless it is left out. */
    Optional<Series> of(String place, ValueColumn column, List<String> labels) {
        if (labels.stream().anyMatch(LOG_MARK.asMatchPredicate())) {
            return Optional.empty();
        }
        String label = labels.stream().filter(one -> !one.isEmpty()).collect(Collectors.joining("."));
        String heading = column.heading().name();
        String original = labels.isEmpty() ? heading : oneColumn ? label : label + "." + heading;
        options.use().saw(original);
        Optional<String> wanted = Stream.concat(
                        Stream.of(original),
                        Stream.of(List.of(label, heading, label + "." + heading), labels, column.aliases())
                                .flatMap(List::stream)
                                .filter(alias -> !wideNames.contains(alias)))
                .filter(options.columns()::containsKey)
                .findFirst();
        wanted.ifPresent(name -> choose(place, name, original));
        if (wanted.isEmpty() && options.onlyNamed()) {
            return Optional.empty();
        }
        String name = wanted.map(options.columns()::get).orElse(original);
        return Optional.of(new Series(original, name, List.of(original, name, oneColumn ? original : heading)));
    }

    private void choose(String place, String wanted, String series) {
        options.use().mark("--column " + wanted);
        String before = chosen.putIfAbsent(wanted, series);
        if (before != null && !before.equals(series)) {
            throw new BadInputException(
                    place,
                    quote(wanted) + " fits several series, such as " + quote(before) + " and " + quote(series) + ".",
                    "Choose one, as with --column '" + before + "="
                            + options.columns().get(wanted) + "'.");
        }
    }
}
