package io.headgate.app.network;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Turns a planned flow into the runs of a pump that is on or off. Times are minutes from now. Where the limits force a
 * change, water comes earlier than planned, which errs towards a full tank.
 *
 * @param maxStarts in any 24 hours
 * @param pastStarts in order; if it is {@code running}, the last is that of the present run
 */
record RunPeriods(int minRunMinutes, int maxStarts, List<Double> pastStarts, boolean running) {
    private static final double DAY_MINUTES = 24 * 60;

    /** Above this share of a step the pump runs throughout, since so short a stop saves little and costs a start. */
    private static final double FULL_DUTY = 0.97;

    /** Above this share, the next step's run is worth joining: a part step then moves to its end, which saves a start. */
    private static final double DUTY_WORTH_JOINING = 0.1;

    /** Runs are whole minutes, so one may exceed the time that the tanks allow by this much. */
    private static final double ROUNDING_MINUTES = 1;

    record Run(double start, double end) {
        double length() {
            return end - start;
        }
    }

    /** How long the pump must stay off. */
    double barredMinutes() {
        return running ? 0 : Math.max(0, nextStart(pastStarts));
    }

    private double nextStart(List<Double> starts) {
        return starts.size() < maxStarts
                ? Double.NEGATIVE_INFINITY
                : Math.ceil(starts.get(starts.size() - maxStarts) + DAY_MINUTES);
    }

    /**
     * A run that is under way starts at 0.
     *
     * @param duties the share of each step for which it should run
     * @param spareMinutes how much longer than planned it may run in the first step before a tank is full or empty
     */
    List<Run> plan(double[] duties, int stepMinutes, double spareMinutes) {
        List<Run> runs = asPlanned(duties, stepMinutes);
        for (int extra = firstExtraStart(runs); extra >= 0; extra = firstExtraStart(runs)) {
            if (extra == 0) {
                runs.set(
                        0,
                        new Run(barredMinutes(), barredMinutes() + runs.get(0).length()));
            } else {
                // Of the starts in that day, the one whose water has the least way to come joins the run before it.
                double since = runs.get(extra).start - DAY_MINUTES;
                int moved = IntStream.rangeClosed(1, extra)
                        .filter(i -> runs.get(i).start > since)
                        .boxed()
                        .min(Comparator.comparingDouble(
                                i -> runs.get(i).length() * (runs.get(i).start - runs.get(i - 1).end)))
                        .orElseThrow();
                join(runs, moved);
            }
            joinOverlaps(runs);
        }
        if (!runs.isEmpty()) {
            Run first = runs.get(0);
            double allowed = duties[0] * stepMinutes + spareMinutes;
            double latest = Math.ceil(first.start + Math.max(leastMinutes(0), allowed));
            runs.set(0, latest < Math.min(first.end, stepMinutes) ? new Run(first.start, latest) : first);
            // A start whose shortest run has no room is not made.
            if (!running
                    && Math.min(minRunMinutes, stepMinutes - first.start)
                            > Math.max(allowed + ROUNDING_MINUTES, duties[0] > FULL_DUTY ? stepMinutes : 0)) {
                runs.remove(0);
            }
        }
        runs.removeIf(run -> run.length() == 0);
        return runs;
    }

    /** A part of a step lies next to the run before or after it. A run of under half the minimum is left for feedback to make up. */
    private List<Run> asPlanned(double[] duties, int stepMinutes) {
        List<Run> runs = new ArrayList<>(running ? List.of(new Run(0, 0)) : List.of());
        for (int step = 0; step < duties.length; step++) {
            double minutes = duties[step] > FULL_DUTY ? stepMinutes : Math.rint(stepMinutes * duties[step]);
            double start = (double) step * stepMinutes;
            boolean continues = !runs.isEmpty() && runs.get(runs.size() - 1).end == start;
            start += !continues && step + 1 < duties.length && duties[step + 1] > DUTY_WORTH_JOINING
                    ? stepMinutes - minutes
                    : 0;
            if (minutes > 0) {
                runs.add(new Run(start, start + minutes));
                joinOverlaps(runs);
            }
        }
        runs.subList(running ? 1 : 0, runs.size()).removeIf(run -> run.length() < minRunMinutes / 2.0);
        for (int i = 0; i < runs.size(); i++) {
            runs.set(i, new Run(runs.get(i).start, Math.max(runs.get(i).end, runs.get(i).start + leastMinutes(i))));
        }
        joinOverlaps(runs);
        return runs;
    }

    /** How long a run must last. The run that is under way has served part of its minimum. */
    private double leastMinutes(int index) {
        return index == 0 && running
                ? Math.max(0, Math.ceil(minRunMinutes + pastStarts.get(pastStarts.size() - 1)))
                : minRunMinutes;
    }

    private int firstExtraStart(List<Run> runs) {
        List<Double> starts = new ArrayList<>(pastStarts);
        for (int i = running ? 1 : 0; i < runs.size(); i++) {
            if (runs.get(i).start < nextStart(starts)) {
                return i;
            }
            starts.add(runs.get(i).start);
        }
        return -1;
    }

    private static void joinOverlaps(List<Run> runs) {
        for (int i = 1; i < runs.size(); ) {
            if (runs.get(i).start <= runs.get(i - 1).end) {
                join(runs, i);
            } else {
                i++;
            }
        }
    }

    private static void join(List<Run> runs, int later) {
        Run before = runs.get(later - 1);
        runs.set(
                later - 1, new Run(before.start, before.end + runs.remove(later).length()));
    }
}
