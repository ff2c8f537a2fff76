package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.schemas.Quality;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads one column of quality. A code means different things in different systems, so the whole column decides. */
final class Qualities {
    /** Plain names, the most trusted first: a file with several uses the first. */
    private static final List<String> NAMES = List.of(
            "opcquality",
            "qualitydetail",
            "quality",
            "qualitycode",
            "qualityflag",
            "dataquality",
            "qualitystatus",
            "dataintegrity",
            "validity",
            "valid",
            "isvalid",
            "good",
            "isgood",
            "qual",
            "qc",
            "qcflag",
            "qualitat",
            "calidad",
            "qualite",
            "questionable");
    /** These may as well name a pump's state or a flow, so their cells must bear it out. */
    private static final Pattern DOUBTFUL_NAME = Pattern.compile("q|flags?|state|(data|value|opc)?status(code)?|grade");

    private static final Pattern SUFFIX =
            Pattern.compile("(.+?)(quality(?:code|flag)?|qual|qc|validity|status|flag|q)");
    private static final Pattern IS_VALID = Pattern.compile(".*validity|(is)?(valid|good)");
    private static final Pattern GOOD = Pattern.compile(
            "(?i)good.*|ok|gut|valid(ated)?|approved|provisional|verified|(un)?checked|measured|normal|actual");
    private static final Pattern UNCERTAIN = Pattern.compile(
            "(?i)uncertain.*|questionable|suspect.*|doubtful|estimated?|substituted?|interpolated|poor|fair|stale|unsicher");
    private static final Pattern BAD = Pattern.compile("(?i)bad.*|schlecht|rejected|not ?ok|nok|error.*");
    private static final Pattern CODE = Pattern.compile("-?\\d{1,10}(\\.0)?|0[xX]\\p{XDigit}{1,8}");
    private static final Set<Long> OPC_FAILURES = Set.of(4L, 8L, 12L, 20L, 24L, 28L, 32L, 64L, 68L, 80L, 84L, 88L);
    private static final Map<Long, Quality> WONDERWARE =
            Map.of(0L, Quality.GOOD, 133L, Quality.GOOD, 16L, Quality.UNCERTAIN, 1L, Quality.BAD);
    /** The Australian Bureau of Meteorology's grades A, B, C, E and F, and a missing value. */
    private static final Map<Long, Quality> GRADES = Map.of(
            10L,
            Quality.GOOD,
            90L,
            Quality.GOOD,
            110L,
            Quality.UNCERTAIN,
            140L,
            Quality.UNCERTAIN,
            210L,
            Quality.BAD,
            255L,
            Quality.BAD,
            -1L,
            Quality.BAD);

    private static final int MOST_REMEMBERED = 1_000;

    private final int column;
    private final Table table;
    private final String name;
    private final Set<Long> codes;
    private final Map<String, Quality> known = new HashMap<>();

    Qualities(Table table, int column, Set<String> cells) {
        this.table = table;
        this.column = column;
        name = table.layout.name(column);
        table.options.use().mark("--good-quality");
        codes = cells.stream()
                .filter(CODE.asMatchPredicate())
                .map(Qualities::code)
                .collect(Collectors.toCollection(TreeSet::new));
    }

    static boolean mayName(String name) {
        return NAMES.contains(Names.plain(name)) || Names.is(name, DOUBTFUL_NAME) || Names.is(name, SUFFIX);
    }

    /** The plain name of the series that a name such as "Level quality" is for, or empty. */
    static String subjectOf(String name) {
        Matcher parts = SUFFIX.matcher(Names.plain(name));
        return !NAMES.contains(Names.plain(name)) && !Names.is(name, DOUBTFUL_NAME) && parts.matches()
                ? parts.group(1)
                : "";
    }

    /** Lower for the column to trust, of several for one series. */
    static int rank(String name) {
        int rank = NAMES.indexOf(Names.plain(name));
        return rank < 0 ? NAMES.size() : rank;
    }

    /** @param forSeries whether its name is that of another column and a word such as "quality" */
    static boolean holdsQualities(String name, Set<String> cells, boolean forSeries, FileOptions options) {
        boolean noMeasurements =
                cells.stream().allMatch(cell -> CODE.matcher(cell).matches() || !Cells.isAmount(cell));
        boolean saysQuality = NAMES.contains(Names.plain(name))
                || (forSeries && !Names.plain(name).matches(".*(status|flag|q)"));
        if (saysQuality || !noMeasurements) {
            return noMeasurements
                    && (forSeries || !Heading.isUnit(Heading.of(name, false).unit()));
        }
        if (!forSeries && !Names.is(name, DOUBTFUL_NAME) && !Names.plain(name).endsWith("quality")) {
            return false;
        }
        boolean words = cells.stream().anyMatch(Qualities::isWord)
                && (cells.stream().allMatch(cell -> isWord(cell) || Cells.isGapWord(cell))
                        || cells.stream().anyMatch("good"::equalsIgnoreCase));
        boolean opc = cells.contains("192")
                && cells.stream().allMatch(cell -> Numbers.isWhole(cell) && (code(cell) % 4 == 0 && code(cell) < 256))
                && Heading.of(name, false).unit().isEmpty();
        return words || opc || cells.stream().anyMatch(options.goodQualities()::contains);
    }

