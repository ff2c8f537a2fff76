package io.headgate.app.history;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Gives each column of a table its role: a time, a value, a quality, a unit or a label. A table is wide, with a column
 * for each series, or long, with labels that say which series a row is of.
 */
final class ColumnRoles {
    private static final String[] VALUE_NAMES = {
        "value",
        "val",
        "reading",
        "varvalue",
        "tagvalue",
        "floatvalue",
        "realvalue",
        "numericvalue",
        "datavalue",
        "wert",
        "messwert",
        "valor",
        "valeur",
        "valore",
        "waarde"
    };
    private static final Pattern UNIT_NAME = Pattern.compile(
            "(.*?)(?:(?:eng(?:ineering)?)?units?(?:name|symbol|ofmeasure(?:ment)?)?|uom|einheit|unidad)|egu");
    /** The columns of an InfluxDB result that are not the user's own tags. */
    private static final Pattern INFLUX_OWN = Pattern.compile("|result|table|_.*");

    private final Table table;
    private final Layout layout;
    private final TimeColumns times;
    private final List<Integer> others;
    private final Map<Integer, Survey> surveys = new HashMap<>();
    private final List<Integer> tags;
    private final List<Integer> units;
    private final List<Integer> qualities;
    private final List<Integer> values;

    private ColumnRoles(Table table, Sentinels sentinels) {
        this.table = table;
        layout = table.layout;
        times = new TimeColumns(table);
        others = layout.columns().stream().filter(at -> !times.contains(at)).toList();
        int valueAt = layout.find(VALUE_NAMES);
        int tagAt = valueAt < 0 ? -1 : tagColumn();
        tags = tagAt < 0 ? List.of() : namedLike(tagAt);
        List<Integer> tagged = tagAt < 0 ? List.of() : times.hasOneAxis() ? List.of(valueAt) : namedLike(valueAt);
        others.forEach(at -> surveys.put(at, Survey.ofFirstRows(layout, at, sentinels)));
        units = others.stream().filter(this::holdsUnits).toList();
        surveys.putAll(Survey.ofWholeFile(
                table,
                others.stream()
                        .filter(at -> !tags.contains(at) && !tagged.contains(at) && !units.contains(at))
                        .filter(at -> !survey(at).isMostlyAmounts()
                                || isIdentifier(at)
                                || (Qualities.mayName(layout.name(at)) && layout.holdsWholeNumbers(at)))
                        .toList(),
                sentinels));
        qualities = others.stream()
                .filter(at -> Qualities.mayName(layout.name(at)) && !tagged.contains(at) && !isChosen(at))
                .filter(at -> Qualities.holdsQualities(
                        layout.name(at), survey(at).cells(), subjectOf(at) >= 0, table.options))
                .toList();
        values = tagAt >= 0 ? tagged : others.stream().filter(this::holdsValues).toList();
    }

    static List<ValueColumn> valueColumns(Table table, Sentinels sentinels) {
        return new ColumnRoles(table, sentinels).describe();
    }

    /** A numeric column called "demand" beside one called "value" is a series, unless its numbers could be ids. */
    private int tagColumn() {
        return Labels.TAG_NAMES.stream()
                .map(layout::find)
                .filter(at -> at >= 0
                        && (!layout.mostly(at, Numbers::isNumber)
                                || layout.holdsWholeNumbers(at)
                                || Names.plain(layout.name(at)).startsWith("tag")))
                .findFirst()
                .orElseGet(() -> layout.find("tagid", "tagindex"));
    }

    private List<Integer> namedLike(int column) {
        return others.stream()
                .filter(at -> Names.plain(layout.name(at)).equals(Names.plain(layout.name(column))))
                .toList();
    }

    private Survey survey(int at) {
        return requireNonNull(surveys.get(at));
    }

    private Heading heading(int at) {
        Heading heading = Heading.of(
                layout.name(at),
                table.options.units().isEmpty() && !table.options.columns().containsKey(layout.name(at)));
        return heading.unit().isEmpty()
                ? new Heading(heading.name(), layout.units().get(at))
                : heading;
    }

    private boolean isChosen(int at) {
        return tags.isEmpty() && table.options.columns().containsKey(heading(at).name());
    }

    private boolean isIdentifier(int at) {
        return layout.text().contains(at) || Labels.isIdentifier(layout, at);
    }

    private boolean holdsUnits(int at) {
        String name = Names.plain(layout.name(at));
        boolean plainlyNamed = name.matches("units?|uom|engunits");
        return (plainlyNamed && !tags.isEmpty())
                || ((UNIT_NAME.matcher(name).matches() || !layout.hasHeader()) && layout.mostly(at, Heading::isUnit));
    }

    private boolean holdsValues(int at) {
        String name = layout.name(at);
        if (isChosen(at) || name.isEmpty() || units.contains(at) || qualities.contains(at) || isIdentifier(at)) {
            return isChosen(at);
        }
        Survey survey = survey(at);
        boolean describes = (Labels.isRemark(name) || Labels.namesSubject(name))
                && heading(at).unit().isEmpty();
        if (survey.isStatus()) {
            return !Names.plain(name).matches(".*(dst|repeatedhour).*|rowiscurrent|annotated|substituted");
        }
        return survey.holdsValues()
                && (!describes
                        || survey.isMostlyAmounts()
                        || survey.cells().stream().allMatch(cell -> Cells.isGapWord(cell) || Cells.isAmount(cell))
                        || survey.cells().stream().filter(Cells::isAmount).count() > 2);
    }

