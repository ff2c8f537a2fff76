package io.headgate.app.backtest;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.site.Rehearsal;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** A result as one HTML page, with no script and nothing to fetch. */
public final class Report {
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
        Rehearsal.Labels labels = result.labels();
        element("h1", "Headgate backtest");
        element("p", Comparison.heading(result));
        table(Comparison.rows(result));
        if (!labels.stored().isEmpty()) {
            element(
                    "p",
                    "The corrected cost pays for water taken from storage and credits water added, at each run's mean cost for a unit of water.");
        }
        result.notes().forEach(note -> element("p", note));
        Chart scatter = new Chart(
                Chart.Axis.numbers(labels.risk(), outcomes.stream().mapToDouble(Outcome::risk)),
                Chart.Axis.numbers(labels.cost(), outcomes.stream().mapToDouble(Outcome::correctedCost)));
        outcomes.forEach(outcome ->
                scatter.dot(outcomes.indexOf(outcome), outcome.name(), outcome.risk(), outcome.correctedCost()));
        element("h2", "Cost against risk");
        element("p", "Lower and further left is better.");
        page.append(scatter.svg("Cost against risk"));
        lines("Cost so far", labels.cost(), Outcome.Point::costSoFar);
        if (!labels.stored().isEmpty()) {
            lines("Water in storage", labels.stored(), Outcome.Point::stored);
        }
        element("h2", "Indicators at the end");
        List<String> names = outcomes.stream()
                .flatMap(outcome -> outcome.kpis().keySet().stream())
                .filter(name -> !name.startsWith("step"))
                .distinct()
                .toList();
        Stream<List<String>> rows = outcomes.stream()
                .map(outcome -> Stream.concat(
                                Stream.of(outcome.name()),
                                names.stream()
                                        .map(name -> Optional.ofNullable(
                                                        outcome.kpis().get(name))
                                                .map(Comparison::number)
                                                .orElse("")))
                        .toList());
        table(Stream.concat(
                        Stream.of(Stream.concat(Stream.of("Controller"), names.stream())
                                .toList()),
                        rows)
                .toList());
        return page.toString();
    }

    private void lines(String title, String unit, ToDoubleFunction<Outcome.Point> value) {
        Chart chart = new Chart(
                Chart.Axis.times(OffsetDateTime.parse(result.from()), OffsetDateTime.parse(result.to())),
                Chart.Axis.numbers(
                        unit,
                        outcomes.stream()
                                .flatMap(outcome -> outcome.trace().stream())
                                .mapToDouble(value)));
        element("h2", title);
        page.append("<p class=\"legend\">");
        for (int i = 0; i < outcomes.size(); i++) {
            Outcome outcome = outcomes.get(i);
            chart.line(
                    i,
                    outcome.name(),
                    outcome.trace().stream()
                            .map(point ->
                                    new double[] {(double) point.time().getEpochSecond(), value.applyAsDouble(point)})
                            .toList());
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
