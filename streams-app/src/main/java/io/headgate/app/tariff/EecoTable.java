package io.headgate.app.tariff;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.Attachment;
import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Csv;
import io.headgate.app.input.Text;
import io.headgate.solvers.Wording;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.time.format.ResolverStyle;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** The rows of a tariff in eeco's CSV format, with their cells by heading. */
final class EecoTable {
    private static final int MOST_ROWS = 2_000;
    private static final List<String> NEEDED = List.of("utility", "type", "charge");
    private static final List<String> KNOWN = List.of(
            "utility",
            "type",
            "name",
            "period",
            "assessed",
            "basic_charge_limit",
            "month_start",
            "month_end",
            "hour_start",
            "hour_end",
            "weekday_start",
            "weekday_end",
            "charge",
            "units",
            "effective_start_date",
            "effective_end_date",
            "notes",
            "label",
            "");
    private static final Pattern NUMBER =
            Pattern.compile("[-+]?(\\d{1,20}\\.?\\d{0,30}|\\.\\d{1,30})([eE][-+]?\\d{1,2})?");
    private static final DateTimeFormatter DATES = DateTimeFormatter.ofPattern(
                    "[uuuu-M-d][M/d/uuuu][d.M.uuuu]", Locale.ROOT)
            .withResolverStyle(ResolverStyle.STRICT);

    final List<Row> rows = new ArrayList<>();
    /** The headings that are no part of the format. */
    final Set<String> unknown = new LinkedHashSet<>();

    /** One charge. Where it has a metric and an imperial cell, which are alike for electricity, the metric one counts. */
    record Row(String place, Map<String, String> cells, boolean decimalComma) {
        String text(String heading) {
            return Stream.of(heading + "_(metric)", heading, heading + "_(imperial)")
                    .map(key -> cells.getOrDefault(key, ""))
                    .filter(cell -> !cell.isEmpty() && !cell.equalsIgnoreCase("nan"))
                    .findFirst()
                    .orElse("");
        }

        String word(String heading) {
            return text(heading).toLowerCase(Locale.ROOT);
        }

        double number(String heading, double least, double most) {
            String cell = text(heading);
            String plain = (decimalComma ? cell.replace(',', '.') : cell).replace('\u2212', '-');
            double value = NUMBER.matcher(plain).matches() ? Double.parseDouble(plain) : Double.NaN;
            if (!(value >= least && value <= most)) {
                throw fault(
                        heading + " is " + (cell.isEmpty() ? "empty" : quote(cell)) + ".",
                        "Give a number from " + Wording.number(least) + " to " + Wording.number(most)
                                + ", with no unit and no thousands separator.");
            }
            return value;
        }

        int whole(String heading, int least, int most) {
            double value = number(heading, least, most);
            if (value != Math.rint(value)) {
                throw fault(heading + " is " + quote(text(heading)) + ".", "Use a whole number.");
            }
            return (int) value;
        }

        LocalDate date(String heading, LocalDate usual) {
            try {
                return text(heading).isEmpty()
                        ? usual
                        : LocalDate.parse(text(heading).replaceFirst("[ T]0?0:00(:00)?$", ""), DATES);
            } catch (DateTimeException e) {
                throw fault(
                        heading + " is " + quote(text(heading)) + ".",
                        "Write it like 2024-07-21, or like 7/21/2024 with the month first.");
            }
        }

        BadInputException fault(String cause, String remedy) {
            return new BadInputException(place, cause, remedy);
        }
    }

    EecoTable(Attachment file) {
        char separator = separatorOf(file.text()).orElseThrow();

        List<String> headings = List.of();
        try (CSVParser parser = CSVParser.parse(file.text(), Csv.separatedBy(separator))) {
            for (CSVRecord record : parser) {
                String place = file.name() + ":" + parser.getCurrentLineNumber();
                List<String> cells = record.stream().map(Text::tidy).toList();
                List<String> asHeadings = cells.stream().map(EecoTable::heading).toList();
                if (asHeadings.containsAll(List.of("utility", "type"))) {
                    headings = checked(place, asHeadings);
                } else if (!headings.isEmpty()
                        && !cells.stream().allMatch(cell -> cell.isEmpty() || cell.equals("\u001A"))
                        && !cells.get(0).startsWith("#")) {
                    add(place, headings, cells, separator != ',');
                }
            }
        } catch (IOException | UncheckedIOException e) {
            throw Csv.malformed(file.name(), e);
        }
    }

    /** What stands between the cells, if a line near the top has eeco's headings. */
    static Optional<Character> separatorOf(String text) {
        return text.lines()
                .limit(30)
                .flatMap(line -> Stream.of(',', ';', '\t', '|')
                        .filter(mark -> Pattern.compile(Pattern.quote(mark.toString()))
                                .splitAsStream(line.replace("\"", ""))
                                .map(EecoTable::heading)
                                .toList()
                                .containsAll(List.of("utility", "type"))))
                .findFirst();
    }

    private static String heading(String cell) {
        return Text.tidy(cell)
                .toLowerCase(Locale.ROOT)
                .replaceAll("[\\s\u00A0_]*\\(", "_(")
                .replaceAll("[\\s\u00A0]+", "_");
    }

    private List<String> checked(String place, List<String> headings) {
        List<String> plain = headings.stream()
                .map(heading -> heading.replaceFirst("_\\((metric|imperial)\\)$", ""))
                .toList();
        for (String heading : plain) {
            if (!KNOWN.contains(heading)) {
                if (KNOWN.stream()
                        .anyMatch(known -> !plain.contains(known)
                                && known.length() > 5
                                && Wording.isMisspelling(heading, known))) {
                    throw new BadInputException(
                            place,
                            "the column " + quote(heading) + " is not understood.",
                            Wording.suggest(heading, KNOWN));
                }
                unknown.add(heading);
            }
        }
        for (String heading : NEEDED) {
            if (!plain.contains(heading)) {
                throw new BadInputException(place, "there is no column " + quote(heading) + ".", "Add it.");
            }
        }
        for (String heading : headings) {
            if (!heading.isEmpty() && Collections.frequency(headings, heading) > 1) {
                throw new BadInputException(place, "the column " + quote(heading) + " appears twice.", "Keep one.");
            }
        }
        return headings;
    }

    private void add(String place, List<String> headings, List<String> cells, boolean decimalComma) {
        if (rows.size() == MOST_ROWS) {
            throw new BadInputException(
                    place, "the file has over " + MOST_ROWS + " charges.", "Keep those of one tariff.");
        }
        boolean endsInNotes = headings.get(headings.size() - 1).equals("notes");
        if (!endsInNotes && cells.stream().skip(headings.size()).anyMatch(cell -> !cell.isEmpty())) {
            throw new BadInputException(
                    place, "the row has more cells than the header.", "Put any cell that holds a comma in quotes.");
        }
        Map<String, String> byHeading = new HashMap<>();
        IntStream.range(0, Math.min(headings.size(), cells.size()))
                .forEach(at -> byHeading.put(headings.get(at), cells.get(at)));
        rows.add(new Row(place, byHeading, decimalComma));
    }
}