    /** The column that one named like "Level quality" or "Level unit" is for, or -1. */
    private int subjectOf(int at) {
        Matcher unit = UNIT_NAME.matcher(Names.plain(layout.name(at)));
        String subject = unit.matches() ? requireNonNullElse(unit.group(1), "") : Qualities.subjectOf(layout.name(at));
        return subject.isEmpty()
                ? -1
                : Stream.of(subject, subject + "value", subject + "mean")
                        .mapToInt(layout::find)
                        .filter(found -> found >= 0 && found != at)
                        .findFirst()
                        .orElse(-1);
    }

    /**
     * Of the columns of quality or of units, those that go with a value: the one named after it, or else those that
     * follow it. One that follows the last value serves the whole row, if there are no others.
     */
    private Stream<Integer> serving(List<Integer> columns, int value) {
        List<Integer> unnamed =
                columns.stream().filter(at -> !values.contains(subjectOf(at))).toList();
        int next = values.stream().filter(at -> at > value).findFirst().orElse(Integer.MAX_VALUE);
        boolean shared = values.size() == 1
                || (times.hasOneAxis()
                        && unnamed.stream()
                                .allMatch(at ->
                                        Qualities.subjectOf(layout.name(at)).isEmpty()
                                                && (at > values.get(values.size() - 1) || at < values.get(0))));
        return Stream.concat(
                columns.stream().filter(at -> subjectOf(at) == value),
                unnamed.stream()
                        .filter(at -> shared || (at > value && at < next))
                        .sorted(Comparator.comparingInt(at -> Qualities.rank(layout.name(at)))));
    }

    private List<ValueColumn> describe() {
        List<Integer> rest = others.stream()
                .filter(at -> Stream.of(values, units, qualities, tags).noneMatch(role -> role.contains(at)))
                .toList();
        List<Integer> labels = times.hasOneAxis() ? labels(rest) : List.of();
        List<String> constants = rest.stream()
                .filter(at -> Labels.namesSubject(layout.name(at))
                        && survey(at).cells().size() == 1)
                .flatMap(at -> survey(at).cells().stream())
                .toList();
        List<String> leftOut = rest.stream()
                .filter(at -> !labels.contains(at))
                .map(layout::name)
                .filter(name -> !name.isEmpty())
                .toList();
        if (!leftOut.isEmpty() && tags.isEmpty() && !table.options.onlyNamed()) {
            table.notes.add("Left out, as they hold no measurements: " + Tally.listed(leftOut) + ".");
        }
        if (!labels.isEmpty() && !labels.equals(tags)) {
            table.notes.add("Series are told apart by "
                    + Tally.listed(labels.stream().map(layout::name).toList()) + ".");
        }
        List<ValueColumn> columns = new ArrayList<>();
        for (int at : values) {
            columns.add(new ValueColumn(
                    at,
                    Names.plain(layout.name(at)).equals("floatvalue") && !tags.isEmpty() ? layout.find("intvalue") : -1,
                    heading(at),
                    times.axisOf(at),
                    times.hasOneAxis() || tags.isEmpty()
                            ? labels
                            : List.of(tags.get(Math.min(columns.size(), tags.size() - 1))),
                    units.isEmpty() || (tags.isEmpty() && !heading(at).unit().isEmpty())
                            ? -1
                            : serving(units, at).findFirst().orElse(-1),
                    qualities.isEmpty()
                            ? null
                            : serving(qualities, at)
                                    .findFirst()
                                    .map(one -> new Qualities(
                                            table, one, survey(one).cells()))
                                    .orElse(null),
                    Stream.concat(
                                    layout.headerRows().stream()
                                            .filter(row -> !HeaderRows.isUnits(row))
                                            .map(row -> row.cell(at)),
                                    constants.stream()
                                            .flatMap(label -> Stream.of(
                                                    label,
                                                    label + "." + heading(at).name())))
                            .toList(),
                    tags.isEmpty() && survey(at).isStatus()));
        }
        return columns;
    }

    private List<Integer> labels(List<Integer> rest) {
        List<Integer> given = new ArrayList<>();
        if (!tags.isEmpty()) {
            if (layout.name(tags.get(0)).equals("_field")) {
                rest.stream()
                        .filter(at -> !INFLUX_OWN.matcher(layout.name(at)).matches()
                                && !survey(at).cells().isEmpty())
                        .forEach(given::add);
            }
            given.add(tags.get(0));
        }
        List<Integer> candidates = rest.stream()
                .filter(at -> !given.contains(at)
                        && !Labels.isRemark(layout.name(at))
                        && !layout.name(at).isEmpty())
                .filter(at -> survey(at).cells().size() > 1)
                .filter(at ->
                        !survey(at).isMostlyAmounts() || (isIdentifier(at) && Labels.namesSubject(layout.name(at))))
                .toList();
        return Labels.find(table, times.axisOf(0), given, candidates, values.size() == 1);
    }
}
