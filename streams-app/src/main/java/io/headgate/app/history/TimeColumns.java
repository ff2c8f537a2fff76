package io.headgate.app.history;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Which columns hold times, and which of them each value belongs to. Several may give one time in different ways, such as
 * its start and its end. Or each series may have times of its own.
 */
final class TimeColumns {
    private static final Pattern END_WORD = Pattern.compile("end|ending|ended|ends|ende|he|until|bis|fin|(?:valid)?to");
    private static final Pattern END_NAME =
            Pattern.compile(".*(hour|hr|interval|period|time|date)end(ing)?.*|end(time|date).*");
    private static final Pattern START_WORD = Pattern.compile("start|starting|begin|beginning|from|von");
    private static final Pattern START_NAME =
            Pattern.compile(".*(hour|interval|period|time|date)(start|begin).*|start(time|date).*");
    /** Times of something other than the row's values. */
    private static final Pattern ASIDE = Pattern.compile(
            ".*(issue|updat|creat|modif|receiv|publish|insert|export|chang|ingest|calibrat|install).*|.*(tmx|tmn)|(time|date)of.*|.*(max|min|peak)(time|date)|last.*");

    private static final Pattern SAME_TIME = Pattern.compile("local|utc|gmt|unix|epoch|ms");
    private static final Pattern HOUR = Pattern.compile(
            "(delivery|opr|operating|trading|market|settlement)?(hour|hr|he|hh)(end(ing)?|beginning|start(ing)?|number|no|ofday)?([a-z]{2}t|utc)?|ora|hora|stunde|heure|uur|(settlement|trading)period");
    private static final Pattern PERIOD =
            Pattern.compile("(delivery|opr|trading|settlement)?(period[oe]?|interval|quarter|halfhour)(id|no|number)?");
    /** These number the periods of a day only where one date has several rows. */
    private static final Pattern MAYBE_PERIOD = Pattern.compile("sp|mtu|ptu|isp|slot|block|h|hours|time|zeit|position");

    private static final Pattern MINUTE = Pattern.compile("minute|minuto|mi");
    private static final Pattern MILLISECOND = Pattern.compile("millitm|msecs?|millis(econds?)?");
    private static final Pattern ZONE = Pattern.compile("(time)?zone|tz(cd)?|(utc|gmt|tz)?offset");
    /** Parts of a time that a row may repeat beside the whole. */
    private static final Pattern CALENDAR = Pattern.compile(
            "year|month|day|weekday|dayofweek|minute|hour(end(ing)?)?|period|(delivery|opr|settlement|trading)(hour|hr|interval|period)");

    private static final Pattern PLAINLY_ZONE = Pattern.compile("timezone|tz.*|(utc|gmt)offset");
    private static final Pattern ZONE_CELL = Pattern.compile("[A-Z]{2,3}T|UTC|.*[:/].*");

    private final Layout layout;
    private final Set<Integer> taken = new HashSet<>();
    /** By the first column that each serves. */
    private final NavigableMap<Integer, TimeAxis> axes = new TreeMap<>();

    TimeColumns(Table table) {
        layout = table.layout;
        if (table.options.start() != null) {
            taken.add(0);
            axes.put(0, new TimeAxis(table, new TimeAxis.Parts(0, -1, -1, -1, -1, -1, -1)));
            return;
        }
        List<Integer> dates = layout.columns().stream().filter(this::holdsDates).toList();
        taken.addAll(dates);
        layout.columns().stream().filter(this::holdsClocks).forEach(taken::add);
        List<Integer> starts = groupStarts(dates);
        for (int group = 0; group < starts.size(); group++) {
            int from = starts.get(group);
            int to = group + 1 < starts.size()
                    ? starts.get(group + 1)
                    : layout.columns().size();
            TimeAxis axis = new TimeAxis(table, partsIn(layout.columns().subList(from, to), dates));
            taken.addAll(axis.parts().all());
            axes.put(from, axis);
        }
        if (axes.firstEntry().getValue().parts().all().size() > 1
                || !layout.mostly(dates.get(0), TimeColumns::isMidnight)) {
            layout.columns().stream()
                    .filter(at -> isNamed(at, CALENDAR)
                            && Heading.of(layout.name(at), false).unit().isEmpty())
                    .filter(at -> layout.holdsWholeNumbers(at)
                            && !table.options.columns().containsKey(layout.name(at)))
                    .forEach(taken::add);
        }
    }