    private static long code(String text) {
        return text.length() > 2 && Character.toLowerCase(text.charAt(1)) == 'x'
                ? Long.parseLong(text.substring(2), 16)
                : (long) Double.parseDouble(text);
    }

    private static boolean isWord(String text) {
        return Stream.of(GOOD, UNCERTAIN, BAD)
                .anyMatch(form -> form.matcher(text).matches());
    }

    /** By the system that the column's name and all its codes point to. */
    private Quality ofCode(long code) {
        Layout layout = table.layout;
        String plain = Names.plain(name);
        if (Names.is(name, IS_VALID)) {
            return code == 1 ? Quality.GOOD : Quality.BAD;
        }
        if (plain.equals("questionable")) {
            return code == 0 ? Quality.GOOD : Quality.UNCERTAIN;
        }
        if (codes.stream().anyMatch(one -> Math.abs(one) >= 1L << 30)) {
            // OPC UA has the severity in the two highest of 32 bits.
            return (code & (1L << 31)) != 0 ? Quality.BAD : (code & (1L << 30)) != 0 ? Quality.UNCERTAIN : Quality.GOOD;
        }
        if (codes.contains(192L) || plain.matches("opcquality|qualitydetail|dataintegrity")) {
            return ofOpc(code);
        }
        if (layout.find("interpolationtype") >= 0
                || (plain.equals("qualitycode") && GRADES.keySet().containsAll(codes))) {
            table.notes.add("Of the quality codes, 10 and 90 count as good. Name others with --good-quality.");
            return GRADES.getOrDefault(code, Quality.UNCERTAIN);
        }
        if (WONDERWARE.keySet().containsAll(codes)
                && (codes.contains(133L)
                        || codes.containsAll(Set.of(0L, 16L))
                        || layout.find("vvalue", "wwresolution", "wwretrievalmode") >= 0)) {
            return WONDERWARE.getOrDefault(code, Quality.BAD);
        }
        if (codes.stream().allMatch(one -> OPC_FAILURES.contains(one) || (one > 192 && one < 224 && one != 200))) {
            return ofOpc(code);
        }
        if (codes.size() == 1 && layout.find(Labels.TAG_NAMES.toArray(String[]::new)) < 0) {
            table.notes.add("Every quality under " + quote(name) + " is "
                    + codes.iterator().next() + ", which is taken for good.");
            return Quality.GOOD;
        }
        throw new BadInputException(
                table.place(layout.header()),
                quote(name) + " has the codes "
                        + Tally.listed(codes.stream().map(String::valueOf).toList())
                        + ", whose meaning differs between systems.",
                "Name those that mean good with --good-quality, such as --good-quality "
                        + codes.iterator().next() + ".");
    }

    /** Reads a code of OPC DA, where 192 is good. Historians add codes above 255 for their own faults. */
    private static Quality ofOpc(long code) {
        return code >= 192 && code < 256 ? Quality.GOOD : code >= 64 && code < 128 ? Quality.UNCERTAIN : Quality.BAD;
    }

    /** A blank cell is good. */
    Quality of(Rows.Row row) {
        String text = row.cell(column);
        Quality quality = known.get(text);
        if (quality == null) {
            quality = read(text);
            if (known.size() < MOST_REMEMBERED) {
                known.put(text, quality);
            }
        }
        return quality;
    }

    private Quality read(String text) {
        List<String> good = table.options.goodQualities();
        if (Cells.isBlank(text)
                || good.stream().anyMatch(text::equalsIgnoreCase)
                || GOOD.matcher(text).matches()) {
            return Quality.GOOD;
        }
        if (UNCERTAIN.matcher(text).matches()) {
            return Quality.UNCERTAIN;
        }
        if (!good.isEmpty() || BAD.matcher(text).matches() || Cells.isGapWord(text)) {
            return Quality.BAD;
        }
        if (Cells.isStatus(text)) {
            boolean yes = Cells.status(text) > 0;
            return Names.plain(name).equals("questionable")
                    ? (yes ? Quality.UNCERTAIN : Quality.GOOD)
                    : yes ? Quality.GOOD : Quality.BAD;
        }
        if (!CODE.matcher(text).matches()) {
            throw new CellFault(
                    "the quality is " + quote(text) + ".",
                    "Use good, uncertain or bad, or name the good ones with --good-quality.");
        }
        return ofCode(code(text));
    }
}
