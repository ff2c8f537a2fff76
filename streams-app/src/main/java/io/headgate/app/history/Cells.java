package io.headgate.app.history;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a cell's text is, apart from the file that it is in. */
final class Cells {
    private static final int LONGEST = 60;
    private static final Set<String> BLANK = Set.of("", "-", "--", "---", "\u2013", "\u2014");
    private static final Set<String> ON = Set.of(
            "on", "running", "run", "started", "true", "open", "opened", "yes", "active", "ein", "wahr", "marche",
            "marcha");
    private static final Set<String> OFF = Set.of(
            "off",
            "stopped",
            "stop",
            "false",
            "closed",
            "close",
            "shut",
            "no",
            "inactive",
            "idle",
            "standby",
            "tripped",
            "not running",
            "aus",
            "falsch",
            "arrêt",
            "paro");
    /** What programs, spreadsheets, historians, loggers and river gauges write where there is no value. */
    private static final Pattern GAP = Pattern.compile("(?i)(?:\\[-?\\d+] ?)?(?:"
            + "n/?a|n\\.a\\.|n/e|n/d|[-+]?nan|null|\\(null\\)|<(?:null|na)>|\\\\N|nil|none|undefined|[-+]?inf(?:inity)?"
            + "|\\?+|\\*{2,}|#{2,}|#(?:n/a|nv|value!|div/0!|num!|ref!|name\\?|com|bad|err)|-?1\\.#(?:qnan|ind|inf)\\d*"
            + "|bad(?:[ _].*|[A-Z]\\w+)?|no (?:good )?(?:data|value|sample|result|events).*|nodata|missing|gap|invalid(?: data)?"
            + "|(?:i/o )?time ?out|timed out|comms?\\.? ?(?:fail(?:ure|ed)?|error|loss|lost|fault)|(?:not |dis)connect(?:ed)?"
            + "|shutdown|intf ?shut|pt created|configure|scan (?:off|timeout)|calc (?:failed|off|overflow|timeout)"
            + "|(?:over|under) ?(?:range|flow)|out of (?:serv(?:ice)?|range)|arc off-?line|set to bad|unit down|snapfix"
            + "|(?:equip|sensor|device) (?:fail(?:ure)?|fault|error)|inp outrange|error|err|fail(?:ed|ure)?|fault|off-?line"
            + "|unavailable|not available|unknown|stale|gated|ice|eqp|ssn|dis|mnt|bkw|rat|fld)");

    private static final Pattern WITH_UNIT =
            Pattern.compile("([-+\u2212]?[\\d.,'\\h]*\\d(?:[eE][-+]?\\d+)?)\\h*([^\\d\\h.,].*)");
    private static final Pattern WITH_CURRENCY = Pattern.compile("(-?)[$€£]\\h?(-?[\\d.,]+)|(-?[\\d.,]+)\\h?[$€£]");
    private static final Pattern ONE_LETTER_UNIT = Pattern.compile("[VA]|pH");

    /** The number in a cell, and the unit that follows it or else nothing. */
    record Amount(String digits, String unit) {}

    private Cells() {}

    static boolean isBlank(String text) {
        return text.isEmpty() || (text.length() <= 3 && BLANK.contains(text));
    }

    static boolean isGapWord(String text) {
        return text.length() <= LONGEST && GAP.matcher(text).matches();
    }

    static boolean isStatus(String text) {
        return !Double.isNaN(status(text));
    }

    /** 1 for running or open, 0 for stopped or closed, and NaN for any other text. */
    static double status(String text) {
        String word = text.toLowerCase(Locale.ROOT);
        return ON.contains(word) ? 1 : OFF.contains(word) ? 0 : Double.NaN;
    }

    static boolean isAmount(String text) {
        return Numbers.isNumber(amountOf(text).digits());
    }

    /** Text that has no known unit or sign of a currency stays whole. */
    static Amount amountOf(String text) {
        if (text.isEmpty() || text.length() > LONGEST || Numbers.isNumber(text)) {
            return new Amount(text, "");
        }
        Matcher money = WITH_CURRENCY.matcher(text);
        if (money.matches()) {
            return new Amount(money.group(3) == null ? money.group(1) + money.group(2) : money.group(3), "");
        }
        Matcher parts = WITH_UNIT.matcher(text);
        return parts.matches()
                        && (Heading.isUnit(parts.group(2))
                                || ONE_LETTER_UNIT.matcher(parts.group(2)).matches())
                ? new Amount(parts.group(1), parts.group(2))
                : new Amount(text, "");
    }
}
