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

    private static final String THINGS =
            "(tag|p?node|point|sensor|station|site|asset|device|meter|entity|signal|channel|parameter"
                    + "|metric|variable|item|path|hub|zone|area|region|location|tank|pump|object|objekt|messstelle|messpunkt)s?"
                    + "(name|id|no|number|code|path)?";
    private static final Pattern SUBJECT =
            Pattern.compile("(settlement|measur(ing|ement)|monitoring|price|bidding|load|gauging)?" + THINGS);
    /** These may as well describe a row, as "duty pump" does. */
    private static final Pattern MAYBE_SUBJECT =
            Pattern.compile(".*" + THINGS + "|.*name|.*id|measure(ment)?|key|source|label|.*type");

    private static final Pattern ID_WORD = Pattern.compile("id");
    /** Markets and InfluxDB number their rows under these names, which elsewhere may be measurements. */
    private static final Pattern GROUPING = Pattern.compile("pos|group|table");

    private static final Pattern IDENTIFIER = Pattern.compile(
            "id|ptid|(tag|p?node|point|sensor|station|site|asset|device|meter|location|region|ts|series|channel|row)(id|index|no|nr|number|code|key)"
                    + "|tag|node|station|site|interpolationtype|version(nbr)?|runno");
    private static final Pattern ROW_NUMBER =
            Pattern.compile("n[or]?|number|record(no|number)?|recno|row|index|line|scan|sample|seq(uence)?|unnamed0");
    private static final Pattern REMARK = Pattern.compile(
            ".*(comment|remark|note|message|operator|user|flag|dst|repeated|qualifier|approval|alarm|event|status|marker).*|.*cd");
    /** Rows are compared at this many times, wherever in the file they are. */
    private static final int TIMES_COMPARED = 500;

    private static final int MOST_ROWS = 50_000;
    /** A column of no telling name must explain repeats in one row of this many, so that a remark on a doubled hour does not. */
    private static final int ROWS_A_REPEAT = 4;

    /** In a file of more rows, a column that differs on each names the row and not its series. */
    private static final int FEW_ROWS = 3;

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
                || Names.hasWord(name, ID_WORD)
                || name.equals("#")
                || Names.plain(name).equals("record")
                || (Names.is(name, GROUPING) && layout.find("xmldataitem", "result") >= 0)) {
            return layout.holdsWholeNumbers(at)
                    && Heading.of(name, false).unit().isEmpty();
        }
        boolean mayCountRows = Names.is(name, ROW_NUMBER) || (!layout.hasHeader() && at < layout.timeAt());
        if (!mayCountRows || !layout.holdsWholeNumbers(at)) {
            return false;
        }
        int[] numbers = layout.cells(at).stream()
                .filter(Numbers::isWhole)
                .mapToInt(Integer::parseInt)
                .toArray();
        return IntStream.range(1, numbers.length).allMatch(i -> numbers[i] == numbers[i - 1] + 1);
    }

    static boolean namesSubject(String name) {
        return Names.is(name, MAYBE_SUBJECT);
    }

    static boolean isRemark(String name) {
        return Names.is(name, REMARK);
    }

    /**
     * The columns that tell the file's series apart, in the order of a series' name.
     *
     * @param given those that are known to
     * @param candidates other columns of words or ids that vary
     * @param values the columns of values
     */
    static List<Integer> find(
            Table table, TimeAxis axis, List<Integer> given, List<Integer> candidates, List<Integer> values) {
        if (candidates.isEmpty()) {
            return given;
        }
        return new Labels(
                        table,
                        axis,
                        Stream.concat(given.stream(), candidates.stream()).toList())
                .choose(given, candidates, values);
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

    private List<Integer> choose(List<Integer> given, List<Integer> candidates, List<Integer> values) {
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
            boolean isSubject = Names.is(layout.name(at), SUBJECT);
            boolean identifiesRows =
                    !isSubject && distinct(List.of(at), false) == rows.size() && rows.size() > FEW_ROWS;
            boolean explainsRepeats =
                    explained > 0 && (namesSubject(layout.name(at)) || ROWS_A_REPEAT * explained >= rows.size());
            if ((explainsRepeats && !identifiesRows) || namesSeriesApartInTime(at, before, after, values)) {
                chosen.add(at);
            }
        }
        Collections.sort(chosen);
        chosen.addAll(given);
        return chosen;
    }

    /** Tags that report on change may never share a time, so the column's name and place must show what it is. */
    private boolean namesSeriesApartInTime(int at, List<Integer> before, List<Integer> after, List<Integer> values) {
        String name = layout.name(at);
        long series = distinct(after, false);
        boolean recurs = 2 * series <= rows.size();
        boolean leads = values.stream().allMatch(value -> at < value || ColumnRoles.namesValue(layout.name(value)));
        if (series == distinct(before, false) || !leads) {
            return false;
        }
        if (Names.is(name, SUBJECT)) {
            return recurs || before.isEmpty();
        }
        boolean plausible = !layout.hasHeader() || Names.plain(name).matches("name|id|key|label|measure(ment)?");
        return plausible && recurs && before.isEmpty() && values.size() == 1;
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