    static boolean isEnd(String name) {
        return (Names.hasWord(name.replaceAll("(?i)\\bto\\b(?=.)|\\(?hh:mm.*", ""), END_WORD)
                        || Names.is(name, END_NAME))
                && !isStart(name);
    }

    static boolean isStart(String name) {
        return Names.hasWord(name, START_WORD) || Names.is(name, START_NAME);
    }

    /** Whether a column is a time or a part of one, and so no series. */
    boolean contains(int column) {
        return taken.contains(column);
    }

    TimeAxis axisOf(int column) {
        return axes.floorEntry(column).getValue();
    }

    boolean hasOneAxis() {
        return axes.size() == 1;
    }

    private boolean isNamed(int at, Pattern name) {
        return Names.is(layout.name(at), name);
    }

    private boolean holdsDates(int at) {
        String name = layout.name(at);
        return at == layout.timeAt()
                || (!name.isEmpty() && name.equals(layout.name(layout.timeAt())))
                || layout.mostly(
                        at,
                        cell -> Numbers.isNumber(cell)
                                ? Names.isOfTime(name)
                                        && (Times.isEpoch(cell)
                                                || Stamp.parse(cell).isPresent()
                                                || (Times.isCount(cell)
                                                        && layout.mostly(layout.timeAt(), Times::isCount)))
                                : Stamp.parse(cell).isPresent());
    }

    private boolean holdsClocks(int at) {
        boolean named = Names.isOfTime(layout.name(at))
                || isNamed(at, HOUR)
                || Names.plain(layout.name(at)).matches("hours|uhrzeit");
        return layout.mostly(
                at,
                cell -> (named || cell.contains(":")) && Stamp.parseClock(cell).isPresent());
    }

    private static boolean isMidnight(String cell) {
        return Stamp.parse(cell).map(stamp -> stamp.sinceMidnight().isZero()).orElse(Numbers.isWhole(cell));
    }

    private boolean holdsValues(int from, int to) {
        return IntStream.range(from, to)
                .anyMatch(at -> !taken.contains(at)
                        && !isNamed(at, HOUR)
                        && !isNamed(at, PERIOD)
                        && !Labels.isIdentifier(layout, at)
                        && layout.cells(at).stream()
                                .anyMatch(
                                        cell -> Cells.isAmount(cell) || Cells.isStatus(cell) || Cells.isGapWord(cell)));
    }

    /** The first column of each group that has times of its own. */
    private List<Integer> groupStarts(List<Integer> dates) {
        int width = layout.columns().size();
        int first = dates.get(0);
        boolean timesFollow = holdsValues(0, first) && !holdsValues(dates.get(dates.size() - 1), width);
        List<Integer> starts = new ArrayList<>(List.of(0));
        int before = first;
        for (int at : dates.subList(1, dates.size())) {
            String name = layout.name(at);
            boolean alike = name.equals(layout.name(first));
            boolean own = alike
                    || (!isNamed(at, ASIDE)
                            && isEnd(name) == isEnd(layout.name(first))
                            && (!Names.hasWord(name, SAME_TIME)
                                    || Zones.isStatedIn(name) == Zones.isStatedIn(layout.name(first)))
                            && layout.body().stream()
                                    .anyMatch(row -> !row.cell(at).equals(row.cell(first))));
            if (own
                    && (holdsValues(before, at) || (alike && at > before + 1))
                    && (timesFollow || alike || holdsValues(at, width))) {
                starts.add(timesFollow ? before + 1 : at);
                before = at;
            }
        }
        return starts;
    }

