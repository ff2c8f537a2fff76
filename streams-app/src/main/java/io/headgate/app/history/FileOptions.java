package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.PriceUnit;
import io.headgate.app.input.Wildcards;
import java.nio.charset.Charset;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What a file may leave unsaid. An instance remembers which of its options have had an effect.
 *
 * @param start if given, the time column counts hours from it
 * @param units each a unit, or {@code PATTERN=UNIT} for the series that match, where a star is any text
 * @param columns new names by old
 * @param onlyNamed whether series that {@code columns} does not name are left out
 * @param missing cells that mark a gap
 * @param goodQualities the quality codes that mean good, if the file has a scheme of its own
 * @param firstHour the number of the hour that starts at midnight
 * @param periodMinutes the length of a day's numbered periods
 * @param repeats which to keep of a series' different values at one time
 */
public record FileOptions(
        Charset encoding,
        @Nullable String sheet,
        @Nullable ZoneId zone,
        @Nullable Instant start,
        @Nullable DateOrder dateOrder,
        @Nullable DecimalMark decimal,
        List<String> units,
        Map<String, String> columns,
        boolean onlyNamed,
        List<String> missing,
        List<String> goodQualities,
        @Nullable Integer firstHour,
        @Nullable Integer periodMinutes,
        @Nullable Keep repeats,
        OptionUse use) {

    public enum DateOrder {
        DMY,
        MDY,
        YMD
    }

    public enum DecimalMark {
        POINT,
        COMMA
    }

    public enum Keep {
        FIRST,
        LAST
    }

    public FileOptions {
        if (firstHour != null && firstHour != 0 && firstHour != 1) {
            throw new BadInputException("--first-hour", "it is " + firstHour + ".", "Use 0 or 1.");
        }
        if (periodMinutes != null && (periodMinutes < 1 || 60 % periodMinutes != 0)) {
            throw new BadInputException(
                    "--period-minutes", "it is " + periodMinutes + ".", "Use a part of an hour, such as 15, 30 or 60.");
        }
    }

    /** These options, with a zone if they have none. */
    public FileOptions orInZone(ZoneId usual) {
        return new FileOptions(
                encoding,
                sheet,
                zone == null ? usual : zone,
                start,
                dateOrder,
                decimal,
                units,
                columns,
                onlyNamed,
                missing,
                goodQualities,
                firstHour,
                periodMinutes,
                repeats,
                use);
    }

    /** These options for a second file of other series, all of which are read. An option may have its effect on either. */
    public FileOptions forCompanion(@Nullable String itsSheet) {
        return new FileOptions(
                encoding,
                itsSheet,
                zone,
                start,
                dateOrder,
                decimal,
                units,
                Map.of(),
                false,
                missing,
                goodQualities,
                firstHour,
                periodMinutes,
                repeats,
                use);
    }

    /**
     * Call it after the last file was read. The zone, the decimal mark and the choice among repeats are never refused,
     * since they only say what to do in case of need.
     *
     * @throws BadInputException for an option that had an effect on none of the files, and agreed with none
     */
    public void requireAllUsed() {
        use.requireAll(this);
    }

    /**
     * A series' {@code own} unit. If that is empty, the unit of the first pattern that matches one of its names, or else
     * the one without a pattern, or else nothing.
     */
    String unitOf(String own, List<String> names) {
        List<String> matching = units.stream()
                .filter(option -> !option.contains("=") || names.stream().anyMatch(patternOf(option)))
                .sorted(Comparator.comparing(option -> !option.contains("=")))
                .toList();
        String given = matching.isEmpty() ? "" : unitIn(matching.get(0));
        // Some markets head a price with its currency alone.
        boolean completes = PriceUnit.parse(given).isPresent() && given.startsWith(own + "/");
        String unit = own.isEmpty() || completes ? given : own;
        for (String option : matching) {
            if (Heading.isSameUnit(unit, unitIn(option))) {
                use.mark("--unit " + option);
            } else if (!own.isEmpty()) {
                use.overrule("--unit " + option, "the file says that " + quote(names.get(0)) + " is in " + quote(own));
            }
        }
        return unit;
    }

    private static String unitIn(String option) {
        return option.substring(option.indexOf('=') + 1);
    }

    private static Predicate<String> patternOf(String option) {
        return Wildcards.pattern(option.substring(0, option.indexOf('='))).asMatchPredicate();
    }
}
