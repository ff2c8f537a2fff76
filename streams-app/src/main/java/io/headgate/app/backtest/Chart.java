package io.headgate.app.backtest;

import java.time.Duration;
import java.time.OffsetDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** A plot as inline SVG. Lines and dots take their colours from the classes {@code c0} to {@code c7}. */
final class Chart {
    private static final int WIDTH = 720;
    private static final int HEIGHT = 320;
    private static final int LEFT = 76;
    private static final int RIGHT = WIDTH - 36;
    private static final int TOP = 30;
    private static final int BOTTOM = HEIGHT - 46;

    private final Axis across;
    private final Axis up;
    private final StringBuilder svg = new StringBuilder();
    private final List<double[]> labelled = new ArrayList<>();

    /** A range, with a label at each tick. */
    record Axis(String title, double from, double to, Map<Double, String> ticks) {
        static Axis numbers(String title, DoubleStream values) {
            DoubleSummaryStatistics range = values.filter(Double::isFinite).summaryStatistics();
            double low = range.getCount() == 0 ? 0 : range.getMin();
            double span =
                    Math.max(range.getCount() == 0 ? 1 : range.getMax() - low, Math.max(1e-3 * Math.abs(low), 0.05));
            double power = Math.pow(10, Math.floor(Math.log10(span / 5)));
            double step = DoubleStream.of(1, 2, 5, 10)
                    .map(factor -> factor * power)
                    .filter(size -> span / size <= 6)
                    .min()
                    .orElseThrow();
            Map<Double, String> ticks = new TreeMap<>();
            LongStream.rangeClosed(
                            (long) Math.ceil((low - span / 20) / step), (long) Math.floor((low + 1.05 * span) / step))
                    .forEach(i -> ticks.put(i * step, Comparison.number(i * step)));
            return new Axis(title, low - span / 20, low + 1.05 * span, ticks);
        }

        static Axis hoursOfTheDay() {
            Map<Double, String> ticks = new TreeMap<>();
            IntStream.rangeClosed(0, 8).forEach(i -> ticks.put(3.0 * i, String.format(Locale.ROOT, "%02d:00", 3 * i)));
            return new Axis("Local time", 0, 24, ticks);
        }

        /** An axis of times, in seconds since 1970. */
        static Axis times(OffsetDateTime from, OffsetDateTime to) {
            long hours = Duration.between(from, to).toHours();
            long step = hours > 96 ? 24 * (hours / 144 + 1) : hours / 6 + 1;
            DateTimeFormatter format =
                    DateTimeFormatter.ofPattern(hours > 96 ? "d MMM yy" : "EEE HH:mm", Locale.ENGLISH);
            Map<Double, String> ticks = new TreeMap<>();
            Stream.iterate(from, time -> !time.isAfter(to), time -> time.plusHours(step))
                    .forEach(time -> ticks.put((double) time.toEpochSecond(), format.format(time)));
            return new Axis("", (double) from.toEpochSecond(), (double) to.toEpochSecond(), ticks);
        }

        double place(double value, int start, int end) {
            return start + (end - start) * (value - from) / (to - from);
        }
    }

    Chart(Axis across, Axis up) {
        this.across = across;
        this.up = up;
        up.ticks().forEach((value, label) -> {
            add("<path class=\"grid\" d=\"M%d %.1fH%d\"/>", LEFT, y(value), RIGHT);
            text(LEFT - 8, y(value) + 4, "end", label);
        });
        across.ticks().forEach((value, label) -> text(x(value), BOTTOM + 18, "middle", label));
        text(4, 14, "start", up.title());
        text(RIGHT, HEIGHT - 6, "end", across.title());
    }

    /** Points are pairs of across and up. */
    void line(int colour, String name, List<double[]> points) {
        String path = points.stream()
                .map(point -> String.format(Locale.ROOT, "%.1f,%.1f", x(point[0]), y(point[1])))
                .collect(Collectors.joining(" "));
        add(
                "<polyline class=\"c%d\" points=\"%s\"><title>%s</title></polyline>",
                colour % 8, path, Report.escape(name));
    }

    /** A label moves up until it is clear of the others. */
    void dot(int colour, String name, double x, double y) {
        add("<circle class=\"c%d\" cx=\"%.1f\" cy=\"%.1f\" r=\"6\"/>", colour % 8, x(x), y(y));
        double[] at = {x(x), y(y) + 4};
        while (labelled.stream()
                .anyMatch(other -> Math.abs(other[0] - at[0]) < 70 && Math.abs(other[1] - at[1]) < 13)) {
            at[1] -= 4;
        }
        labelled.add(at);
        boolean left = at[0] > RIGHT - 100;
        text(at[0] + (left ? -10 : 10), at[1], (left ? "end" : "start") + "\" class=\"t" + colour % 8, name);
    }

    String svg(String description) {
        return "<svg role=\"img\" aria-label=\"" + Report.escape(description) + "\" viewBox=\"0 0 " + WIDTH + " "
                + HEIGHT + "\">" + svg + "</svg>";
    }

    private double x(double value) {
        return across.place(value, LEFT, RIGHT);
    }

    private double y(double value) {
        return up.place(value, BOTTOM, TOP);
    }

    private void text(double x, double y, String anchor, String words) {
        add("<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>", x, y, anchor, Report.escape(words));
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
    private void add(String format, Object... values) {
        svg.append(String.format(Locale.ROOT, format, values));
    }
}
