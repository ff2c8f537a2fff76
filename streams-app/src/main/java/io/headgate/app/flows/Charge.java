package io.headgate.app.flows;

import static io.headgate.solvers.numerics.internal.LinearProgram.FREE;

import io.headgate.app.flows.Timeline.Piece;
import io.headgate.app.terms.MeterOutlook;
import io.headgate.app.terms.Span;
import io.headgate.solvers.numerics.internal.LinearProgram.Row;
import io.headgate.solvers.numerics.internal.LinearProgram.Variable;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A demand charge in the program: its peak, and the levels of it at which more pumps can run together. */
final class Charge {
    /** The other load varies, so each set of pumps has a level at this many of its quantiles. Few would miss a night's load. */
    private static final int QUANTILES = 12;

    private static final double SETTLED_FACTOR = 4;

    final Circuit circuit;

    /** In kW. */
    final Variable peak;

    /** For each kW, weighted, over the whole timeline. */
    final double price;

    /** In order. The first is what is paid for or cannot be avoided. It is the only one if mean powers make the peak. */
    final double[] levels;

    /** By piece: the other load less the solar power. */
    private final double[] other;

    private final MeterOutlook.Peak given;
    private final WaterProgram water;

    /** The pieces in which the power at every moment counts. */
    private final Set<Piece> watched = new LinkedHashSet<>();

    Charge(WaterProgram water, Circuit circuit, MeterOutlook meter, MeterOutlook.Peak given) {
        this.water = water;
        this.circuit = circuit;
        other = water.time.all.stream()
                .mapToDouble(piece -> water.time.mean(piece, meter.otherKilowatts()::get))
                .toArray();
        this.given = given;
        price = water.problem.economic() * given.pricePerKilowatt();
        peak = water.program.variable(given.paidKilowatts(), FREE, price);
        List<Span> hours = Span.joined(given.windows());
        if (plannedShare() == 0 || isAveraged()) {
            averages();
            water.time.all.stream()
                    .filter(piece -> piece.later() && hours.stream().anyMatch(piece::isIn))
                    .forEach(piece -> water.program.limit(
                            circuit.addPower(water.program.row(), 1, piece).plus(-1, peak), -FREE, -other(piece)));
        } else {
            water.time.all.stream()
                    .filter(piece -> hours.stream().anyMatch(piece::isIn))
                    .forEach(watched::add);
            watched.forEach(piece -> circuit.keepUnder(piece, peak, -other(piece)));
        }
        levels = findLevels();
    }

    /**
     * A run that fills a window sets the peak with its whole power. Shorter runs lower it only if each pump can make
     * one in every window.
     */
    private boolean isAveraged() {
        int longest = given.windows().stream()
                .mapToInt(window -> window.minutesWithin(0, water.time.minutes))
                .max()
                .orElse(0);
        long inADay = given.windows().stream()
                .filter(window ->
                        window.from() >= 0 && window.from() < Math.min(water.time.minutes, Timeline.DAY_MINUTES))
                .count();
        return circuit.pumps.stream()
                .map(link -> link.pump.orElseThrow())
                .allMatch(pump -> longest >= water.problem.stepMinutes()
                        && longest > pump.minRunMinutes()
                        && inADay < pump.maxStartsPerDay());
    }

    /** The share of its hours that are within the horizon. With none, its mean power is near enough, and spares a search. */
    private double plannedShare() {
        return minutesUntil(water.time.minutes)
                / Math.max(1, minutesUntil(water.time.minutes + water.time.laterMinutes()));
    }

    private double minutesUntil(int end) {
        return given.windows().stream()
                .mapToDouble(window -> window.minutesWithin(0, end))
                .sum();
    }

    /** A row for each window of the horizon, where those that lie within one piece are the same. */
    private void averages() {
        Set<Map<Piece, Double>> seen = new HashSet<>();
        for (Span window : given.windows()) {
            List<Piece> pieces = water.time.plannedIn(window);
            // What the horizon sees of its last window stands for all of it.
            double known = pieces.stream()
                    .mapToInt(piece -> window.minutesWithin(piece.from(), piece.to()))
                    .sum();
            boolean begun = window.from() < 0;
            double minutes = begun ? known - window.from() : known;
            Map<Piece, Double> shares = new LinkedHashMap<>();
            pieces.forEach(piece -> shares.put(piece, window.minutesWithin(piece.from(), piece.to()) / minutes));
            if (!pieces.isEmpty() && seen.add(shares)) {
                Row mean = water.program.row().plus(-1, peak);
                double others = begun ? 60 * given.drawnKwh() / minutes : 0;
                for (Map.Entry<Piece, Double> share : shares.entrySet()) {
                    circuit.addPower(mean, share.getValue(), share.getKey());
                    others += share.getValue() * other(share.getKey());
                }
                water.program.limit(mean, -FREE, -others);
            }
        }
    }

    private double other(Piece piece) {
        return other[piece.index()];
    }

    private double[] findLevels() {
        double[] bases = watched.stream()
                .mapToDouble(piece -> other(piece) + circuit.leastKilowatts(piece))
                .sorted()
                .toArray();
        double floor = Math.max(given.paidKilowatts(), bases.length == 0 ? -FREE : bases[bases.length - 1]);
        DoubleStream above = IntStream.range(0, bases.length == 0 ? 0 : QUANTILES)
                .mapToDouble(quantile -> bases[quantile * (bases.length - 1) / (QUANTILES - 1)])
                .flatMap(base -> DoubleStream.of(circuit.sums).map(sum -> base + sum))
                .filter(level -> level > floor + Circuit.ROUNDING);
        return DoubleStream.concat(DoubleStream.of(floor), above)
                .sorted()
                .distinct()
                .toArray();
    }

    /** The kW that a level leaves the links in a piece. */
    double room(int level, Piece piece) {
        return watched.contains(piece) ? levels[level] - other(piece) : FREE;
    }

    /** The first level that has room for the last solution, if the pumps that it uses take turns or else run together. */
    int levelOfSolution(boolean together) {
        double needed = peak.value();
        for (Piece piece : watched) {
            DoubleStream used = circuit.pumps.stream()
                    .filter(pump -> pump.driven(piece).value() > Circuit.ROUNDING)
                    .mapToDouble(LinkFlows::kilowatts);
            needed = Math.max(
                    needed,
                    other(piece)
                            + circuit.leastKilowatts(piece)
                            + (together ? used.sum() : used.max().orElse(0)));
        }
        int level = 0;
        while (level < levels.length - 1 && levels[level] < needed - Circuit.ROUNDING) {
            level++;
        }
        return level;
    }

    /** Takes the last solution's peak as bought. More then costs about what a whole period would be charged for it. */
    void settle() {
        water.program.limit(peak, peak.value(), FREE);
        water.program.cost(peak, SETTLED_FACTOR * price);
    }

    /** What the last solution adds to the bill, as far as one plan is charged for it. */
    double added() {
        return price * plannedShare() * (peak.value() - given.paidKilowatts());
    }
}
