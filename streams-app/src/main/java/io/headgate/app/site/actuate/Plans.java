package io.headgate.app.site.actuate;

import io.headgate.app.site.layout.TimeSpan;
import io.headgate.app.stored.Move;
import io.headgate.app.stored.SetPointPlan;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Set-points over time. */
public final class Plans {
    private Plans() {}

    /** A plan with one value a step for each actuator. */
    public static SetPointPlan stepped(Instant start, Duration step, Map<String, List<Double>> values) {
        Map<String, List<Move>> moves = new TreeMap<>();
        values.forEach((asset, steps) -> moves.put(
                asset,
                IntStream.range(0, steps.size())
                        .mapToObj(k -> new Move(start.plus(step.multipliedBy(k)), steps.get(k)))
                        .toList()));
        return new SetPointPlan(
                moves,
                start.plus(step.multipliedBy(
                        values.values().stream().mapToInt(List::size).min().orElse(0))),
                false);
    }

    /** The value in force at a time; before the first move, that move's. NaN if there are none. */
    public static double valueAt(List<Move> moves, Instant time) {
        double value = moves.isEmpty() ? Double.NaN : moves.get(0).getValue();
        for (Move move : moves) {
            value = move.getTime().isAfter(time) ? value : move.getValue();
        }
        return value;
    }

    /** The mean over a time. Before the first move the value is 0. */
    public static double meanOf(List<Move> moves, Instant from, Instant to) {
        double sum = 0;
        for (int i = 0; i < moves.size(); i++) {
            long start = Math.max(from.toEpochMilli(), moves.get(i).getTime().toEpochMilli());
            long end = i + 1 < moves.size()
                    ? Math.min(to.toEpochMilli(), moves.get(i + 1).getTime().toEpochMilli())
                    : to.toEpochMilli();
            sum += moves.get(i).getValue()
                    * (Math.max(0, end - start)
                            / (double) Duration.between(from, to).toMillis());
        }
        return sum;
    }

    /** The moves that still matter from a time on: the last one before it, and all that follow. */
    public static List<Move> since(List<Move> moves, Instant time) {
        long before =
                moves.stream().filter(move -> move.getTime().isBefore(time)).count();
        return moves.stream().skip(Math.max(0, before - 1)).toList();
    }

    /** These moves between two times, with the value 0 in each of the stops. */
    public static List<Move> stopped(List<Move> moves, List<TimeSpan> stops, TimeSpan time) {
        List<Move> cut = new ArrayList<>();
        Stream.concat(
                        moves.stream().map(Move::getTime),
                        stops.stream()
                                .flatMap(stop -> Stream.of(stop.from(), stop.until()))
                                .filter(time::contains))
                .sorted()
                .forEach(at -> {
                    double value = stops.stream().anyMatch(stop -> stop.contains(at)) ? 0 : valueAt(moves, at);
                    if (cut.isEmpty() || cut.get(cut.size() - 1).getValue() != value) {
                        cut.add(new Move(at, value));
                    }
                });
        return cut;
    }

    /** A move at {@code from} to the value then in force, and the moves after it and before {@code until}. */
    static List<Move> between(List<Move> moves, Instant from, Instant until) {
        Stream<Move> later = moves.stream()
                .filter(move -> move.getTime().isAfter(from) && move.getTime().isBefore(until));
        return Stream.concat(Stream.of(new Move(from, valueAt(moves, from))), later)
                .toList();
    }
}
