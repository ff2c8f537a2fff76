package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import io.headgate.schemas.Quality;
import io.headgate.solvers.Wording;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The time series in a historian's or a market's export. It streams, and can be read more than once. */
public final class SeriesFile {
    public static final int MAX_SERIES = 20_000;
    private static final Pattern UNIT_IN_HEADER = Pattern.compile("(.{1,200}?) ?[\\[(]([^\\[(]{1,40})[\\])]");

    /** One number, with the file and line that it came from. Its unit is empty if nothing names one. */
    public record Value(String place, String series, Instant time, double value, String unit, Quality quality) {
        public Value requireUnit() {
            if (unit.isEmpty()) {
                throw new BadInputException(
                        place,
                        quote(series) + " has no unit.",
                        "Put it in the header, like \"tank-1 [m3]\", or give --unit.");
            }
            return this;
        }
    }

    private record Column(int index, String name, String unit) {}

    private final Path file;
    private final FileOptions options;
    private final Table table;
    private final Layout layout;
    private final Times times;
    /** A long file's columns, or -1. */
    private final int tagAt;

    private final int unitAt;
    private final int qualityAt;
    private final List<Column> columns;
    private final List<Integer> indices;
    private final Map<String, String> givenUnits = new HashMap<>();

    public SeriesFile(Path file, FileOptions options) {
        this.file = file;
        this.options = options;
        table = new Table(file, options);
        layout = table.layout;
        times = table.times(layout.header().cell(layout.timeAt()), layout::timeOf);
        int valueAt = layout.find("value", "val", "reading");
        tagAt = valueAt < 0
                ? -1
                : layout.find(
                        "tag",
                        "tagname",
                        "series",
                        "demand",
                        "tariff",
                        "point",
                        "pointname",
                        "sensor",
                        "variable",
                        "name");
        unitAt = tagAt < 0 ? -1 : layout.find("unit", "units", "uom", "engunits");
        qualityAt = tagAt < 0 ? -1 : layout.find("quality");
        columns = tagAt < 0 ? wideColumns() : List.of(column(valueAt));
        indices = columns.stream().map(Column::index).toList();
    }

    /** A wide file's series, in its order. */
    public List<String> names() {
        return tagAt < 0
                ? columns.stream().map(column -> renamed(column.name())).toList()
                : List.of();
    }

    /** A series' name with something added, and then its unit as the header has it. */
    String heading(String series, String added) {
        return columns.stream()
                .filter(column -> tagAt < 0
                        && renamed(column.name()).equals(series)
                        && !column.unit().isEmpty())
                .findFirst()
                .map(column -> series + added + " (" + column.unit() + ")")
                .orElse(series + added);
    }

    private Column column(int index) {
        Matcher withUnit = UNIT_IN_HEADER.matcher(layout.header().cell(index));
        return withUnit.matches()
                ? new Column(
                        index, Text.tidy(withUnit.group(1)), withUnit.group(2).strip())
                : new Column(index, layout.header().cell(index), layout.units().get(index));
    }

    private List<Column> wideColumns() {
        String place = table.place(layout.header());
        List<Column> all = IntStream.range(0, layout.header().cells().size())
                .filter(at -> at != layout.timeAt()
                        && at != layout.clockAt()
                        && !layout.header().cell(at).isEmpty())
                .mapToObj(this::column)
                .toList();
        List<String> names = all.stream().map(Column::name).toList();
        for (String wanted : options.columns().keySet()) {
            if (options.onlyNamed() && !names.contains(wanted)) {
                throw new BadInputException(
                        place, "there is no column " + quote(wanted) + ".", Wording.suggest(wanted, names));
            }
        }
        List<Column> chosen = all.stream()
                .filter(column -> options.columns().containsKey(column.name())
                        || (!options.onlyNamed() && !layout.text().contains(column.index())))
                .toList();
        Set<String> seen = new HashSet<>();
        chosen.stream()
                .filter(column -> !seen.add(renamed(column.name())))
                .findFirst()
                .ifPresent(column -> {
                    throw new BadInputException(
                            place,
                            "the column " + quote(renamed(column.name())) + " appears twice.",
                            "Rename one, or choose columns with --column.");
                });
        return chosen;
    }