    private TimeAxis.Parts partsIn(List<Integer> group, List<Integer> dates) {
        int date = group.stream()
                .filter(dates::contains)
                .min(Comparator.<Integer, Boolean>comparing(
                                at -> isNamed(at, ASIDE) || layout.cells(at).isEmpty())
                        // InfluxDB gives the bounds of the query on each row, as _start and _stop.
                        .thenComparing(at -> layout.name(at).matches("_start|_stop"))
                        .thenComparing(this::isConstant)
                        .thenComparing(at -> layout.cells(at).stream().allMatch(TimeColumns::isMidnight))
                        .thenComparing(at -> !isStart(layout.name(at)))
                        .thenComparing(at -> !statesZone(at))
                        .thenComparing(at -> isEnd(layout.name(at)))
                        .thenComparing(at -> !Names.isOfTime(layout.name(at))))
                .orElse(layout.timeAt());
        int zone = first(group, this::holdsZones);
        int millisecond = first(group, at -> isNamed(at, MILLISECOND));
        if (!layout.mostly(date, TimeColumns::isMidnight)) {
            return new TimeAxis.Parts(date, -1, -1, -1, -1, millisecond, zone);
        }
        int clock = group.stream()
                .filter(at -> holdsClocks(at) || holdsBareClocks(at))
                .min(Comparator.comparing(at -> isEnd(layout.name(at))))
                .orElse(-1);
        if (clock >= 0) {
            return new TimeAxis.Parts(date, clock, -1, -1, -1, millisecond, zone);
        }
        boolean bareDates = layout.mostly(date, cell -> !cell.contains(":"));
        List<Integer> numbers =
                group.stream().filter(at -> at != date && holdsPeriods(at)).toList();
        int hour = first(numbers, at -> isNamed(at, HOUR) && (variesInDay(date, at) || (bareDates && isWithinDay(at))));
        if (hour < 0) {
            int period = first(
                    numbers,
                    at -> isNamed(at, PERIOD)
                            ? variesInDay(date, at)
                            : (!layout.hasHeader() || isNamed(at, MAYBE_PERIOD)) && countsUpInDay(date, at));
            return new TimeAxis.Parts(date, -1, period, -1, -1, -1, zone);
        }
        int minute = first(
                numbers,
                at -> isNamed(at, MINUTE) || (at == hour + 1 && layout.name(at).equalsIgnoreCase("min")));
        return new TimeAxis.Parts(
                date, -1, hour, first(numbers, at -> at != hour && isNamed(at, PERIOD)), minute, -1, zone);
    }

    /** A column called "zone" more often holds price zones, of which WEST is one. */
    private boolean holdsZones(int at) {
        return isNamed(at, ZONE)
                && layout.mostly(at, cell -> Zones.isAbbreviation(cell) || Zones.isStatedIn(cell))
                && (isNamed(at, PLAINLY_ZONE)
                        || layout.cells(at).stream()
                                .allMatch(cell -> ZONE_CELL.matcher(cell).matches() && !cell.equals("WEST")));
    }

    private boolean isWithinDay(int at) {
        return layout.cells(at).stream().allMatch(cell -> DayPeriods.numberOf(cell) <= 25);
    }

    private static int first(List<Integer> columns, Predicate<Integer> test) {
        return columns.stream().filter(test).findFirst().orElse(-1);
    }

    private boolean isConstant(int at) {
        return layout.cells(at).stream().distinct().count() == 1;
    }

    private boolean statesZone(int at) {
        return Zones.isStatedIn(layout.name(at))
                || layout.mostly(
                        at,
                        cell -> Stamp.parse(cell)
                                .filter(stamp -> stamp.offset() != null
                                        || !stamp.zoneName().isEmpty())
                                .isPresent());
    }

    /** Times of day such as 0930 or 9.30. */
    private boolean holdsBareClocks(int at) {
        List<String> cells = layout.cells(at);
        return (isNamed(at, HOUR) || Names.plain(layout.name(at)).matches("time(utc|gmt)?|hhmm|(uhr)?zeit"))
                && cells.stream().allMatch(cell -> cell.matches("[0-2]?\\d\\.?[0-5]\\d|[0-5]?\\d"))
                && cells.stream().anyMatch(cell -> cell.matches("\\d{4}|[1-9]00|\\d+\\.\\d\\d"))
                && !cells.contains("1");
    }

    private boolean holdsPeriods(int at) {
        return layout.mostly(at, cell -> DayPeriods.numberOf(cell) >= 0);
    }

    private boolean variesInDay(int date, int at) {
        return layout.body().stream()
                        .map(row -> List.of(row.cell(date), row.cell(at)))
                        .distinct()
                        .count()
                > layout.body().stream().map(row -> row.cell(date)).distinct().count();
    }

    /** Whether the numbers go 1, 2, 3 under the first date, perhaps with several rows for each. */
    private boolean countsUpInDay(int date, int at) {
        String day = layout.body().get(0).cell(date);
        int[] numbers = layout.body().stream()
                .filter(row -> row.cell(date).equals(day))
                .mapToInt(row -> DayPeriods.numberOf(row.cell(at)))
                .distinct()
                .limit(3)
                .toArray();
        return numbers.length == 3 && numbers[1] == numbers[0] + 1 && numbers[2] == numbers[0] + 2;
    }
}
