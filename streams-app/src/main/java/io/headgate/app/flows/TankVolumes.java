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
 * chosen, the planned pieces may therefore use the top of the reserve, which the later days may not.
 */
final class TankVolumes {
    /** Water in store earns this share of its worth a day. Among equal prices, pumping then comes first and risk last. */
    private static final double DAILY_REWARD = 0.002;

    /** The share of a reserve that is not worth a broken rule, nor a new peak if it is needed only once. */
    private static final double TOP_OF_RESERVE = 0.1;

    /** Under settled peaks, water that is in store a day after the horizon earns this share of its mean cost, against surprises. */
    private static final double THRIFT = 0.3;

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
            double cushion = cushions[Math.min(cushions.length - 1, piece.step())];
            volumes.add(
                    piece.later()
                            ? laterVolume(water.penalties, cushion)
                            : volume(water.penalties, piece, cushion, time.hasLater() ? lot : 0));
        }
        price(false);
    }

    private Volume volume(Penalties penalties, Piece piece, double cushion, double lot) {
        double reserve = Math.max(tank.minVolume(), tank.safetyVolume());
        double safe = Math.min(tank.maxVolume(), reserve + cushion);
        double level = Math.min(tank.maxVolume(), Math.max(safe, reserve + lot));
        boolean once = time.hasLater();
        double top = once || penalties.limited
                ? Math.min(reserve - tank.minVolume(), TOP_OF_RESERVE * Math.abs(reserve))
                : 0;
        // What a plan counts on far ahead is no longer there for a surprise.
        double near = once ? top * (time.minutes - piece.from()) / time.minutes : 0;
        double safety = part.network().weights().safety();
        List<Band> bands = new ArrayList<>();
        band(bands, FREE, 1, penalties.limits, penalties.limits);
        band(bands, tank.maxVolume() - level, 1, 0, 0);
        band(bands, level - safe, -1, 0, penalties.cushion(part));
        band(bands, safe - reserve, -1, penalties.risk(part), penalties.risk(part));
        band(bands, near, -1, 0, Math.max(safety, penalties.risk(part)));
        band(bands, top - near, -1, penalties.reserve(part), penalties.reserve(part));
        band(bands, reserve - top - tank.minVolume(), -1, penalties.deepInReserve(part), penalties.deepInReserve(part));
        band(bands, FREE, -1, penalties.limits, penalties.limits);
        return new Volume(level, bands);
    }

    /** The later days share the weight of one horizon. */
    private Volume laterVolume(Penalties penalties, double cushion) {
        double reserve = Math.max(tank.minVolume(), tank.safetyVolume());
        double level = Math.min(tank.maxVolume(), reserve + cushion);
        double share = Math.min(1, (double) time.minutes / time.laterMinutes());
        double outside = share * penalties.laterLimits();
        double lack = share * penalties.reserve(part);
        double thin = Math.min(lack, penalties.risk(part));
        List<Band> bands = new ArrayList<>();
        band(bands, FREE, 1, outside, outside);
        band(bands, tank.maxVolume() - level, 1, 0, 0);
        band(bands, level - reserve, -1, thin, thin);
        band(bands, reserve - tank.minVolume(), -1, lack, lack);
        band(bands, FREE, -1, outside, outside);
        return new Volume(level, bands);
    }

    private void band(List<Band> bands, double size, int sign, double choosing, double settled) {
        if (size > 0) {
            bands.add(new Band(program.variable(0, size, 0), sign, choosing, settled));
        }
    }

    /** Sets the prices for choosing the peaks, or for planning under those that are settled. */
    void price(boolean settled) {
        int dayAfter = time.minutes + Math.min(Timeline.DAY_MINUTES, time.laterMinutes());
        for (Piece piece : time.all) {
            double steps = piece.minutes() / part.network().stepMinutes();
            double reward = DAILY_REWARD * worth.mean * piece.minutes() / Timeline.DAY_MINUTES;
            if (piece.later() && piece.index() == time.all.size() - 1) {
                reward += worth.least;
            }
            if (settled && piece.from() < dayAfter && piece.to() >= dayAfter) {
                reward += THRIFT * worth.mean;
            }
            for (Band band : volumes.get(piece.index()).bands) {
                program.cost(band.size, steps * (settled ? band.settled : band.choosing) - band.sign * reward);
            }
        }
    }

    /** Adds what the tank gives up in a piece. Returns the part of that which is constant. */
    double addLoss(Row row, Piece piece) {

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
