package io.headgate.app.flows;

import static io.headgate.solvers.numerics.internal.LinearProgram.FREE;

import io.headgate.app.flows.Timeline.Piece;
import io.headgate.solvers.numerics.internal.LinearProgram;
import io.headgate.solvers.numerics.internal.LinearProgram.Row;
import io.headgate.solvers.numerics.internal.LinearProgram.Variable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Links whose power is limited together, by a cap or by the peaks that are chosen for their meter.
 *
 * <p>An on-or-off pump draws its whole power while it runs. Pumps that do not fit under the limit together must
 * therefore share the time, which rows on their duties say. Every row can be broken at the price of a rule.
 */
final class Circuit {
    /** In kW. */
    static final double ROUNDING = 1e-6;

    /** Bounds the sums of a circuit of many pumps, by taking those that are close as one. */
    private static final int MOST_SUMS = 64;

    /** The links' power less a variable is no more than some kW. */
    private record Ceiling(Variable above, double kilowatts) {}

    /** No more than so many of some pumps run at once. */
    private record Crowd(List<LinkFlows> pumps, int most) {}

    /** From the least power to the greatest. */
    final List<LinkFlows> pumps;

    /** What sets of pumps draw, in order. */
    final double[] sums;

    private final List<LinkFlows> links;
    private final List<LinkFlows> steady;
    private final WaterProgram water;
    private final LinearProgram program;
    private final List<Moment> moments;

    /** The circuit in one piece of the timeline. */
    private final class Moment {
        final double least;
        final List<Ceiling> ceilings = new ArrayList<>();
        final Map<Crowd, Row> crowds = new LinkedHashMap<>();
        final Map<Ceiling, Row> beside = new HashMap<>();

        @Nullable
        Variable excess;

        @Nullable
        Row power;

        double room = FREE;

        Moment(Piece piece) {
            least = steady.stream()
                    .mapToDouble(link -> link.link.kwhPerM3() * link.leastFlow(piece))
                    .sum();
        }
    }

    Circuit(WaterProgram water, List<LinkFlows> links) {
        this.water = water;
        this.links = links;
        program = water.program;
        pumps = links.stream()
                .filter(link -> link.pump.isPresent())
                .sorted(Comparator.comparingDouble(LinkFlows::kilowatts))
                .toList();
        steady = links.stream().filter(link -> link.pump.isEmpty()).toList();
        moments = water.time.all.stream().map(Moment::new).toList();
        double close = pumps.stream().mapToDouble(LinkFlows::kilowatts).sum() / MOST_SUMS;
        TreeSet<Double> found = new TreeSet<>(Set.of(0.0));
        for (LinkFlows pump : pumps) {
            List.copyOf(found).forEach(sum -> found.add(sum + pump.kilowatts()));
            if (found.size() > MOST_SUMS) {
                Map<Long, Double> greatest = new TreeMap<>();
                found.forEach(sum -> greatest.put((long) Math.ceil(sum / close), sum));
                found.retainAll(greatest.values());
            }
        }
        sums = found.stream().mapToDouble(sum -> sum).toArray();
    }

    /** The power that the links with a steady flow cannot go below. */
    double leastKilowatts(Piece piece) {
        return moments.get(piece.index()).least;
    }

    /** Adds a multiple of the links' mean power. */
    Row addPower(Row row, double share, Piece piece) {
        links.forEach(link -> row.plus(share * link.link.kwhPerM3(), link.driven(piece)));
        return row;
    }

    /** At no moment of a piece do the links draw more than these kW and this variable. */
    void keepUnder(Piece piece, Variable above, double kilowatts) {
        excess(piece);
        moments.get(piece.index()).ceilings.add(new Ceiling(above, kilowatts));
        program.limit(addPower(program.row(), 1, piece).plus(-1, above), -FREE, kilowatts);
    }

