package io.headgate.app.flows;

import io.headgate.app.flows.Timeline.Piece;
import io.headgate.solvers.numerics.internal.LinearProgram;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A tank by the minute, under the runs that are decided. The program knows its volume only at the ends of pieces, and
 * a pump that runs for the first part of one lifts it above both ends. A minimum run can also bring more than was asked.
 */
final class Headroom {
    /** This share of a tank's range is rounding. */
    private static final double SLACK = 0.001;

    private final WaterProgram water;
    private final TankVolumes tank;
    private final double ceiling;
    private final List<PumpRuns> pumps;
    private final List<LinkFlows> links;

    Headroom(WaterProgram water, TankVolumes tank, List<PumpRuns> all) {
        this.water = water;
        this.tank = tank;
        ceiling = tank.tank.maxVolume()
                + (SLACK + water.problem.terms().freeboard()) * (tank.tank.maxVolume() - tank.tank.minVolume());
        pumps = all.stream().filter(pump -> sign(pump.link) != 0).toList();
        links = water.links.values().stream().filter(link -> sign(link) != 0).toList();
    }

    private int sign(LinkFlows link) {
        return link.link.to().equals(tank.tank.id()) ? 1 : link.link.from().equals(tank.tank.id()) ? -1 : 0;
    }

    boolean isFilledBy(PumpRuns pump) {
        return sign(pump.link) > 0;
    }

    /** Whether a pump is filling it beyond its limit at some minute from this one on. */
    boolean spills(int from) {
        double[] volumes = volumes();
        return pumps.stream()
                .filter(this::isFilledBy)
                .flatMap(pump -> pump.runs().stream())
                .anyMatch(run -> IntStream.range(Math.max(from, run.from()), run.to())
                        .anyMatch(minute -> volumes[minute + 1] > ceiling));
    }

    /** The minute until which one more run of a pump may last, if it begins at this one. */
    int reach(PumpRuns pump, int from) {
        double[] volumes = volumes();
        int decided = pumps.stream()
                .filter(this::isFilledBy)
                .mapToInt(PumpRuns::until)
                .max()
                .orElse(0);
        // What it brings must also leave room for the runs that the others have been given.
        double highest = Double.NEGATIVE_INFINITY;
        for (int minute = decided; minute > from; minute--) {
            highest = Math.max(highest, volumes[minute]);
            volumes[minute] = highest;
        }
        int to = from;
        while (to < water.time.minutes
                && volumes[to + 1] + (to + 1 - from) * pump.link.link.maxFlow() / 60 <= ceiling) {
            to++;
        }
        return to < water.time.minutes ? to : Integer.MAX_VALUE;
    }

    /** Before each minute and after the last. A pump has only its decided runs, and other links the last solution's flows. */
    private double[] volumes() {
        double[] volumes = new double[water.time.minutes + 1];
        volumes[0] = tank.after(-1);
        for (Piece piece : water.time.planned) {
            double steady = -water.problem.expectedDraw(tank.part, tank.tank.id(), piece.step());
            for (LinkFlows link : links) {
                steady += link.followsRuns(piece)
                        ? 0
                        : sign(link) * link.flow(piece).value();
            }
            double[] pumped = pumped(piece);
            for (int minute = piece.from(); minute < piece.to(); minute++) {
                volumes[minute + 1] = volumes[minute] + steady / 60 + pumped[minute - piece.from()];
            }
        }
        return volumes;
    }

    /** In m³, by minute of a piece. */
    private double[] pumped(Piece piece) {
        double[] pumped = new double[piece.minutes()];
        for (PumpRuns pump : pumps) {
            for (Run run : pump.link.followsRuns(piece) ? pump.runs() : List.<Run>of()) {
                for (int minute = Math.max(run.from(), piece.from());
                        minute < Math.min(run.to(), piece.to());
                        minute++) {
                    pumped[minute - piece.from()] += sign(pump.link) * run.flow() / 60;
                }
            }
        }
        return pumped;
    }

    /** Keeps later solutions from changing the other links' flows so that the runs of a decided piece would spill. */
    void protect(Piece piece) {
        double[] pumped = pumped(piece);
        double mean = DoubleStream.of(pumped).sum() / pumped.length;
        double bulge = 0;
        for (int minute = 1; minute < pumped.length; minute++) {
            bulge += pumped[minute - 1] - mean;
            if (pumped[minute] < pumped[minute - 1] && bulge > 0 && links.size() > pumps.size()) {
                double share = (double) minute / pumped.length;
                LinearProgram.Row row = water.program
                        .row()
                        .plus(-1, water.program.variable(0, LinearProgram.FREE, water.penalties.limits));
                double known = tank.addTo(row, 1 - share, piece.index() - 1) + tank.addTo(row, share, piece.index());
                water.program.limit(row, -LinearProgram.FREE, ceiling - bulge - known);
            }
        }
    }
}
