package io.headgate.app.history;

import static java.util.Objects.requireNonNullElse;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What the lines above a table say about it.
 *
 * @param zone the text that follows words such as "Time zone", or empty
 * @param gapMarks what stands in place of a missing value
 * @param unit a known unit that the file states for all its values, or empty
 * @param stampsEnds whether it says that a time ends its interval
 */
record Preamble(String zone, Set<String> gapMarks, String unit, boolean stampsEnds) {
    private static final Pattern ZONE = Pattern.compile(
            "(?i)(?:time[ _]?zone|zeitzone|\\btz\\b|utc[ _]offset|\\b(?:times?|timestamps?|dates?) (?:are |is )?(?:\\w+ )?in\\b|all times)(.{1,100})");
    private static final Pattern GAP_MARK = Pattern.compile(
            "(?i)(?:missing|no[ _-]?data|fill[ _]?value|null value|invalid value|fehlwert|gap value)[\\p{L} _]{0,40}?"
                    + "(?:[:=\t][ \t]*\"?([^\\s\"]{1,20})\"?\\s*$|[:= \t]+([-+]?\\d{2,12}(?:[.,]\\d+)?|-1)\\b)");
    private static final Pattern COUNT =
            Pattern.compile("(?i)number|count|total|rows|records|points|percent|values\\s*[:=\t]\\s*\\d{1,2}\\s*$");
    private static final Pattern UNIT = Pattern.compile(
            "(?i)#? ?(?:ts_|value |eng(?:ineering)?\\.? ?)?(?:units?|einheit)(?:[ _]?(?:name|symbol))?[:=\t ]+(.{1,40})");

    private static final Pattern ENDS = Pattern.compile(
            "(?i)\\b(?:hour|interval|period)s?[- ]ending|\\btime.{0,60}\\bend of (?:the |each |an? |its )?(?:[\\w-]+ )?(?:interval|period|hour)");
    /** "Period ending 31 July 2026" dates the report. */
    private static final Pattern DATE = Pattern.compile("\\d{4}|\\d[-/.]\\d+[-/.]\\d");

    static Preamble of(List<Rows.Row> rows) {
        List<String> lines = rows.stream()
                .map(Rows.Row::text)
                .filter(line -> line.length() < 1_000)
                .toList();
        Set<String> marks = new HashSet<>();
        for (String line : lines) {
            Matcher mark = GAP_MARK.matcher(line);
            if (mark.find() && !COUNT.matcher(line).find()) {
                marks.add(requireNonNullElse(mark.group(1), mark.group(2)));
            }
        }
        // These are likelier a count of missing values, or a yes or no, than a mark.
        marks.removeIf(
                mark -> mark.matches("\\d{1,2}|[0-8]\\d*") ? !mark.matches("32767|65535") : Cells.isStatus(mark));
        return new Preamble(
                found(lines, ZONE, Matcher::find)
                        .filter(Zones::isStatedIn)
                        .findFirst()
                        .orElse(""),
                marks,
                found(lines, UNIT, Matcher::matches)
                        .filter(Heading::isUnit)
                        .findFirst()
                        .orElse(""),
                lines.stream()
                        .anyMatch(line ->
                                ENDS.matcher(line).find() && !DATE.matcher(line).find()));
    }

    private static Stream<String> found(List<String> lines, Pattern pattern, Predicate<Matcher> test) {
        return lines.stream()
                .map(pattern::matcher)
                .filter(test)
                .map(match -> match.group(1).strip());
    }
}
