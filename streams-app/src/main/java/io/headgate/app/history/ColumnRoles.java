package io.headgate.app.history;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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

    /** A column of numbers under one of these names holds no tags. */
    private static final Pattern MAY_MEASURE = Pattern.compile("demand|tariff|signal|field");

    private final Table table;
    private final Layout layout;
    private final TimeColumns times;
    private final List<Integer> others;
    private final Map<Integer, Survey> surveys = new HashMap<>();
    /** For a column such as "Level quality", the column that it is named after, or -1. */
    private final Map<Integer, Integer> owners = new HashMap<>();

    private final List<Integer> tags;
    private final List<Integer> units;
    private final List<Integer> qualities;
    private final List<Integer> labels;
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
                                || (mayHoldQualities(at) && layout.holdsWholeNumbers(at)))
                        .toList(),
                sentinels));
        qualities = others.stream()
                .filter(at -> mayHoldQualities(at) && !tagged.contains(at) && !isChosen(at))
                .filter(at -> Qualities.holdsQualities(
                        layout.hasHeader() ? layout.name(at) : "status",
                        survey(at).cells(),
                        subjectOf(at) >= 0,
                        table.options))
                .toList();
        Stream.concat(units.stream(), qualities.stream()).forEach(at -> owners.put(at, subjectOf(at)));
        List<Integer> all =
                tagAt >= 0 ? tagged : others.stream().filter(this::holdsValues).toList();
        List<Integer> filled = all.stream()
                .filter(at -> !tags.isEmpty() || !survey(at).cells().isEmpty())
                .toList();
        labels = times.hasOneAxis() ? findLabels(all, filled) : List.of();
        // A blank column of a long table would only lengthen the names of its series.
        values = labels.isEmpty() ? all : filled;
    }

    static List<ValueColumn> valueColumns(Table table, Sentinels sentinels) {
        return new ColumnRoles(table, sentinels).describe();
    }

    static boolean namesValue(String name) {
        return List.of(VALUE_NAMES).contains(Names.plain(name));
    }

    private int tagColumn() {
        return Labels.TAG_NAMES.stream()
                .map(layout::find)
                .filter(others::contains)
                .filter(at -> !layout.mostly(at, Numbers::isNumber) || !Names.is(layout.name(at), MAY_MEASURE))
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

    /** Without a header, qualities can only follow a value. */
    private boolean mayHoldQualities(int at) {
        return layout.hasHeader()
                ? Qualities.mayName(layout.name(at))
                : at > 0 && layout.cells(at - 1).stream().anyMatch(Cells::isAmount) && others.contains(at - 1);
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
     * Of the columns of quality or of units, the one that goes with a value: the one named after it, or else one that
     * follows it. If none stands between the values, they serve the whole row.
     */
    private Optional<Integer> serving(List<Integer> columns, int value) {
        List<Integer> unnamed = columns.stream()
                .filter(at -> !values.contains(owners.getOrDefault(at, -1)))
                .toList();
        int next = values.stream().filter(at -> at > value).findFirst().orElse(Integer.MAX_VALUE);
        boolean shared = times.hasOneAxis()
                && unnamed.stream().allMatch(at -> at > values.get(values.size() - 1) || at < values.get(0))
                && (values.size() == 1
                        || unnamed.stream()
                                .allMatch(at ->
                                        Qualities.subjectOf(layout.name(at)).isEmpty()));
        return columns.stream()
                .filter(at -> owners.getOrDefault(at, -1) == value)
                .findFirst()
                .or(() -> unnamed.stream()
                        .filter(at -> shared || (at > value && at < next))
                        .min(Comparator.comparingInt(at -> Qualities.rank(layout.name(at)))));
    }

    /** The columns that have no role yet, besides these values. */
    private List<Integer> rest(List<Integer> valueColumns) {
        return others.stream()
                .filter(at -> Stream.of(valueColumns, units, qualities, tags).noneMatch(role -> role.contains(at)))
                .toList();
    }

    private List<Integer> findLabels(List<Integer> all, List<Integer> filled) {
        List<Integer> rest = rest(all);
        List<Integer> given = new ArrayList<>();
        if (!tags.isEmpty()) {
            if (layout.name(tags.get(0)).equals("_field")) {
                rest.stream().filter(this::namesInfluxSeries).forEach(given::add);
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
        return Labels.find(table, times.axisOf(0), given, candidates, filled);
    }

    private boolean namesInfluxSeries(int at) {
        int different = survey(at).cells().size();
        return layout.name(at).equals("_measurement")
                ? different > 1
                : different > 0 && !INFLUX_OWN.matcher(layout.name(at)).matches();
    }

    private List<ValueColumn> describe() {
        List<Integer> rest = rest(values);
        List<String> leftOut = rest.stream()
                .filter(at -> !labels.contains(at) && !survey(at).cells().isEmpty())
                .map(layout::name)
                .filter(name -> !name.isEmpty())
                .toList();
        if (!leftOut.isEmpty() && !table.options.onlyNamed()) {
            table.notes.add("Columns left out: " + Tally.listed(leftOut) + "."
                    + (labels.isEmpty() && values.size() == 1
                            ? " If one of them names each row's series, call it \"tag\"."
                            : ""));
        }
        if (!labels.isEmpty() && !labels.equals(tags)) {
            table.notes.add("Series are told apart by "
                    + Tally.listed(labels.stream().map(layout::name).toList()) + ".");
        }
        // The only node or station of a file can be chosen by its name, as one of several can.
        List<String> subjects = rest.stream()
                .filter(at -> Labels.namesSubject(layout.name(at))
                        && survey(at).cells().size() == 1)
                .flatMap(at -> survey(at).cells().stream())
                .toList();
        return values.stream().map(at -> describe(at, subjects)).toList();
    }

    /** PI says in one column whether a value is good, and in another whether it is questionable all the same. */
    private List<Qualities> qualitiesOf(int value) {
        List<Integer> doubts = qualities.stream()
                .filter(at -> Names.plain(layout.name(at)).equals("questionable"))
                .toList();
        return Stream.concat(serving(qualities, value).stream(), serving(doubts, value).stream())
                .distinct()
                .map(at -> new Qualities(table, at, survey(at).cells()))
                .toList();
    }

    private ValueColumn describe(int at, List<String> subjects) {
        Heading heading = heading(at);
        boolean isLong = !tags.isEmpty();
        Stream<String> otherNames = layout.headerRows().stream()
                .filter(row -> !HeaderRows.isUnits(row))
                .map(row -> row.cell(at));
        return new ValueColumn(
                at,
                isLong && Names.plain(heading.name()).equals("floatvalue") ? layout.find("intvalue") : -1,
                heading,
                times.axisOf(at),
                times.hasOneAxis() || !isLong
                        ? labels
                        : List.of(tags.get(Math.min(values.indexOf(at), tags.size() - 1))),
                isLong || heading.unit().isEmpty() ? serving(units, at).orElse(-1) : -1,
                qualitiesOf(at),
                Stream.concat(
                                otherNames,
                                subjects.stream()
                                        .flatMap(subject -> Stream.of(subject, subject + "." + heading.name())))
                        .toList(),
                !isLong && survey(at).isStatus());
    }
}
