package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Node;
import io.headgate.app.input.Text;
import io.headgate.schemas.Quality;
import io.headgate.solvers.Wording;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.jspecify.annotations.Nullable;

/**
 * The values of a CSV file with a header, and the time in its first column or in one named so. It is wide, with a column for each series, or
 * long, with the columns tag, value and optionally unit and quality. It streams, and can be read more than once.
 */
public final class CsvFile {
    private static final int LONGEST_LINE = 1_000_000;
    private static final Pattern UNIT_IN_HEADER = Pattern.compile("(.+?)\\s*[\\[(]([^\\[(]+)[\\])]");
    private static final Pattern NUMBER = Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d{1,2})?");
    private static final List<String> TIME_NAMES = List.of("time", "timestamp", "datetime", "date");
    private static final Set<String> MISSING = Set.of("", "-", "na", "n/a", "#n/a", "nan", "null");

    /**
     * How to read a file.
     *
     * @param unit for series whose header or row names none
     * @param columns new names for the columns to read; if empty, all are read under their own
     */
    public record Options(
            Charset encoding,
            @Nullable ZoneId zone,
            @Nullable Instant start,
            @Nullable String unit,
            Map<String, String> columns,
            boolean decimalComma) {}

    /** One number, with the file and line that it came from. */
    public record Value(String place, String series, Instant time, double value, String unit, Quality quality) {}

    private record Column(int index, String series, String unit) {}

    private final Path file;
    private final Options options;

    public CsvFile(Path file, Options options) {
        this.file = file;
        this.options = options;
    }

    public void forEach(Consumer<Value> action) {
        try (InputStream in = Files.newInputStream(file);
                BufferedReader text = new BufferedReader(
                        new BoundedLines(Text.reader(in, options.encoding()), file.toString(), LONGEST_LINE))) {
            CSVFormat format = CSVFormat.DEFAULT
                    .builder()
                    .setDelimiter(separator(text))
                    .setIgnoreSurroundingSpaces(true)
                    .get();
            read(CSVParser.builder().setReader(text).setFormat(format).get(), action);
        } catch (UncheckedIOException e) {
            throw new BadInputException(
                    file.toString(),
                    "cannot be read as CSV: " + requireNonNull(e.getCause()).getMessage() + ".",
                    "Check its quotes, and that it is whole.");
        } catch (IOException e) {
            throw BadInputException.unreadable(file, e);
        }
    }

    /** The commonest one in the header, outside quotes. */
    private static char separator(BufferedReader text) throws IOException {
        text.mark(2 * LONGEST_LINE);
        String header = text.lines()
                .limit(100)
                .filter(line -> !line.isBlank())
                .findFirst()
                .orElse("")
                .replaceAll("\"[^\"]*\"", "");
        text.reset();
        return Stream.of('\t', ';', ',', '|')
                .max(Comparator.comparingLong(
                        separator -> header.chars().filter(c -> c == separator).count()))
                .orElseThrow();
    }

    private void read(CSVParser parser, Consumer<Value> action) {
        TimeColumn times = new TimeColumn(options.zone(), options.start());
        List<String> header = List.of();
        List<Column> columns = List.of();
        int timeAt = 0;
        for (CSVRecord record : parser) {
            String place = file + ":" + parser.getCurrentLineNumber();
            List<String> cells = cells(place, record);
            if (cells.isEmpty()) {
                continue;
            }
            if (header.isEmpty()) {
                header = cells.stream()
                        .map(name -> name.toLowerCase(Locale.ROOT))
                        .toList();
                timeAt = TIME_NAMES.stream()
                        .filter(header::contains)
                        .mapToInt(header::indexOf)
                        .findFirst()
                        .orElse(0);
                columns = header.containsAll(List.of("tag", "value")) ? List.of() : columns(place, cells, timeAt);
            } else if (cells.size() > header.size()) {
                throw new BadInputException(
                        place,
                        "the row has " + cells.size() + " cells and the header " + header.size() + ".",
                        "Put numbers with commas in quotes, and the header on the first line.");
            } else if (columns.isEmpty()) {
                readLong(place, header, cells, times.read(place, cell(cells, timeAt), true), action);
            } else {
                Instant time = times.read(place, cell(cells, timeAt), false);
                for (Column column : columns) {
                    emit(
                            place,
                            column.series(),
                            time,
                            cell(cells, column.index()),
                            column.unit(),
                            Quality.GOOD,
                            action);
                }
            }
        }
    }

    /** Trimmed, and without the empty cells that spreadsheets leave at the end. */
    private static List<String> cells(String place, CSVRecord record) {
        List<String> cells = record.stream().map(Text::tidy).collect(Collectors.toCollection(ArrayList::new));
        while (!cells.isEmpty()
                && (cells.get(cells.size() - 1).isEmpty()
                        || cells.get(cells.size() - 1).equals("\u001A"))) {
            cells.remove(cells.size() - 1);
        }
        if (cells.stream().anyMatch(cell -> cell.indexOf(Text.UNDECODABLE) >= 0)) {
            throw new BadInputException(
                    place,
                    "the text is not in the expected encoding.",
                    "Save it as CSV in UTF-8, or name its encoding, such as --encoding windows-1252.");
        }
        return cells;
    }

    private List<Column> columns(String place, List<String> header, int timeAt) {
        boolean isData =
                header.get(0).matches("\\d.*") && header.stream().skip(1).allMatch(NUMBER.asMatchPredicate());
        if (header.size() < 2 || isData) {
            throw new BadInputException(
                    place,
                    "this is not a header with a time and at least one series.",
                    "Start the file with a line like: time,tank-1 [m3]");
        }
        Map<String, Column> byName = new LinkedHashMap<>();
        for (int index :
                IntStream.range(0, header.size()).filter(i -> i != timeAt).toArray()) {
            Matcher withUnit = UNIT_IN_HEADER.matcher(header.get(index));
            String name = withUnit.matches() ? withUnit.group(1) : header.get(index);
            Column column = new Column(
                    index,
                    options.columns().getOrDefault(name, name),
                    withUnit.matches() ? withUnit.group(2).strip() : "");
            if (byName.put(name, column) != null
                    && (options.columns().isEmpty() || options.columns().containsKey(name))) {
                throw new BadInputException(
                        place,
                        "the column " + quote(name) + " appears twice.",
                        "Rename one, or choose columns with --column.");
            }
        }
        for (String wanted : options.columns().keySet()) {
            if (!byName.containsKey(wanted)) {
                throw new BadInputException(
                        place, "there is no column " + quote(wanted) + ".", Wording.suggest(wanted, byName.keySet()));
            }
        }
        byName.keySet()
                .removeIf(name ->
                        !options.columns().isEmpty() && !options.columns().containsKey(name));
        return List.copyOf(byName.values());
    }

    private void readLong(String place, List<String> header, List<String> cells, Instant time, Consumer<Value> action) {
        String tag = cell(cells, header.indexOf("tag"));
        String verdict = cell(cells, header.indexOf("quality")).toUpperCase(Locale.ROOT);
        Quality quality = Arrays.stream(Quality.values())
                .filter(candidate -> candidate.name().equals(verdict.isEmpty() ? "GOOD" : verdict))
                .findFirst()
                .orElseThrow(() -> new BadInputException(
                        place, "the quality is " + quote(verdict) + ".", "Use good, uncertain or bad."));
        if (options.columns().isEmpty() || options.columns().containsKey(tag)) {
            emit(
                    place,
                    options.columns().getOrDefault(tag, tag),
                    time,
                    cell(cells, header.indexOf("value")),
                    cell(cells, header.indexOf("unit")),
                    quality,
                    action);
        }
    }

    private void emit(
            String place,
            String series,
            Instant time,
            String text,
            String ownUnit,
            Quality quality,
            Consumer<Value> action) {
        if (MISSING.contains(text.toLowerCase(Locale.ROOT))) {
            return;
        }
        if (!Node.isId(series)) {
            throw new BadInputException(
                    place,
                    quote(series) + " cannot be the name of a series.",
                    "Use 1 to " + Node.LONGEST_ID + " characters, on one line.");
        }
        String unit = ownUnit.isEmpty() ? options.unit() : ownUnit;
        if (unit == null) {
            throw new BadInputException(
                    place,
                    quote(series) + " has no unit.",
                    "Put it in the header, like \"tank-1 [m3]\", or give --unit.");
        }
        String plain =
                (options.decimalComma() ? text.replace('.', '!').replace(',', '.') : text).replace('\u2212', '-');
        if (plain.length() > 100 || !NUMBER.matcher(plain).matches()) {
            throw new BadInputException(
                    place,
                    quote(series) + " is " + quote(text) + ", which is not a plain number.",
                    "Remove units and thousands separators. Give --decimal-comma if, and only if, commas mark the decimals.");
        }
        action.accept(new Value(place, series, time, Double.parseDouble(plain), unit, quality));
    }

    private static String cell(List<String> cells, int index) {
        return index >= 0 && index < cells.size() ? cells.get(index) : "";
    }
}
