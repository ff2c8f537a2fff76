package io.headgate.app.flows;

import static io.headgate.solvers.numerics.internal.LinearProgram.FREE;

import io.headgate.app.flows.Timeline.Piece;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import io.headgate.solvers.numerics.internal.LinearProgram;
import io.headgate.solvers.numerics.internal.LinearProgram.Row;
import io.headgate.solvers.numerics.internal.LinearProgram.Variable;
import java.util.ArrayList;
import java.util.List;

/**
 * A tank in the program. Its volume at the end of each piece is a level that costs nothing, plus and minus the bands
 * above and below it. Each band has its own price, so the penalties need no rows.
 *
 * <p>A peak is paid for over a whole period, so it should answer to a need that comes back. Until the peaks are
 * chosen, the planned pieces may therefore use the cushion and the top of the reserve, which the repeated day may not.
 */
final class TankVolumes {
    /** Water in store earns this share of its worth a day. Among equal prices, pumping then comes first and risk last. */
    private static final double DAILY_REWARD = 0.002;

    /** The share of a reserve that is not worth a new peak, if it is needed only once. */
    private static final double TOP_OF_RESERVE = 0.1;

    /** The repeated day may end lower than it began, if the tank can bear that for so many more days. */
    private static final double LASTING_DAYS = 2;

    /** Under peaks that are settled, water is stored at up to this many times its mean cost, against days not yet seen. */
    private static final double THRIFT = 1.3;

    /** What a m³ costs on its cheapest way to the tank, at the least prices and at the mean ones. */
    record Worth(double least, double mean) {}

    /**
     * @param sign 1 above the level, and -1 below it
     * @param choosing its penalty while the peaks are chosen, and {@code settled} its penalty after that
     */
    private record Band(Variable size, int sign, double choosing, double settled) {}

    private record Volume(double level, List<Band> bands) {}

    final Network.Tank tank;
    final NetworkProblem part;

    private final LinearProgram program;
    private final Timeline time;
    private final Worth worth;
    private final double initial;
    private final List<Volume> volumes = new ArrayList<>();

    /** By how much the repeated day ends lower than it begins. */
    private final Variable decline;

    /** @param lot the least water that a start of a pump moves, which is a cushion against the rounding of duties */
    TankVolumes(WaterProgram water, NetworkProblem part, int column, Worth worth, double lot) {
        this.part = part;
        this.worth = worth;
        program = water.program;
        time = water.time;
        tank = part.network().tanks().get(column);
        initial = part.volumes()[column];
        double[] cushions = Cushions.of(part, tank.id());
        for (Piece piece : time.all) {
            double cushion = cushions[piece.repeated() ? cushions.length - 1 : piece.step()];
            volumes.add(
                    volume(water.penalties, piece, Math.max(cushion, time.repeats() && !piece.repeated() ? lot : 0)));
        }
        decline = program.variable(0, time.repeats() ? FREE : 0, 0);
        if (time.repeats()) {
            Row gain = program.row().plus(1 + LASTING_DAYS, decline);
            double known = addTo(gain, 1, time.all.size() - 1) + addTo(gain, -1, time.planned.size() - 1);
            program.limit(gain, -known, FREE);
        }
        price(false);
    }

    private Volume volume(Penalties penalties, Piece piece, double cushion) {
        double reserve = Math.max(tank.minVolume(), tank.safetyVolume());
        double level = Math.min(tank.maxVolume(), reserve + cushion);
        boolean once = time.repeats() && !piece.repeated();
        double top = once ? Math.min(reserve - tank.minVolume(), TOP_OF_RESERVE * Math.abs(reserve)) : 0;
        List<Band> bands = new ArrayList<>();
        band(bands, FREE, 1, penalties.limits, penalties.limits);
        band(bands, tank.maxVolume() - level, 1, 0, 0);
        band(bands, level - reserve, -1, once ? 0 : penalties.cushion(part), penalties.cushion(part));
        band(bands, top, -1, 0, part.network().weights().safety());
        band(bands, reserve - top - tank.minVolume(), -1, penalties.reserve(part), penalties.reserve(part));
        band(bands, FREE, -1, penalties.limits, penalties.limits);
        return new Volume(level, bands);
    }

    private void band(List<Band> bands, double size, int sign, double choosing, double settled) {
        if (size > 0) {
            bands.add(new Band(program.variable(0, size, 0), sign, choosing, settled));
        }
    }

    /** Sets the prices for choosing the peaks, or for planning under those that are settled. */
    void price(boolean settled) {
        double left = settled ? THRIFT * worth.mean : worth.least;
        program.cost(decline, -LASTING_DAYS * left);
        for (Piece piece : time.all) {
            double steps = piece.minutes() / part.network().stepMinutes();
            double reward = DAILY_REWARD * worth.mean * piece.minutes() / Timeline.DAY_MINUTES
                    + (piece.repeated() && piece.index() == time.all.size() - 1 ? left : 0);
            for (Band band : volumes.get(piece.index()).bands) {
                program.cost(band.size, steps * (settled ? band.settled : band.choosing) - band.sign * reward);
            }
        }
    }

    /** Adds what the tank gives up in a piece. Returns the part of that which is constant. */
    double addLoss(Row row, Piece piece) {
        if (piece.index() == time.planned.size()) {
            row.plus(-LASTING_DAYS, decline);
        }
        return addTo(row, 1, piece.index() - 1) + addTo(row, -1, piece.index());
    }

    /** Adds a multiple of the volume after a piece, or now if its index is -1. Returns the part of that which is constant. */
    double addTo(Row row, double coefficient, int piece) {
        if (piece < 0) {
            return coefficient * initial;
        }
        Volume volume = volumes.get(piece);
        volume.bands.forEach(band -> row.plus(band.sign * coefficient, band.size));
        return coefficient * volume.level;
    }

    /** In the last solution. */
    double after(int piece) {
        if (piece < 0) {
            return initial;
        }
        Volume volume = volumes.get(piece);
        return volume.level
                + volume.bands.stream()
                        .mapToDouble(band -> band.sign * band.size.value())
                        .sum();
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
