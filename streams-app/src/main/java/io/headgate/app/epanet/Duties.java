package io.headgate.app.epanet;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** First estimates of what links carry and cost. A live site corrects a pump's from its meters. */
final class Duties {
    /** In m/s, for a pipe or a valve. */
    static final double SPEED = 1.5;
    /** To lift a m³ by a metre. */
    private static final double KWH = 9.81 / 3600;

    private static final double HORSEPOWER = 0.7457;

    private final Model model;

    record Duty(double flow, double kwhPerM3) {}

    Duties(Model model) {
        this.model = model;
    }

    /** {@code lift} is between the two zones' water levels, and serves for a pump that is given only by its power. */
    Duty of(Zones.Edge edge, double lift) {
        InpFile.Line line = edge.line();
        if (!edge.sort().equals("pump")) {
            double diameter = line.number(edge.sort().equals("pipe") ? 4 : 3) * model.diameterUnit;
            double open = 3600 * SPEED * Math.PI / 4 * diameter * diameter;
            return new Duty(
                    line.starts(4, "FCV") && line.number(5) > 0
                            ? Math.min(open, line.number(5) * model.flowUnit)
                            : open,
                    0);
        }
        OptionalInt curveAt = after(line, "HEAD");
        double head = Math.max(10, lift);
        double flow;
        if (curveAt.isPresent()) {
            List<Map.Entry<Double, Double>> points =
                    List.copyOf(model.curve(line, curveAt.getAsInt()).points().entrySet());
            flow = points.get(points.size() / 2).getKey() * model.flowUnit;
            head = points.get(points.size() / 2).getValue() * model.lengthUnit;
        } else {
            flow = line.number(after(line, "POWER").orElse(3))
                    * (model.lengthUnit == 1 ? 1 : HORSEPOWER)
                    / (KWH * head);
        }
        double duty = flow / model.flowUnit;
        double percent = own(edge, "EFFI")
                .map(given -> model.curve(given, given.last()).at(duty))
                .or(() -> model.file.setting("ENER", "GLOB", "EFFI").map(given -> given.number(given.last())))
                .orElse(75.0);
        return new Duty(flow, KWH * head * 100 / Math.max(1, percent));
    }

    /** A pump's price of a kWh for each hour of the day, if the file's varies. */
    Optional<List<Double>> tariff(Zones.Edge pump) {
        double price = own(pump, "PRIC")
                .or(() -> model.file.setting("ENER", "GLOB", "PRIC"))
                .map(line -> line.number(line.last()))
                .orElse(0.0);
        return own(pump, "PATT")
                .or(() -> model.file.setting("ENER", "GLOB", "PATT"))
                .map(line -> model.week(model.pattern(line, line.last())))
                .map(week -> IntStream.range(0, 24)
                        .mapToObj(hour -> EpanetSite.rounded(price
                                * IntStream.range(0, 7)
                                        .mapToDouble(day -> week[24 * day + hour])
                                        .sum()
                                / 7))
                        .toList())
                .filter(prices -> prices.stream().distinct().count() > 1);
    }

    private Optional<InpFile.Line> own(Zones.Edge pump, String keyword) {
        return model.file.section("ENER").stream()
                .filter(line -> line.starts(0, "PUMP") && line.word(1).equals(pump.id()) && line.starts(2, keyword))
                .reduce((earlier, later) -> later);
    }

    private static OptionalInt after(InpFile.Line line, String keyword) {
        return IntStream.range(3, line.words().size())
                .filter(at -> at % 2 == 1 && line.starts(at, keyword))
                .map(at -> at + 1)
                .findFirst();
    }
}
