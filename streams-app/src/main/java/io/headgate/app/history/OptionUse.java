package io.headgate.app.history;

import static io.headgate.solvers.Wording.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.input.BadInputException;
import io.headgate.solvers.Wording;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/** Which options have had an effect on a file, or agreed with one. */
public final class OptionUse {
    private static final int MOST_NAMES = 2_000;

    private final Set<String> used = new HashSet<>();
    private final Set<String> series = new LinkedHashSet<>();
    private final Map<String, String> overruled = new HashMap<>();

    /** {@code option} is as it is typed, with its value if it can be given more than once. */
    void mark(String option) {
        used.add(option);
    }

    /** Keeps a series' name, to offer in place of a wrong one. */
    void saw(String name) {
        if (series.size() < MOST_NAMES) {
            series.add(name);
        }
    }

    void overrule(String option, String cause) {
        overruled.putIfAbsent(option, cause);
    }

    void requireColumns(FileOptions options) {
        for (String name : options.columns().keySet()) {
            require("--column " + name, "there is no series " + quote(name), Wording.suggest(name, series));
        }
    }

    void requireAll(FileOptions options) {
        requireColumns(options);
        for (String unit : options.units()) {
            String[] parts = unit.split("=", 2);
            require(
                    "--unit " + unit,
                    parts.length == 1
                            ? "every series has its unit without it"
                            : "no series that lacks a unit matches " + quote(parts[0]),
                    "Leave it out, or correct it. The series are " + Tally.listed(series) + ".");
        }
        options.missing().forEach(mark -> require("--missing " + mark, "no cell holds such a value"));
        options.goodQualities().forEach(code -> require("--good-quality", "no column of quality codes was found"));
        requireIf(options.sheet() != null, "--sheet", "only a workbook has sheets");
        requireIf(!options.encoding().equals(UTF_8), "--encoding", "a workbook states its own encoding");
        requireIf(
                options.dateOrder() != null, "--date-order", "the way that the dates are written shows another order");
        requireIf(options.firstHour() != null, "--first-hour", "no column numbers the hours of a day");
        requireIf(options.periodMinutes() != null, "--period-minutes", "no column numbers the periods of a day");
    }

    private void requireIf(boolean given, String option, String cause) {
        if (given) {
            require(option, cause);
        }
    }

    private void require(String option, String cause) {
        require(option, cause, "Leave it out.");
    }

    private void require(String option, String cause, String remedy) {
        if (!used.contains(option)) {
            throw noEffect(option, overruled.getOrDefault(option, cause), remedy);
        }
    }

    static BadInputException noEffect(String option, String cause, String remedy) {
        return new BadInputException(option, "it has no effect, as " + cause + ".", remedy);
    }
}
