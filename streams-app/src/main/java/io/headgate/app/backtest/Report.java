package io.headgate.app.backtest;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.site.plant.BacktestModel;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** A result as one HTML page, with no script and nothing to fetch. */
public final class Report {
    /** With more plots than this, a browser is slow to show the page. */
    private static final int MOST_STORES = 100;

    private final Backtest.Result result;
    private final List<Outcome> outcomes;
    private final StringBuilder page = new StringBuilder();

    private Report(Backtest.Result result) {
        this.result = result;
        outcomes = result.controllers();
    }

    public static String html(Backtest.Result result) {
        try (InputStream style = Report.class.getResourceAsStream("report.css")) {
            return "<!doctype html><html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">"
                    + "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">"
                    + "<title>Backtest of " + escape(result.site()) + "</title><style>"
                    + new String(style.readAllBytes(), UTF_8) + "</style><main>" + new Report(result).body()
                    + "</main></html>\n";
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static String escape(String text) {
        return text.replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;");
    }

    private String body() {
        BacktestModel.Labels labels = result.labels();
        element("h1", "Headgate backtest");
        element("p", Comparison.heading(result));
        table(Comparison.rows(result));
        if (!labels.stored().isEmpty()) {
            element(
                    "p",
                    "The corrected cost pays for water taken from storage or not delivered, and credits water added.");
        }
        result.notes().forEach(note -> element("p", note));
        if (!Comparison.bills(result).isEmpty()) {
            element("h2", "The bill for electricity");
            table(Comparison.bills(result));
        }
        if (!Comparison.service(result).isEmpty()) {
            element("h2", "Pressure, tanks and pumps");
            element(
                    "p",
                    "Service pressure is what the site file states, or else 20 m, or a customer's least under the model's own controls if that is lower.");
            table(Comparison.service(result));
        }
        if (!Comparison.weeks(result).isEmpty()) {
            element("h2", "Saving by week");
            table(Comparison.weeks(result));
        }
        if (!result.fit().isEmpty()) {
            element("h2", "How well the simulation follows the record");
            element(
                    "p",
                    "Each tank is fed the recorded flows, and starts from its recorded level each day. Errors are shares of its range."
                            + " Where its demand comes from its own level, a small error shows only that the filter lost no water.");
            table(Comparison.fit(result));
        }
        Chart scatter = new Chart(
                Chart.Axis.numbers(labels.risk(), outcomes.stream().mapToDouble(Outcome::risk)),
                Chart.Axis.numbers(labels.cost(), outcomes.stream().mapToDouble(Outcome::correctedCost)));
        outcomes.forEach(outcome ->
                scatter.dot(outcomes.indexOf(outcome), outcome.name(), outcome.risk(), outcome.correctedCost()));
        element("h2", "Cost against risk");
        element("p", "Lower and further left is better.");
        page.append(scatter.svg("Cost against risk"));
        plots();
        indicators();
        return page.toString();
    }

    /** Those of a step, a day or a month say nothing of the whole period. */
    private void indicators() {
        element("h2", "Indicators at the end");
        List<String> names = outcomes.stream()
                .flatMap(outcome -> outcome.kpis().keySet().stream())
                .filter(name -> !name.startsWith("step") && !name.endsWith("_today") && !name.endsWith("_month"))
                .distinct()
                .toList();
        Stream<List<String>> rows = outcomes.stream()
                .map(outcome -> Comparison.row(
                        outcome.name(),
                        names.stream()
                                .map(name -> Optional.ofNullable(outcome.kpis().get(name))
                                        .map(Comparison::number)
                                        .orElse(""))));
        table(Stream.concat(Stream.of(Comparison.row("Controller", names.stream())), rows)
                .toList());
    }

    private void plots() {
        BacktestModel.Labels labels = result.labels();
        Chart.Axis times = Chart.Axis.times(OffsetDateTime.parse(result.from()), OffsetDateTime.parse(result.to()));
        lines("Cost so far", times, labels.cost(), traces -> traces.costSoFar().points());
        if (outcomes.stream()
                .anyMatch(outcome -> !outcome.traces().powerByHour().isEmpty())) {
            lines("Pumping by hour of day", Chart.Axis.hoursOfTheDay(), "Mean power (kW)", Traces::powerByHour);
        }
        List<String> stores = outcomes.stream()
                .flatMap(outcome -> outcome.traces().stores().keySet().stream())
                .distinct()
                .toList();
        if (!labels.stored().isEmpty() && stores.size() != 1) {
            lines(
                    "Water in storage",
                    times,
                    labels.stored(),
                    traces -> traces.stored().points());
        }
        stores.stream()
                .limit(MOST_STORES)
                .forEach(store -> lines(
                        store,
                        times,
                        labels.stored(),
                        traces -> Optional.ofNullable(traces.stores().get(store))
                                .map(Traces.Trace::points)
                                .orElse(List.of())));
        if (stores.size() > MOST_STORES) {
            element("p", "Only the first " + MOST_STORES + " of " + stores.size() + " tanks are plotted.");
        }
    }

    private void lines(String title, Chart.Axis across, String unit, Function<Traces, List<double[]>> points) {
        Chart chart = new Chart(
                across,
                Chart.Axis.numbers(
                        unit,
                        outcomes.stream()
                                .flatMap(outcome -> points.apply(outcome.traces()).stream())
                                .mapToDouble(point -> point[1])));
        element("h2", title);
        page.append("<p class=\"legend\">");
        for (int i = 0; i < outcomes.size(); i++) {
            Outcome outcome = outcomes.get(i);
            chart.line(i, outcome.name(), points.apply(outcome.traces()));
            page.append("<span class=\"c" + i % 8 + "\">" + escape(outcome.name()) + "</span> ");
        }
        page.append("</p>").append(chart.svg(title));
    }

    private void table(List<List<String>> rows) {
        page.append("<div class=\"wide\"><table>");
        for (int row = 0; row < rows.size(); row++) {
            String tag = row == 0 ? "th" : "td";
            page.append("<tr>");
            rows.get(row).forEach(cell -> element(tag, cell));
            page.append("</tr>");
        }
        page.append("</table></div>");
    }

    private void element(String tag, String text) {
        page.append("<" + tag + ">" + escape(text) + "</" + tag + ">");
    }
}