    private String renamed(String name) {
        return options.columns().getOrDefault(name, name);
    }

    public Tally forEach(Consumer<Value> action, Consumer<String> progress) {
        Tally tally = new Tally(
                file,
                tagAt >= 0 || options.onlyNamed()
                        ? List.of()
                        : layout.text().stream()
                                .sorted()
                                .filter(at -> at != layout.timeAt() && at != layout.clockAt() && !indices.contains(at))
                                .map(layout.header()::cell)
                                .toList(),
                progress);
        Map<String, Instant> previous = new HashMap<>();

        table.forEachWhile(row -> {
            tally.nextRow();
            String tag = table.decoded(row, row.cell(tagAt));
            if (tagAt < 0 || !options.onlyNamed() || options.columns().containsKey(tag)) {
                read(row, tag, previous, tally, action);
            }
            return true;
        });
        return tally;
    }

    private void read(Rows.Row row, String tag, Map<String, Instant> previous, Tally tally, Consumer<Value> action) {
        String place = table.place(row);
        List<Column> filled = columns.stream()
                .filter(column -> !Numbers.isMissing(row.cell(column.index())))
                .toList();
        Instant time;
        try {
            if (row.cells().size() > layout.header().cells().size()) {
                throw new CellFault(
                        "the row has " + row.cells().size() + " cells and the header "
                                + layout.header().cells().size() + ".",
                        "Put numbers with commas in quotes.");
            }
            time = times.read(place, layout.timeOf(row), previous.get(tag));
        } catch (CellFault fault) {
            // A market lists the hour that the clocks skip, with no price.
            if (!filled.isEmpty()) {
                tally.refuse(place, fault);
            }
            return;
        }
        if (previous.put(tag, time) == null && previous.size() > MAX_SERIES) {
            throw new BadInputException(
                    place, "the file has more than " + MAX_SERIES + " series.", "Choose some with --column.");
        }
        for (Column column : filled) {
            try {
                String name = tagAt < 0 ? column.name() : tag;
                String series = renamed(name);
                if (!Node.isId(series)) {
                    throw new CellFault(
                            quote(series) + " cannot be the name of a series.",
                            "Use 1 to " + Node.LONGEST_ID + " characters, on one line.");
                }
                String own = row.cell(unitAt).isEmpty() ? column.unit() : table.decoded(row, row.cell(unitAt));
                String unit =
                        own.isEmpty() ? givenUnits.computeIfAbsent(name, old -> options.unitOf(old, series)) : own;
                action.accept(new Value(
                        place,
                        series,
                        time,
                        table.number(row, column.index(), indices),
                        unit,
                        quality(row.cell(qualityAt))));
                tally.use();
            } catch (CellFault fault) {
                tally.refuse(place, fault);
            }
        }
    }

    /** Of the numeric codes, 0 is refused: it is bad in OPC DA and good in OPC UA. */
    private static Quality quality(String text) {
        if (text.isEmpty()) {
            return Quality.GOOD;
        }
        String word = text.toLowerCase(Locale.ROOT);
        int code = word.matches("\\d{1,3}") ? Integer.parseInt(word) : -1;
        if (word.startsWith("good") || word.equals("ok") || (code >= 192 && code < 256)) {
            return Quality.GOOD;
        }
        if (word.startsWith("uncertain") || word.equals("questionable") || (code >= 64 && code < 128)) {
            return Quality.UNCERTAIN;
        }
        if (word.startsWith("bad") || (code > 0 && code < 64)) {
            return Quality.BAD;
        }
        throw new CellFault("the quality is " + quote(text) + ".", "Use good, uncertain or bad.");
    }
}
