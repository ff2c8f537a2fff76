package io.headgate.app.flows;

import static io.headgate.solvers.internal.LinearProgram.FREE;

import io.headgate.app.flows.Timeline.Piece;
import io.headgate.solvers.internal.LinearProgram;
import io.headgate.solvers.internal.LinearProgram.Row;
import io.headgate.solvers.internal.LinearProgram.Variable;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import java.util.ArrayList;
import java.util.List;

/**
 * A tank in the program. Its volume at the end of each piece is a level that costs nothing, plus and minus the bands
 * above and below it. Each band has its own price, so the penalties need no rows.
 */
final class TankVolumes {
    /** Water in store earns this share of its worth a day. Among equal prices, pumping then comes first and risk last. */
    private static final double DAILY_REWARD = 0.002;

    private record Volume(double level, List<Variable> above, List<Variable> below) {}

    final Network.Tank tank;
    final NetworkProblem part;

    private final double initial;
    private final List<Volume> volumes = new ArrayList<>();

    /** @param worth of a m³ in it */
    TankVolumes(
            LinearProgram program, Timeline time, Penalties penalties, NetworkProblem part, int column, double worth) {
        this.part = part;
        tank = part.network().tanks().get(column);
        initial = part.volumes()[column];
        double[] cushions = Cushions.of(part, tank.id());
        double reserve = Math.max(tank.minVolume(), tank.safetyVolume());
        for (Piece piece : time.all) {
            double steps = piece.minutes() / part.network().stepMinutes();
            double level = Math.min(
                    tank.maxVolume(), reserve + cushions[piece.repeated() ? cushions.length - 1 : piece.step()]);
            boolean last = piece.repeated() && piece.index() == time.all.size() - 1;
            double reward = worth * ((last ? 1 : 0) + DAILY_REWARD * piece.minutes() / Timeline.DAY_MINUTES);
            List<Variable> below = new ArrayList<>();
            if (level > reserve) {
                below.add(program.variable(0, level - reserve, reward + steps * penalties.cushion(part)));
            }
            if (reserve > tank.minVolume()) {
                below.add(program.variable(0, reserve - tank.minVolume(), reward + steps * penalties.reserve(part)));
            }
            below.add(program.variable(0, FREE, reward + steps * penalties.limits));
            List<Variable> above = List.of(
                    program.variable(0, tank.maxVolume() - level, -reward),
                    program.variable(0, FREE, steps * penalties.limits));
            volumes.add(new Volume(level, above, below));
        }
    }

    /** Adds a multiple of the volume after a piece, or now if its index is -1. Returns the part of that which is constant. */
    double addTo(Row row, double coefficient, int piece) {
        if (piece < 0) {
            return coefficient * initial;
        }
        Volume volume = volumes.get(piece);
        volume.above.forEach(band -> row.plus(coefficient, band));
        volume.below.forEach(band -> row.plus(-coefficient, band));
        return coefficient * volume.level;
    }

    /** In the last solution. */
    double after(int piece) {
        if (piece < 0) {
            return initial;
        }
        Volume volume = volumes.get(piece);
        return volume.level
                + volume.above.stream().mapToDouble(Variable::value).sum()
                - volume.below.stream().mapToDouble(Variable::value).sum();
    }

    /** What the case's own weights charge for a piece. */
    double penalty(Piece piece) {
        double volume = after(piece.index());
        Network.Weights weights = part.network().weights();
        double outside = Math.max(0, Math.max(tank.minVolume() - volume, volume - tank.maxVolume()));
        return (weights.safety() * Math.max(0, tank.safetyVolume() - volume) + weights.bounds() * outside)
                * piece.minutes()
                / part.network().stepMinutes();
    }
}
