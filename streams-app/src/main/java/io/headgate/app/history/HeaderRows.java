package io.headgate.app.history;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes one name and one unit for each column out of the rows just above the data. */
final class HeaderRows {
    /** A USGS file has a row of column types under its header, where n is a number. */
    private static final Pattern COLUMN_TYPE = Pattern.compile("\\d*[sdn]");

    private static final Pattern UNITS_LABEL = Pattern.compile("(eng(ineering)?)?units?|uom|einheit|unidad|unite");
    private static final Pattern NAMES_LABEL =
            Pattern.compile("tag(name)?s?|(point|signal|series|variable)(name)?|name");
    private static final Pattern DETAIL_LABEL =
            Pattern.compile("|desc(ription|riptor)?|type|aggregat.*|statistic|comment|[dmyhs]{6,}");
    private static final Pattern TIME_LABEL =
            Pattern.compile("(date|time|datum|zeit|fecha|hora|stamp|stempel|and|local|utc)+");
    private static final Pattern UNIT_MARK = Pattern.compile("-+|\\[.+]|RN");

    private final List<Rows.Row> rows;
    private final int timeAt;
    private final List<Rows.Row> body;
    private final int dataWidth;

    HeaderRows(List<Rows.Row> above, int timeAt, List<Rows.Row> body) {
        rows = above;
        this.timeAt = timeAt;
        this.body = body;
        dataWidth = body.isEmpty() ? 0 : body.get(0).cells().size();
    }

    static boolean isUnits(Rows.Row row) {
        return isTypes(row)
                || (Names.is(row.cell(0), UNITS_LABEL) && row.cells().stream().noneMatch(Names::isOfTime))
                || row.cells().stream()
                        .skip(1)
                        .anyMatch(cell ->
                                UNIT_MARK.matcher(cell).matches() || Heading.isUnit(cell.replaceAll("[()]", "")));
    }

    private static boolean isTypes(Rows.Row row) {
        return row.cells().stream().allMatch(COLUMN_TYPE.asMatchPredicate());
    }

    Layout layout() {
        int namesAt = namesRow();
        List<Rows.Row> under = rows.subList(namesAt + 1, rows.size());
        Optional<Rows.Row> types = under.stream().filter(HeaderRows::isTypes).findFirst();
        Optional<Rows.Row> units = Stream.concat(
                        under.stream().filter(row -> isUnits(row) && !isTypes(row)),
                        rows.subList(0, namesAt).stream()
                                .filter(row -> Names.is(row.cell(timeAt), UNITS_LABEL)
                                        && dataWidth > 2
                                        && row.cells().size() > 2))
                .findFirst();
        List<String> names = names(namesAt, units);
        List<Integer> columns = IntStream.range(0, names.size()).boxed().toList();
        return new Layout(
                new Rows.Row(rows.get(namesAt).line(), names),
                rows.subList(namesAt, rows.size()),
                rows.get(rows.size() - 1).line(),
                columns.stream()
                        .map(at -> units.map(row -> row.cell(at).replaceAll("^-+$|^[\\[(]|[\\])]$", ""))
                                .orElse(""))
                        .toList(),
                columns.stream()
                        .filter(at ->
                                types.filter(row -> !row.cell(at).endsWith("n")).isPresent())
                        .collect(Collectors.toSet()),
                timeAt,
                body);
    }

    /** The lowest row that does not merely add to one above it. */
    private int namesRow() {
        int at = rows.size() - 1;
        while (at > 0 && addsToRowAbove(at)) {
            at--;
        }
        return at;
    }

    private boolean addsToRowAbove(int at) {
        Rows.Row row = rows.get(at);
        int width = row.cells().size();
        List<Rows.Row> higher = rows.subList(0, at);
        boolean namedAbove = higher.stream()
                .anyMatch(one -> (Names.is(one.cell(timeAt), TIME_LABEL) || Names.is(one.cell(timeAt), NAMES_LABEL))
                        && one.cells().size() >= (width > 3 ? width - 1 : width));
        return width == 1
                || (isUnits(row)
                        && ((namedAbove && !Names.isOfTime(row.cell(timeAt)))
                                || width <= rows.get(at - 1).cells().size()))
                || (namedAbove && Names.is(row.cell(timeAt), DETAIL_LABEL))
                || (width < dataWidth
                        && !Names.isOfTime(row.cell(timeAt))
                        && higher.stream().anyMatch(one -> one.cells().size() >= dataWidth));
    }

    /** Where names are blank or repeated, the header's other rows complete them, the nearest first. */
    private List<String> names(int namesAt, Optional<Rows.Row> units) {
        List<String> names = new ArrayList<>(rows.get(namesAt).cells());
        names.set(0, names.get(0).replaceFirst("^# ?(?=\\p{L})", ""));
        List<Rows.Row> under = rows.subList(namesAt + 1, rows.size()).stream()
                .filter(row -> !isUnits(row) && row.cells().size() > 1)
                .toList();
        for (Rows.Row row : under) {
            while (names.size() < row.cells().size()) {
                names.add("");
            }
            // A name in merged cells stands over the first of its columns only.
            for (int at = 1; at < names.size(); at++) {
                if (names.get(at).isEmpty() && !row.cell(at).isEmpty() && at - 1 != timeAt) {
                    names.set(at, names.get(at - 1));
                }
            }
            if (isInDoubt(names)) {
                List<String> before = List.copyOf(names);
                complete(
                        names,
                        at -> Collections.frequency(before, before.get(at)) > 1
                                        || before.get(at).isEmpty()
                                ? join(before.get(at), row.cell(at))
                                : before.get(at));
            }
        }
        List<Rows.Row> higher = new ArrayList<>(rows.subList(0, namesAt));
        Collections.reverse(higher);
        higher.sort(Comparator.comparing(row -> !Names.is(row.cell(timeAt), NAMES_LABEL)));
        for (Rows.Row row : higher) {
            if (isInDoubt(names) && !units.equals(Optional.of(row))) {
                complete(names, at -> join(groupOf(row, at), names.get(at)));
            }
        }
        return names;
    }

    private void complete(List<String> names, IntFunction<String> completed) {
        String time = names.get(Math.min(timeAt, names.size() - 1));
        for (int at = 0; at < names.size(); at++) {
            if (at != timeAt && (time.isEmpty() || !names.get(at).equals(time))) {
                names.set(at, completed.apply(at));
            }
        }
    }

    private boolean isInDoubt(List<String> names) {
        List<String> others = names.stream()
                .filter(name -> !name.isEmpty() && !Names.isOfTime(name) && !Qualities.mayName(name))
                .filter(name -> !Names.is(name, UNITS_LABEL) && !Names.is(name, NAMES_LABEL))
                .map(name -> Heading.of(name, false).name())
                .toList();
        return Set.copyOf(others).size() < others.size();
    }

    private static String groupOf(Rows.Row row, int column) {
        int at = column;
        while (at > 0 && row.cell(at).isEmpty()) {
            at--;
        }
        return row.cell(at);
    }

    /** A unit stays at the end, and the word "Value" adds nothing to a name. */
    private static String join(String upper, String lower) {
        Heading first = Heading.of(upper, false);
        Heading second = Heading.of(lower, false);
        String unit = second.unit().isEmpty() ? first.unit() : second.unit();
        boolean addsNothing = !upper.isEmpty() && Names.plain(lower).equals("value");
        return (first.name() + (addsNothing ? "" : " " + second.name())).strip()
                + (unit.isEmpty() ? "" : " [" + unit + "]");
    }
}
