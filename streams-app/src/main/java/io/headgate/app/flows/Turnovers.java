package io.headgate.app.flows;

import static io.headgate.solvers.numerics.internal.LinearProgram.FREE;
import static java.util.Objects.requireNonNull;

import io.headgate.app.flows.Timeline.Piece;
import io.headgate.app.terms.PlanRules;
import io.headgate.app.terms.Span;
import io.headgate.solvers.numerics.internal.LinearProgram;
import io.headgate.solvers.numerics.internal.LinearProgram.Row;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Chooses when each tank is to be at its highest and at its lowest. With those times, a turnover is a linear row. */
final class Turnovers {
    /** A plan aims at this many times the turnover, since demand never is just as forecast. */
    private static final double AIM = 1.05;

    /** In the place of a piece's index: the extreme that the tank has reached already. */
    private static final int SO_FAR = -2;

    private record Swing(int high, int low) {}

    private final WaterProgram water;
    private final LinearProgram program;
    private final PlanRules.Turnover rule;
    private final TankVolumes tank;
    private final List<Integer> times = new ArrayList<>();
    private final LinearProgram.Variable lack;

    private Turnovers(WaterProgram water, PlanRules.Turnover rule, TankVolumes tank) {
        this.water = water;
        this.rule = rule;
        this.tank = tank;
        program = water.program;
        List<Piece> pieces = water.time.plannedIn(rule.span());
        times.add(pieces.get(0).index() - 1);
        pieces.forEach(piece -> times.add(piece.index()));
        lack = program.variable(0, FREE, water.penalties.turnover(tank.part));
    }

    /** One that has not begun, and that ends after the horizon, is left to later plans. */
    static List<Turnovers> of(WaterProgram water) {
        return water.problem.terms().rules().turnovers().stream()
                .filter(rule -> !water.time.plannedIn(rule.span()).isEmpty()
                        && (rule.span().from() <= 0 || rule.span().to() <= water.time.minutes))
                .flatMap(rule ->
                        Stream.ofNullable(water.tanks.get(rule.tank())).map(tank -> new Turnovers(water, rule, tank)))
                .toList();
    }

    /** Starts from the swing that the last solution has, and tries others until the program has done this much work. */
    void choose(long work) {
        Comparator<Integer> byVolume = Comparator.comparingDouble(tank::after);
        int highest = Collections.max(times, byVolume);
        int lowest = Collections.min(times, byVolume);
        boolean begun = rule.leastSoFar() != null && rule.greatestSoFar() != null;
        Swing best = new Swing(
                begun && volume(SO_FAR, true) >= tank.after(highest) ? SO_FAR : highest,
                begun && volume(SO_FAR, false) <= tank.after(lowest) ? SO_FAR : lowest);
        if (volume(best.high, true) - volume(best.low, false) < needed()) {
            int first = times.get(0);
            int last = times.get(times.size() - 1);
            int middle = times.get(times.size() / 2);
            Set<Swing> swings = new LinkedHashSet<>(List.of(best));
            for (int high : List.of(best.high, highest, last, middle)) {
                for (int low : List.of(best.low, last, lowest, middle)) {
                    swings.add(new Swing(high, low));
                }
            }
            swings.add(new Swing(begun ? SO_FAR : first, last));
            swings.add(new Swing(last, begun ? SO_FAR : first));
            double least = FREE;
            for (Swing swing : swings) {
                if ((swing.high != swing.low || swing.high == SO_FAR) && (least == FREE || program.work() < work)) {
                    Runnable back = program.checkpoint();
                    require(swing);
                    double cost = program.solve();
                    back.run();
                    best = cost < least ? swing : best;
                    least = Math.min(least, cost);
                }
            }
        }
        require(best);
    }

    /** A horizon that ends first must bring its share of the turnover. */
    private double needed() {
        Span span = rule.span();
        return AIM
                * rule.cubicMetres()
                * Math.min(1, (water.time.minutes - (double) span.from()) / (span.to() - (double) span.from()));
    }

    private double volume(int time, boolean high) {
        return time == SO_FAR ? requireNonNull(high ? rule.greatestSoFar() : rule.leastSoFar()) : tank.after(time);
    }

    private void require(Swing swing) {
        Row row = program.row().plus(1, lack);
        double known = (swing.high == SO_FAR ? volume(SO_FAR, true) : tank.addTo(row, 1, swing.high))
                + (swing.low == SO_FAR ? -volume(SO_FAR, false) : tank.addTo(row, -1, swing.low));
        program.limit(row, needed() - known, FREE);
    }
}
