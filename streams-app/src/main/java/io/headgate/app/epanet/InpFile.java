package io.headgate.app.epanet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Text;
import io.headgate.solvers.Wording;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An EPANET input file as sections of lines of words. Like EPANET, it goes by the start of a keyword, in any case. */
final class InpFile {
    private static final int MAX_CHARACTERS = 50_000_000;
    private static final int MAX_LINES = 1_000_000;
    private static final int MAX_WORDS = 3_000_000;

    /** A space that does not break, as text pasted from a page has, parts words too. */
    private static final Pattern WORD = Pattern.compile("\"([^\"]*)\"|[^\\s\\h]+");

    private static final Pattern NUMBER =
            Pattern.compile("[-+]?(\\d{1,20}\\.?\\d{0,30}|\\.\\d{1,30})([eE][-+]?\\d{1,3})?");

    final String name;
    final String text;
    /** In which the file was written, and in which a changed copy should be. */
    final Charset charset;

    private final Map<String, List<Line>> sections = new TreeMap<>();

    record Line(String file, int number, List<String> words) {
        String word(int index) {
            return index < words.size() ? words.get(index) : "";
        }

        /** The index of its last word. */
        int last() {
            return words.size() - 1;
        }

        boolean starts(int index, String keyword) {
            return word(index).regionMatches(true, 0, keyword, 0, keyword.length());
        }

        boolean isNumber(int index) {
            return NUMBER.matcher(word(index)).matches() && Math.abs(Double.parseDouble(word(index))) < 1e12;
        }

        double number(int index) {
            if (!isNumber(index)) {
                throw fault(
                        "column " + (index + 1)
                                + (index < words.size() ? " is " + Wording.quote(word(index)) : " is missing") + ".",
                        "Give a number, with a decimal point.");
            }
            return Double.parseDouble(word(index));
        }

        double number(int index, double usual) {
            return index < words.size() ? number(index) : usual;
        }

        double positive(int index) {
            if (!(number(index) > 0)) {
                throw fault("column " + (index + 1) + " is " + word(index) + ".", "Give a number above zero.");
            }
            return number(index);
        }

        double atLeastZero(int index) {
            if (number(index) < 0) {
                throw fault("column " + (index + 1) + " is " + word(index) + ".", "Give zero or more.");
            }
            return number(index);
        }

        double atLeastZero(int index, double usual) {
            return index < words.size() ? atLeastZero(index) : usual;
        }

        /** By the longest keyword with which the word starts. */
        <T> T choice(int index, String what, Map<String, T> byKeyword) {
            return byKeyword.entrySet().stream()
                    .filter(entry -> starts(index, entry.getKey()))
                    .max(Comparator.comparingInt(entry -> entry.getKey().length()))
                    .orElseThrow(() -> fault(
                            index < words.size()
                                    ? Wording.quote(word(index)) + " is not " + what + "."
                                    : "column " + (index + 1) + ", which should be " + what + ", is missing.",
                            "Use one of: " + String.join(", ", new TreeSet<>(byKeyword.keySet())) + "."))
                    .getValue();
        }

        BadInputException unknown(int index, String sort) {
            return fault(
                    "there is no " + sort + " " + Wording.quote(word(index)) + ".", "Define it, or correct the name.");
        }

        /** From its last words: 0.5, 0:30, 30 MIN or 7 PM. */
        double hours() {
            boolean named = word(last()).matches("\\p{Alpha}+");
            String value = word(Math.max(0, words.size() - (named ? 2 : 1)));
            if (!value.matches("(\\d{1,9}\\.?\\d{0,20}|\\.\\d{1,20})(:\\d{1,4}){0,2}")) {
                throw fault(Wording.quote(value) + " is not a time.", "Write it like 0:30 or 0.5.");
            }
            String[] parts = value.split(":", -1);
            double hours = IntStream.range(0, parts.length)
                    .mapToDouble(i -> Double.parseDouble(parts[i]) / Math.pow(60, i))
                    .sum();
            int last = last();
            if (named
                    && Stream.of("AM", "PM", "SEC", "MIN", "HOU", "HR", "DAY").noneMatch(unit -> starts(last, unit))) {
                throw fault(
                        Wording.quote(word(last)) + " is not a unit of time.", "Use SEC, MIN, HOURS, DAYS, AM or PM.");
            }
            if (starts(last, "AM") || starts(last, "PM")) {
                return hours % 12 + (starts(last, "PM") ? 12 : 0);
            }
            return hours
                    * (starts(last, "SEC")
                            ? 1 / 3600.0
                            : starts(last, "MIN") ? 1 / 60.0 : starts(last, "DAY") ? 24 : 1);
        }

        BadInputException fault(String cause, String remedy) {
            return new BadInputException(file + ":" + number, cause, remedy);
        }
    }

    /** EPANET reads bytes, so text that is not UTF-8 is taken for Latin-1. */
    static InpFile read(Path file) {
        String text = Text.read(file, MAX_CHARACTERS);
        return text.indexOf(Text.UNDECODABLE) < 0
                ? new InpFile(file.toString(), text, UTF_8)
                : new InpFile(file.toString(), Text.read(file, ISO_8859_1, MAX_CHARACTERS), ISO_8859_1);
    }

    InpFile(String name, String text, Charset charset) {
        this.name = name;
        this.text = text;
        this.charset = charset;
        String section = "";
        int number = 0;
        int count = 0;
        for (Iterator<String> lines = text.lines().iterator(); lines.hasNext() && !section.equals("END"); ) {
            List<String> words = WORD.matcher(lines.next().split(";", 2)[0])
                    .results()
                    .limit(MAX_WORDS)
                    .map(word -> requireNonNullElse(word.group(1), word.group()))
                    .toList();
            count += words.size();
            if (++number > MAX_LINES || count >= MAX_WORDS) {
                throw new BadInputException(
                        name,
                        "the file has over " + MAX_LINES + " lines or " + MAX_WORDS + " words.",
                        "Leave out its coordinates and vertices.");
            }
            if (!words.isEmpty() && words.get(0).startsWith("[")) {
                section = words.get(0).replaceAll("[\\[\\]]", "").toUpperCase(Locale.ROOT);
            } else if (!words.isEmpty()) {
                sections.computeIfAbsent(section, key -> new ArrayList<>()).add(new Line(name, number, words));
            }
        }
    }

    /** Of the sections that have a line. */
    Set<String> sectionNames() {
        return sections.keySet();
    }

    List<Line> section(String start) {
        return sections.entrySet().stream()
                .filter(section -> section.getKey().startsWith(start))
                .flatMap(section -> section.getValue().stream())
                .toList();
    }

    /** The last line of a section that begins with these keywords. */
    Optional<Line> setting(String section, String... keywords) {
        return section(section).stream()
                .filter(line -> IntStream.range(0, keywords.length).allMatch(i -> line.starts(i, keywords[i])))
                .reduce((earlier, later) -> later);
    }
}
