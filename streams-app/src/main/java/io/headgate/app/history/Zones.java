package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.BadInputException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Time zones as files state them: on each time, in a column, in the header or above it. */
final class Zones {
    private static final Map<String, ZoneId> ABBREVIATIONS = table(
            "Z=Z UTC=Z GMT=Z WET=Z WEST=+01:00 BST=+01:00 CET=+01:00 CEST=+02:00 MEZ=+01:00 MESZ=+02:00 EET=+02:00"
                    + " EEST=+03:00 SAST=+02:00 MSK=+03:00 SGT=+08:00 HKT=+08:00 JST=+09:00 KST=+09:00 AWST=+08:00"
                    + " ACST=+09:30 ACDT=+10:30 AEST=+10:00 AEDT=+11:00 NZST=+12:00 NZDT=+13:00 BRT=-03:00 ADT=-03:00"
                    + " EST=-05:00 EDT=-04:00 CST=-06:00 CDT=-05:00 MST=-07:00 MDT=-06:00 PST=-08:00 PDT=-07:00"
                    + " AKST=-09:00 AKDT=-08:00 HST=-10:00 EPT=America/New_York CPT=America/Chicago"
                    + " MPT=America/Denver PPT=America/Los_Angeles");
    /** Each stands for several offsets, so only the user's zone can tell which. */
    private static final Set<String> AMBIGUOUS = Set.of("IST", "AST");
    /** People write these over a column of local times, whether or not it follows summer time. */
    private static final Set<String> LOOSELY_USED = Set.of("CET", "MEZ", "EET", "WET", "EST", "CST", "MST", "PST");

    private static final Map<String, ZoneId> PAIRS = table("CET/CEST=Europe/Paris MEZ/MESZ=Europe/Paris"
            + " EET/EEST=Europe/Athens WET/WEST=Europe/Lisbon GMT/BST=Europe/London EST/EDT=America/New_York"
            + " CST/CDT=America/Chicago MST/MDT=America/Denver PST/PDT=America/Los_Angeles"
            + " AEST/AEDT=Australia/Sydney NZST/NZDT=Pacific/Auckland");
    private static final Pattern SUMMER = Pattern.compile(".*DT|BST|[CEW]EST|MESZ");
    private static final Pattern LOCAL =
            Pattern.compile("(?i)local(?! standard)|winter|summer|daylight|\\(UTC[-+][\\d:]+\\) ?\\p{L}{3}");
    private static final Pattern PAIR = Pattern.compile("(?<![A-Z])([A-Z]{3,4}) ?[-/] ?([A-Z]{3,4})(?![A-Z])");
    private static final Pattern REGION = Pattern.compile("[A-Z][A-Za-z]+(?:/[A-Z][A-Za-z_]+){1,2}");
    private static final Pattern OFFSET = Pattern.compile(
            "(?i)(?:(?:UTC|GMT) ?|^[:=\\s]*|\\()([-+\u2212]) ?(\\d\\d?)(?::?(\\d\\d)|[.,](\\d\\d?))?(?![\\d:]|\\s?min)");
    private static final Pattern WORD =
            Pattern.compile("(?<![A-Za-z])[A-Za-z]{3,4}(?![A-Za-z])|(?<=[a-z])[A-Z]{3,4}(?![A-Za-z])|UTC|GMT|Utc|Gmt");

    /** @param mayShift whether the text leaves open if the clocks follow summer time */
    private record Stated(ZoneId zone, String words, boolean mayShift) {}

    private Zones() {}

    private static Map<String, ZoneId> table(String entries) {
        return Stream.of(entries.split(" "))
                .map(entry -> entry.split("=", 2))
                .collect(Collectors.toUnmodifiableMap(entry -> entry[0], entry -> ZoneId.of(entry[1])));
    }

    static boolean isAbbreviation(String text) {
        return ABBREVIATIONS.containsKey(text) || AMBIGUOUS.contains(text);
    }

    /** An abbreviation beside a time means what it does in the user's zone, if it is used there. */
    static Optional<ZoneId> ofAbbreviation(String text, LocalDateTime local, @Nullable ZoneId given) {
        if (given != null
                && (AMBIGUOUS.contains(text)
                        || List.of("CST", "CDT", "PST", "BST").contains(text))) {
            for (ZoneOffset offset : given.getRules().getValidOffsets(local)) {
                if (DateTimeFormatter.ofPattern("z", Locale.ENGLISH)
                        .format(ZonedDateTime.ofLocal(local, given, offset))
                        .equals(text)) {
                    return Optional.of(offset);
                }
            }
        }
        return Optional.ofNullable(ABBREVIATIONS.get(text));
    }

