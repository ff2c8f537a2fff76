package io.headgate.app.backtest;

import io.headgate.app.recording.Scratch;
import io.headgate.app.recording.Series;
import io.headgate.app.site.plant.ScoredStep;
import java.time.Instant;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** The score of each of one controller's steps, in temporary files. It is written, finished and then read. */
final class StepLog {
    /**
     * The sums over some steps.
     *
     * @param turnover the sum of the steps' costs without their signs
     * @param charge for water taken from storage, where the plant prices that itself
     * @param taken the water taken from storage, where it does not
     * @param throughput the water that the cost was for, which puts a price on what was taken
     */
    record Sums(
            long steps,
            double cost,
            double turnover,
            double risk,
            double charge,
            double taken,
            double throughput,
            ScoredStep.Bill bill) {
        static final Sums NONE = new Sums(0, 0, 0, 0, 0, 0, 0, ScoredStep.Bill.NONE);

        Sums plus(Sums other) {
            return new Sums(
                    steps + other.steps,
                    cost + other.cost,
                    turnover + other.turnover,
                    risk + other.risk,
                    charge + other.charge,
                    taken + other.taken,
                    throughput + other.throughput,
                    bill.plus(other.bill));
        }

        /** The sums of one cycle, in which a site may have reported more than once. */
        Sums asOneStep() {
            return new Sums(1, cost, turnover, risk, charge, taken, throughput, bill);
        }

        double correctedCost(double pricePerUnit) {
            return cost + charge + taken * pricePerUnit;
        }
    }

    private static final List<ToDoubleFunction<Sums>> COLUMNS = List.of(
            Sums::cost,
            Sums::risk,
            Sums::charge,
            Sums::taken,
            Sums::throughput,
            sums -> sums.bill.energy(),
            sums -> sums.bill.demand(),
            sums -> sums.bill.fixed(),
            sums -> sums.bill.peakKilowatts(),
            sums -> sums.bill.overhead());

    private final List<Series.Writer> writers;
    private List<Series> columns = List.of();

    StepLog(Scratch scratch) {
        writers = COLUMNS.stream().map(column -> scratch.series()).toList();
    }

    void add(Instant end, Sums step) {
        for (int column = 0; column < COLUMNS.size(); column++) {
            writers.get(column).add(end, COLUMNS.get(column).applyAsDouble(step));
        }
    }

    void finish() {
        columns = writers.stream().map(Series.Writer::finish).toList();
    }

    /** The sums of the steps that end after one time and by another. */
    Sums between(Instant from, Instant to) {
        Sums sums = Sums.NONE;
        for (int at = columns.get(0).upTo(from); at < columns.get(0).upTo(to); at++) {
            int step = at;
            double[] row =
                    columns.stream().mapToDouble(column -> column.value(step)).toArray();
            sums = sums.plus(new Sums(
                    1,
                    row[0],
                    Math.abs(row[0]),
                    row[1],
                    row[2],
                    row[3],
                    row[4],
                    new ScoredStep.Bill(row[5], row[6], row[7], row[8], row[9])));
        }
        return sums;
    }
}
