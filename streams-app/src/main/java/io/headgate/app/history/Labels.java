package io.headgate.app.history;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the columns that say which series a row belongs to, such as a tag, a price node or a station. */
final class Labels {
    /** Plain names of a column of tags, the likeliest first. */
    static final List<String> TAG_NAMES = List.of(
            "tag",
            "tagname",
            "series",
            "demand",
            "tariff",
            "point",
            "pointname",
            "sensor",
            "variable",
            "varname",
            "tagpath",
            "field",
            "variablename",
            "sensorname",
            "seriesname",
            "signal",
            "signalname",
            "datapoint",
            "itemname",
            "itemid",
            "name");

    private static final Pattern SUBJECT = Pattern.compile(
            ".*(tag|p?node|point|sensor|station|site|asset|device|meter|entity|signal"
                    + "|channel|parameter|metric|variable|item|path|hub|zone|area|region|location|tank|pump|messstelle)(name|id|no|number|code|path)?");
    private static final Pattern NAME = Pattern.compile(".*name|.*id|measurement|key|source|label");
    private static final Pattern IDENTIFIER = Pattern.compile(
            "id|ptid|(tag|p?node|point|sensor|station|site|asset|device|meter|location|region|ts|series|channel|row)(id|index|no|nr|number|code|key)"
                    + "|tag|node|station|site|interpolationtype|version(nbr)?|runno|pos|group|table");
    private static final Pattern ROW_NUMBER =
            Pattern.compile("|n[or]?|number|record(no|number)?|recno|row|index|line|scan|sample|seq(uence)?|unnamed0");
    private static final Pattern REMARK = Pattern.compile(
            ".*(comment|remark|note|message|operator|user|flag|dst|repeated|qualifier|approval|alarm|event|status|marker).*|.*cd");
    /** Rows are compared at this many times, wherever in the file they are. */
    private static final int TIMES_COMPARED = 500;

    private static final int MOST_ROWS = 50_000;
    /** A column of no telling name must explain repeats in one row of this many, so that a remark on a doubled hour does not. */
    private static final int ROWS_A_REPEAT = 4;

    private final Layout layout;
    private final TimeAxis axis;
    private final List<Integer> columns;
    /** Each is a row's time and then its cells in the columns. */
    private final List<List<String>> rows = new ArrayList<>();

    private Labels(Table table, TimeAxis axis, List<Integer> columns) {
        layout = table.layout;
        this.axis = axis;
        this.columns = columns;
        Set<String> times = new HashSet<>();
        Set<List<String>> labels = new HashSet<>();
        table.forEachWhile(row -> {
            keep(row, times, labels);
            return rows.size() < MOST_ROWS;
        });
    }

    /** Whether a column's numbers name or count things, and measure nothing. */
    static boolean isIdentifier(Layout layout, int at) {
        String name = layout.name(at);
        if (Names.is(name, IDENTIFIER)
                || Names.is(name, Pattern.compile(".+id")) && Names.hasWord(name, Pattern.compile("id"))) {
            return layout.holdsWholeNumbers(at)
                    && Heading.of(name, false).unit().isEmpty();
        }
        List<String> cells = Names.is(name, ROW_NUMBER) || (!layout.hasHeader() && at < layout.timeAt())
                ? layout.cells(at)
                : List.of();
        return !cells.isEmpty()
                && cells.stream().allMatch(Numbers::isWhole)
                && (Names.plain(name).matches("|record")
                        || IntStream.range(1, cells.size())
                                .allMatch(
                                        i -> Integer.parseInt(cells.get(i)) == Integer.parseInt(cells.get(i - 1)) + 1));
    }

    static boolean namesSubject(String name) {
        return Names.is(name, SUBJECT) || Names.is(name, NAME);
    }

    static boolean isRemark(String name) {
        return Names.is(name, REMARK);
    }

    /**
     * The columns that tell the file's series apart, in the order of a series' name.
     *
     * @param given those that are known to
     * @param candidates other columns of words or ids that vary
     * @param oneValue whether a row has one value, so that a column named for a subject counts even if no time repeats
     */
    static List<Integer> find(
            Table table, TimeAxis axis, List<Integer> given, List<Integer> candidates, boolean oneValue) {
        if (candidates.isEmpty()) {
            return given;
        }
        return new Labels(
                        table,
                        axis,
                        Stream.concat(given.stream(), candidates.stream()).toList())
                .choose(given, candidates, oneValue);
    }

    private void keep(Rows.Row row, Set<String> times, Set<List<String>> labels) {
        String date = row.cell(axis.parts().date());
        String time = axis.textOf(row);
        List<String> label = columns.stream().map(row::cell).toList();
        boolean isNew = labels.size() < SeriesFile.MAX_SERIES && labels.add(label);
        if ((isNew || times.contains(time) || times.size() < TIMES_COMPARED)
                && date.chars().anyMatch(Character::isDigit)) {
            if (times.size() < TIMES_COMPARED) {
                times.add(time);
            }
            rows.add(Stream.concat(Stream.of(time), label.stream()).toList());
        }
    }

    private List<Integer> choose(List<Integer> given, List<Integer> candidates, boolean oneValue) {
        List<Integer> chosen = new ArrayList<>();
        List<Integer> ranked = candidates.stream()
                .sorted(Comparator.<Integer, Boolean>comparing(layout::holdsWholeNumbers)
                        .thenComparing(at -> !namesSubject(layout.name(at)))
                        .thenComparing(at -> !Names.plain(layout.name(at)).endsWith("name")))
                .toList();
        for (int at : ranked) {
            List<Integer> before =
                    Stream.concat(chosen.stream(), given.stream()).toList();
            List<Integer> after = Stream.concat(before.stream(), Stream.of(at)).toList();
            long explained = distinct(after, true) - distinct(before, true);
            boolean named = namesSubject(layout.name(at));
            // Tags that report on change may never share a time, but each comes back.
            boolean recurs = 2 * distinct(after, false) <= rows.size();
            boolean isOnlySubject = oneValue
                    && before.isEmpty()
                    && (Names.is(layout.name(at), SUBJECT)
                            || (recurs
                                    && (named
                                            || !layout.hasHeader()
                                                    && at < layout.columns().size() - 1
                                                    && isInterleaved(at))));
            boolean countsRows = layout.holdsWholeNumbers(at)
                    && distinct(List.of(at), false) == rows.size()
                    && !Names.is(layout.name(at), SUBJECT);
            if (!countsRows
                    && (isOnlySubject || (explained > 0 && (named || ROWS_A_REPEAT * explained >= rows.size())))) {
                chosen.add(at);
            }
        }
        Collections.sort(chosen);
        chosen.addAll(given);
        return chosen;
    }

    /** Whether most rows have another label than the row before. */
    private boolean isInterleaved(int column) {
        List<String> cells = layout.cells(column);
        return 2
                        * IntStream.range(1, cells.size())
                                .filter(i -> !cells.get(i).equals(cells.get(i - 1)))
                                .count()
                > cells.size();
    }

    private long distinct(List<Integer> labels, boolean withTime) {
        List<Integer> places = Stream.concat(
                        withTime ? Stream.of(0) : Stream.empty(),
                        labels.stream().map(at -> columns.indexOf(at) + 1))
                .toList();
        return rows.stream()
                .map(row -> places.stream().map(row::get).toList())
                .distinct()
                .count();
    }
}
