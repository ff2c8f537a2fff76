package io.headgate.app.flows;

import io.headgate.app.flows.Timeline.Piece;
import io.headgate.app.terms.Span;
import io.headgate.solvers.numerics.internal.LinearProgram;
import java.util.ArrayList;
import java.util.List;

/** One on-or-off pump's runs, as far as they are decided. Every change can be undone with the program's edits. */
final class PumpRuns {
    final LinkFlows link;
    final OnOffPump limits;

    /** Of an hour's running, at mean prices. */
    final double hourCost;

    private final LinearProgram program;
    private final List<Double> starts;
    private final List<Run> runs = new ArrayList<>();

    PumpRuns(WaterProgram water, LinkFlows link) {
        program = water.program;
        hourCost = link.link.maxFlow()
                * water.time.planned.stream()
                        .mapToDouble(piece -> Math.abs(link.cost(piece)))
                        .average()
                        .orElse(0);
        this.link = link;
        limits = link.pump.orElseThrow();
        starts = new ArrayList<>(limits.starts());
        if (limits.running()) {
            runs.add(new Run(0, 0, link.link.maxFlow()));
        }
    }

    /** The end of its last run, or -1. */
    int until() {
        return runs.isEmpty() ? -1 : runs.get(runs.size() - 1).to();
    }

    /** Lengthens the last run, or starts one. */
    void add(int from, int to) {
        if (from == until()) {
            int last = runs.size() - 1;
            Run before = runs.set(last, new Run(runs.get(last).from(), to, link.link.maxFlow()));
            program.onUndo(() -> runs.set(last, before));
        } else {
            runs.add(new Run(from, to, link.link.maxFlow()));
            starts.add((double) from);
            program.onUndo(() -> {
                runs.remove(runs.size() - 1);
                starts.remove(starts.size() - 1);
            });
        }
    }

    /** The first minute at which it has a start left. */
    int nextStart() {
        int most = limits.maxStartsPerDay();
        return starts.size() < most ? 0 : (int) Math.ceil(starts.get(starts.size() - most) + Timeline.DAY_MINUTES);
    }

    /** At least one, so that it can divide. */
    int startsLeft(int minute) {
        long used = starts.stream()
                .filter(start -> start > minute - Timeline.DAY_MINUTES)
                .count();
        return (int) Math.max(1, limits.maxStartsPerDay() - used);
    }

    int minutesIn(Piece piece) {
        return runs.stream()
                .mapToInt(run -> new Span(run.from(), run.to()).minutesWithin(piece.from(), piece.to()))
                .sum();
    }

    /** How long the last solution has it run in a piece. */
    double wanted(Piece piece) {
        return link.driven(piece).value() / link.link.maxFlow() * piece.minutes();
    }

    double flowOf(double minutes, Piece piece) {
        return link.link.maxFlow() * minutes / piece.minutes();
    }

    List<Run> runs() {
        return runs.stream().filter(run -> run.to() > run.from()).toList();
    }
}
