package io.headgate.app.backtest;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.site.plant.HistoryAnalysis;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A result as tables, for the terminal and the report. */
public final class Comparison {
    private Comparison() {}

    /** The header, then a row for each controller. */
    static List<List<String>> rows(Backtest.Result result) {
        Map<String, Function<Outcome, String>> columns = new LinkedHashMap<>();
        columns.put("Controller", Outcome::name);
        columns.put(result.labels().cost(), outcome -> number(outcome.cost()));
        if (!result.labels().stored().isEmpty()) {
            columns.put("Corrected", outcome -> number(outcome.correctedCost()));
        }
        if (!savers(result).isEmpty()) {
            columns.put(
                    "Saving",
                    outcome -> Optional.ofNullable(outcome.saving())
                            .map(saving -> percent(saving.share()))
                            .orElse(""));
        }
        columns.put(result.labels().risk(), outcome -> number(outcome.risk()));
        columns.put("Steps", outcome -> number((double) outcome.steps()));
        columns.put("Fallbacks", outcome -> outcome.decisions() == 0 ? "" : number((double) outcome.fallbacks()));
        if (result.controllers().get(0).agreement() != null) {
            columns.put(
                    "Same as live",
                    outcome -> Optional.ofNullable(outcome.agreement())
                            .map(same -> same.same() + " of " + same.setPoints())
                            .orElse(""));
        }
        return table(columns, result.controllers());
    }

    /** The charges and the peak, with a row for each controller that has more to pay than a price. It is empty if none has. */
    static List<List<String>> bills(Backtest.Result result) {
        Map<String, ToDoubleFunction<Outcome.Bill>> figures = new LinkedHashMap<>();
        figures.put("Energy charges", Outcome.Bill::energy);
        figures.put("Demand charges", Outcome.Bill::demand);
        figures.put("Fixed charges", Outcome.Bill::fixed);
        figures.put("Peak (kW)", Outcome.Bill::peakKilowatts);
        Map<String, Function<Outcome, String>> columns = new LinkedHashMap<>();
        columns.put("Controller", Outcome::name);
        figures.forEach((name, figure) ->
                columns.put(name, outcome -> number(figure.applyAsDouble(requireNonNull(outcome.bill())))));
        List<Outcome> billed = result.controllers().stream()
                .filter(outcome -> outcome.bill() != null)
                .toList();
        return billed.isEmpty() ? List.of() : table(columns, billed);
    }

    /** Pressures, empty tanks and starts, with a row for each controller whose plant was a hydraulic model. It is empty if none was. */
    static List<List<String>> service(Backtest.Result result) {
        Map<String, Function<ServiceScore, String>> figures = new LinkedHashMap<>();
        figures.put(
                "Least pressure (m)",
                score -> Optional.ofNullable(score.leastPressure())
                        .map(Comparison::number)
                        .orElse(""));
        figures.put("At node", score -> requireNonNullElse(score.leastPressureNode(), ""));
        figures.put(
                "Below service (m)",
                score -> number(score.metresBelowService())
                        + (score.nodeBelowService() == null ? "" : " at " + score.nodeBelowService()));
        figures.put("Empty tank (h)", score -> number(score.hoursWithAnEmptyTank()));
        figures.put("Most starts a day", score -> number(score.mostStartsADay()));
        Map<String, Function<Outcome, String>> columns = new LinkedHashMap<>();
        columns.put("Controller", Outcome::name);
        figures.forEach(
                (name, figure) -> columns.put(name, outcome -> figure.apply(requireNonNull(outcome.service()))));
        List<Outcome> onModels = result.controllers().stream()
                .filter(outcome -> outcome.service() != null)
                .toList();
        return onModels.isEmpty() ? List.of() : table(columns, onModels);
    }

    /** The saving in each week, with a column for each controller, and its spread. It is empty for less than two weeks. */
    static List<List<String>> weeks(Backtest.Result result) {
        List<Outcome> savers = savers(result);
        List<Outcome.Saving> savings =
                savers.stream().map(outcome -> requireNonNull(outcome.saving())).toList();
        if (savings.isEmpty() || savings.get(0).deviation() == null) {
            return List.of();
        }
        List<List<String>> rows = new ArrayList<>(
                List.of(row("Saving in the week from", savers.stream().map(Outcome::name))));
        List<Outcome.Week> weeks = savings.get(0).weeks();
        IntStream.range(0, weeks.size())
                .forEach(week -> rows.add(row(
                        weeks.get(week).from(),
                        savings.stream()
                                .map(saving -> percent(saving.weeks().get(week).share())))));
        rows.add(row(
                "Standard deviation", savings.stream().map(saving -> percent(requireNonNull(saving.deviation())))));
        return rows;
    }

    /** How closely each simulated store follows the record. */
    static List<List<String>> fit(Backtest.Result result) {
        Map<String, Function<HistoryAnalysis.Fit, String>> columns = new LinkedHashMap<>();
        columns.put("Tank", HistoryAnalysis.Fit::asset);
        columns.put("Typical error", fit -> percent(fit.typicalError()));
        columns.put("Largest error", fit -> percent(fit.largestError()));
        columns.put("Unexplained outflow (m3/h)", fit -> number(fit.unexplainedFlow()));
        columns.put("Demand from its own level", fit -> fit.byBalance() ? "yes" : "no");
        return table(columns, result.fit());
    }

    private static List<Outcome> savers(Backtest.Result result) {
        return result.controllers().stream()
                .filter(outcome -> outcome.saving() != null)
                .toList();
    }

    private static <T> List<List<String>> table(Map<String, Function<T, String>> columns, List<T> items) {
        Stream<List<String>> body = items.stream()
                .map(item -> columns.values().stream()
                        .map(column -> column.apply(item))
                        .toList());
        return Stream.concat(Stream.of(List.copyOf(columns.keySet())), body).toList();
    }

    static List<String> row(String first, Stream<String> others) {
        return Stream.concat(Stream.of(first), others).toList();
    }

    static String number(double value) {
        double shown = Math.abs(value) < 0.005 ? 0 : value;
        return String.format(
                Locale.ROOT, Math.abs(shown) >= 1_000 || shown == Math.rint(shown) ? "%,.0f" : "%,.2f", shown);
    }

    static String percent(double share) {
        return String.format(Locale.ROOT, "%.1f%%", Math.abs(share) < 0.0005 ? 0 : 100 * share);
    }

    static String heading(Backtest.Result result) {
        return result.site() + ", " + result.mode() + ", "
                + result.from().substring(0, 16).replace('T', ' ') + " to "
                + result.to().substring(0, 16).replace('T', ' ');
    }

    public static String text(Backtest.Result result) {
        return Stream.of(
                        heading(result),
                        aligned(rows(result)),
                        aligned(bills(result)),
                        aligned(service(result)),
                        aligned(weeks(result)),
                        String.join("\n", result.notes()))
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining("\n\n"));
    }

    private static String aligned(List<List<String>> rows) {
        int[] widths = IntStream.range(0, rows.isEmpty() ? 0 : rows.get(0).size())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(1))
                .toArray();
        return rows.stream()
                .map(row -> IntStream.range(0, widths.length)
                        .mapToObj(column ->
                                String.format((column == 0 ? "%-" : "%") + widths[column] + "s", row.get(column)))
                        .collect(Collectors.joining("  "))
                        .stripTrailing())
                .collect(Collectors.joining("\n"));
    }
}