    /** The kW by which a piece breaks its limits. */
    Variable excess(Piece piece) {
        Moment moment = moments.get(piece.index());
        if (moment.excess == null) {
            DoubleSummaryStatistics energy =
                    links.stream().mapToDouble(link -> link.link.kwhPerM3()).summaryStatistics();
            moment.excess = program.variable(
                    0, FREE, piece.hours() * water.penalties.rule / Math.max(energy.getMin(), energy.getMax() / 10));
        }
        return moment.excess;
    }

    /** The kW that the pumps may draw at any moment of a piece, which has no limit if the last solution has to break it. */
    double room(Piece piece) {
        Moment moment = moments.get(piece.index());
        return moment.excess != null && moment.excess.value() > ROUNDING ? FREE : moment.room;
    }

    /** Leaves the links this much power in a piece. */
    void admit(Piece piece, double kilowatts) {
        Moment moment = moments.get(piece.index());
        double before = moment.room;
        double room = Math.max(0, kilowatts - moment.least) + ROUNDING;
        if (room == before || pumps.isEmpty()) {
            return;
        }
        moment.room = room;
        program.onUndo(() -> moment.room = before);
        List<Crowd> crowds = crowds(room);
        for (Crowd crowd : crowds) {
            moment.crowds.computeIfAbsent(crowd, any -> {
                Row row = program.row().plus(-1 / crowd.pumps.get(0).kilowatts(), excess(piece));
                crowd.pumps.forEach(pump -> row.plus(1 / pump.link.maxFlow(), pump.driven(piece)));
                return row;
            });
        }
        moment.crowds.forEach((crowd, row) -> program.limit(row, -FREE, crowds.contains(crowd) ? crowd.most : FREE));
        // For up to three pumps, the crowds say all.
        if (pumps.size() > 3) {
            if (moment.power == null) {
                Row row = program.row().plus(-1, excess(piece));
                pumps.forEach(pump -> row.plus(pump.link.kwhPerM3(), pump.driven(piece)));
                moment.power = row;
            }
            double most = DoubleStream.of(sums).filter(sum -> sum <= room).max().orElse(0);
            program.limit(moment.power, -FREE, most < sums[sums.length - 1] ? most : FREE);
        }
    }

    /** Those that are too large alone, those of which no two fit, and how many of the larger ones do. */
    private List<Crowd> crowds(double room) {
        List<Crowd> crowds = new ArrayList<>();
        List<LinkFlows> fit =
                pumps.stream().filter(pump -> pump.kilowatts() <= room).toList();
        if (fit.size() < pumps.size()) {
            crowds.add(new Crowd(pumps.subList(fit.size(), pumps.size()), 0));
        }
        int lastCount = Integer.MAX_VALUE;
        for (int first = 0; first < fit.size() - 1 && lastCount > 1; first++) {
            List<LinkFlows> larger = fit.subList(first, fit.size());
            int count = 0;
            for (double sum = 0;
                    count < larger.size() && sum + larger.get(count).kilowatts() <= room;
                    count++) {
                sum += larger.get(count).kilowatts();
            }
            if (count < Math.min(lastCount, larger.size())) {
                crowds.add(new Crowd(larger, count));
            }
            lastCount = count;
            LinkFlows least = fit.get(first);
            List<LinkFlows> rivals = larger.stream()
                    .filter(pump -> pump.equals(least) || pump.kilowatts() + least.kilowatts() > room)
                    .toList();
            if (count > 1 && rivals.size() > 1) {
                crowds.add(new Crowd(rivals, 1));
            }
        }
        return crowds;
    }

    /** The pumps draw this much at some moment of a piece, and the links with a steady flow have what is left. */
    void draw(Piece piece, double kilowatts) {
        Moment moment = moments.get(piece.index());
        for (Ceiling ceiling : moment.ceilings) {
            if (!steady.isEmpty() || kilowatts > moment.room) {
                Row row = moment.beside.computeIfAbsent(ceiling, any -> {
                    Row power = program.row().plus(-1, ceiling.above);
                    steady.forEach(link -> power.plus(link.link.kwhPerM3(), link.driven(piece)));
                    return power;
                });
                program.limit(row, -FREE, Math.min(row.upper(), ceiling.kilowatts - kilowatts));
            }
        }
    }
}
