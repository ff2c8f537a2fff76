package io.headgate.benchmarks;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The forecaster on real demand, the controllers beside each other, and a backtest's speed and memory. */
final class BacktestBenchmark {
    private static final String DEMAND = "data/demand/inflow.csv";
    private static final DateTimeFormatter DAY = DateTimeFormatter.ofPattern("dd/MM/yyyy");

    private BacktestBenchmark() {}

    static void run(Bench bench) {
        forecasts(bench);
        JsonNode table = bench.json(
                "",
                "backtest",
                bench.inCheckout("examples/cases/ten-districts.yaml"),
                bench.shared(DEMAND),
                bench.shared("data/prices/entsoe_FR_2022.csv"),
                "--from=2022-06-01",
                "--to=2022-07-27",
                "--compare=rule,ce,smpc-6,smpc-30,smpc-114,perfect",
                "--json");
        for (JsonNode run : table.get("controllers")) {
            JsonNode kpis = run.get("kpis");
            System.out.printf(
                    Locale.ROOT,
                    "  %-9s economic %.2f  smoothness %.0f  safety %.0f  reserve %.1f%%  corrected cost %.0f  fallbacks %s%n",
                    run.get("name").asText(),
                    kpis.get("economic").asDouble(),
                    kpis.get("smoothness").asDouble(),
                    kpis.get("safety").asDouble(),
                    kpis.get("reserve").asDouble(),
                    run.get("correctedCost").asDouble(),
                    run.get("fallbacks"));
        }
        JsonNode year = threeTanks(bench, 1, "smpc-30", "");
        bench.target(
                String.format(
                        Locale.ROOT,
                        "%s decisions with 30 scenarios take %.0f s, for a target of 60 s",
                        year.get("decisions"),
                        year.get("seconds").asDouble()),
                year.get("seconds").asDouble() <= 60);
        for (int years : new int[] {1, 10}) {
            JsonNode run = threeTanks(bench, years, "rule", "-Xmx32m");
            bench.target(
                    run.get("steps") + " steps under the rule run in a 32 MB heap",
                    run.get("steps").asInt() > 8_000 * years);
        }
    }

    private static void forecasts(Bench bench) {
        String holidays = "--holidays=01-01,01-06,easter+1,04-25,05-01,06-02,08-15,11-01,12-08,12-25,12-26";
        System.out.println("  From the demand alone, " + inWords(forecastErrors(bench)));
        System.out.println("  With Italy's holidays, " + inWords(forecastErrors(bench, holidays)));
        double[] figures = forecastErrors(bench, holidays, "--weather=" + bench.shared("data/demand/WeatherData.xlsx"));
        bench.target(
                "with the weather too, " + inWords(figures) + "; the winner's day 1 has 1.115", figures[0] < 1.115);
    }

    private static String inWords(double[] figures) {
        return String.format(
                Locale.ROOT,
                "day 1 has a mean error of %.3f L/s; largest %.3f; days 2 to 7 %.3f; the band covers %.1f%%",
                figures[0],
                figures[1],
                figures[2],
                figures[3]);
    }

    /** Over the competition's two weeks: the mean and the largest error of day 1, the mean of the rest, and the band's cover. */
    private static double[] forecastErrors(Bench bench, String... options) {
        List<String> recorded = Bench.lines(bench.shared(DEMAND));
        DoubleSummaryStatistics[] figures =
                Stream.generate(DoubleSummaryStatistics::new).limit(4).toArray(DoubleSummaryStatistics[]::new);
        for (LocalDate monday : List.of(LocalDate.of(2022, 7, 25), LocalDate.of(2022, 10, 31))) {
            Stream<Object> arguments = Stream.of(
                    "forecast",
                    bench.shared(DEMAND),
                    "--zone=Europe/Rome",
                    "--from=" + monday,
                    "--hours=168",
                    "--band");
            List<String[]> forecast = bench.output(
                            "", Stream.concat(arguments, Stream.of(options)).toArray())
                    .lines()
                    .skip(1)
                    .map(line -> line.split(",", -1))
                    .toList();
            List<String[]> truth = recorded.stream()
                    .dropWhile(line -> !line.startsWith(DAY.format(monday)))
                    .limit(168)
                    .map(line -> line.split(",", -1))
                    .toList();
            for (int district = 1; district <= 10; district++) {
                DoubleSummaryStatistics first = new DoubleSummaryStatistics();
                DoubleSummaryStatistics later = new DoubleSummaryStatistics();
                for (int hour = 0; hour < truth.size(); hour++) {
                    if (!truth.get(hour)[district].isEmpty()) {
                        double value = Double.parseDouble(truth.get(hour)[district]);
                        double[] band = Stream.of(forecast.get(hour))
                                .skip(3L * district - 2)
                                .limit(3)
                                .mapToDouble(Double::parseDouble)
                                .toArray();
                        (hour < 24 ? first : later).accept(Math.abs(value - band[0]));
                        figures[3].accept(value >= band[1] && value <= band[2] ? 100 : 0);
                    }
                }
                figures[0].accept(first.getAverage());
                figures[1].accept(first.getMax());
                figures[2].accept(later.getAverage());
            }
        }
        return Stream.of(figures)
                .mapToDouble(DoubleSummaryStatistics::getAverage)
                .toArray();
    }

    /** The recorded year, repeated. */
    private static JsonNode threeTanks(Bench bench, int years, String controller, String javaOptions) {
        Path site = bench.edited("three-tanks", bench.shared("cases/network-barcelona-three-tanks.json"), json -> {
            json.retain("site");
            ((ObjectNode) json.at("/site/weights"))
                    .put("smoothness", 1e-5)
                    .put("safety", 5)
                    .put("bounds", 25);
        });
        List<String> rows = Bench.lines(bench.shared("data/barcelona/year-hourly.csv")).stream()
                .skip(1)
                .map(row -> row.substring(row.indexOf(',')))
                .toList();
        Path history = bench.written(
                "history.csv",
                "hour,demand-1,demand-2,demand-3,demand-4,a,b,pump-3,pump-4,pump-5,c\n"
                        + IntStream.range(0, years * rows.size())
                                .mapToObj(hour -> hour + rows.get(hour % rows.size()))
                                .collect(Collectors.joining("\n")));
        return bench.json(
                        javaOptions,
                        "backtest",
                        site,
                        history,
                        "--start=2007-01-01T00:00:00Z",
                        "--from=2007-01-02",
                        "--unit=demand*=m3/h",
                        "--unit=pump*=EUR/kWh",
                        "--compare=" + controller,
                        "--json")
                .at("/controllers/0");
    }
}
