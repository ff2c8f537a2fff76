package io.headgate.app.backtest;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A result as a table, for the terminal and the report. */
public final class Comparison {
    private Comparison() {}

    /** The header, then a row for each controller. */
    static List<List<String>> rows(Backtest.Result result) {
        Outcome baseline = result.controllers().get(0);
        Map<String, Function<Outcome, String>> columns = new LinkedHashMap<>();
        columns.put("Controller", Outcome::name);
        columns.put(result.labels().cost(), outcome -> number(outcome.cost()));
        if (!result.labels().stored().isEmpty()) {
            columns.put("Corrected", outcome -> number(outcome.correctedCost()));
        }
        if (result.controllers().size() > 1 && baseline.agreement() == null) {
            columns.put(
                    "Saving",
                    outcome -> outcome.equals(baseline) || !Double.isFinite(outcome.savingOn(baseline))
                            ? ""
                            : String.format(Locale.ROOT, "%.1f%%", 100 * outcome.savingOn(baseline)));
        }
        columns.put(result.labels().risk(), outcome -> number(outcome.risk()));
        columns.put("Steps", outcome -> number((double) outcome.steps()));
        columns.put("Fallbacks", outcome -> outcome.decisions() == 0 ? "" : number((double) outcome.fallbacks()));
        if (baseline.agreement() != null) {
            columns.put(
                    "Same as live",
                    outcome -> Optional.ofNullable(outcome.agreement())
                            .map(same -> same.same() + " of " + same.setPoints())
                            .orElse(""));
        }
        Stream<List<String>> body = result.controllers().stream()
                .map(outcome -> columns.values().stream()
                        .map(column -> column.apply(outcome))
                        .toList());
        return Stream.concat(Stream.of(List.copyOf(columns.keySet())), body).toList();
    }

    static String number(double value) {
        return String.format(
                Locale.ROOT, Math.abs(value) >= 1_000 || value == Math.rint(value) ? "%,.0f" : "%,.2f", value + 0.0);
    }

    static String heading(Backtest.Result result) {
        return result.site() + ", " + result.mode() + ", "
                + result.from().substring(0, 16).replace('T', ' ') + " to "
                + result.to().substring(0, 16).replace('T', ' ');
    }

    public static String text(Backtest.Result result) {
        List<List<String>> rows = rows(result);
        int[] widths = IntStream.range(0, rows.get(0).size())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(1))
                .toArray();
        Stream<String> lines = rows.stream()
                .map(row -> IntStream.range(0, widths.length)
                        .mapToObj(column ->
                                String.format((column == 0 ? "%-" : "%") + widths[column] + "s", row.get(column)))
                        .collect(Collectors.joining("  "))
                        .stripTrailing());
        return heading(result) + "\n\n" + lines.collect(Collectors.joining("\n")) + "\n\n"
                + String.join("\n", result.notes());
    }
}