    static boolean isStatedIn(String text) {
        return find(text).isPresent();
    }

    /** The zone that a cell in a column of zones names. */
    static Optional<ZoneId> ofCell(String text, LocalDateTime local, @Nullable ZoneId given) {
        return isAbbreviation(text)
                ? ofAbbreviation(text, local, given)
                : find(text).map(Stated::zone);
    }

    /**
     * The zone that a header or a note states.
     *
     * @throws BadInputException if it leaves summer time open, and the user's zone is missing or contradicts it
     */
    static Optional<ZoneId> stated(String place, String text, @Nullable ZoneId given) {
        return find(text).map(stated -> {
            if (given != null
                    && (stated.mayShift() || SUMMER.matcher(stated.words()).matches())
                    && describes(stated, given)) {
                return given;
            }
            if (!stated.mayShift()) {
                return stated.zone();
            }
            throw new BadInputException(
                    place,
                    "the times are said to be in " + quote(stated.words())
                            + (given == null
                                    ? ", which may or may not follow summer time."
                                    : ", and not in " + given + "."),
                    "Give --zone " + stated.zone().getId().replace("Z", "UTC")
                            + " if the clocks never change, or else --zone with the region, such as Europe/Rome or America/Chicago.");
        });
    }

    /** Whether the words name a region's winter time or its summer time, as they do today. */
    private static boolean describes(Stated stated, ZoneId region) {
        int year = LocalDate.now(ZoneOffset.UTC).getYear();
        return Stream.of(1, 7)
                .map(month -> ZonedDateTime.of(year, month, 15, 12, 0, 0, 0, region))
                .anyMatch(time -> {
                    boolean summer = region.getRules().isDaylightSavings(time.toInstant());
                    ZoneId meant = ofAbbreviation(stated.words(), time.toLocalDateTime(), region)
                            .orElse(stated.zone());
                    return time.getOffset().equals(meant) && !(summer && LOOSELY_USED.contains(stated.words()));
                });
    }

    private static Optional<Stated> find(String text) {
        Optional<Stated> region = REGION.matcher(text)
                .results()
                .map(MatchResult::group)
                .filter(name -> ZoneId.getAvailableZoneIds().contains(name))
                .findFirst()
                .map(name -> new Stated(ZoneId.of(name), name, false));
        return region.or(() -> pair(text)).or(() -> offset(text)).or(() -> abbreviation(text));
    }

    private static Optional<Stated> pair(String text) {
        return PAIR.matcher(text)
                .results()
                .flatMap(pair -> Stream.of(pair.group(1) + "/" + pair.group(2), pair.group(2) + "/" + pair.group(1)))
                .flatMap(name -> Stream.ofNullable(PAIRS.get(name)).map(zone -> new Stated(zone, name, false)))
                .findFirst();
    }

    /** An offset may be only half of the truth: Windows names a zone by its winter offset and its cities. */
    private static Optional<Stated> offset(String text) {
        Matcher parts = OFFSET.matcher(text);
        if (!parts.find()) {
            return Optional.empty();
        }
        long minutes = 60L * Integer.parseInt(parts.group(2))
                + Integer.parseInt(requireNonNullElse(parts.group(3), "0"))
                + Math.round(60 * Double.parseDouble("0." + requireNonNullElse(parts.group(4), "0")));
        return minutes > 14 * 60
                ? Optional.empty()
                : Optional.of(new Stated(
                        ZoneOffset.ofTotalSeconds(
                                (int) minutes * (parts.group(1).equals("+") ? 60 : -60)),
                        text.strip(),
                        LOCAL.matcher(text).find()));
    }

    /** In small letters, "west" and "wet" are words. */
    private static Optional<Stated> abbreviation(String text) {
        return WORD.matcher(text)
                .results()
                .map(MatchResult::group)
                .filter(word -> !word.matches("[Ww]es?t"))
                .map(word -> word.toUpperCase(Locale.ROOT))
                .flatMap(word -> Stream.ofNullable(ABBREVIATIONS.get(word))
                        .map(zone -> new Stated(zone, word, LOOSELY_USED.contains(word))))
                .findFirst();
    }
}
