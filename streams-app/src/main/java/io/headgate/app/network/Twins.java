package io.headgate.app.network;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.measure.Storage;
import io.headgate.app.stored.Move;
import io.headgate.app.stored.NetworkEstimate;
import io.headgate.app.stored.TankEstimate;
import io.headgate.app.stored.TwinState;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Simulates copies of a running plant, with the code of the backtest, through the step that has just ended. */
interface Twins {
    /** A copy's step, and where that leaves it. */
    record Step(Operation operation, TwinState state) {}

    /** What the real plant's pumps and links did. Its water is not accounted for. Whatever is not known is NaN. */
    Operation real();

    /** The real plant's step, with its water charged against the demand that a copy had. */
    Operation realBeside(Operation simulated);

    /** Why no copy can be run while the site waits, if none can. */
    Optional<String> obstacle();

    /** A copy of the plant as it stands now, if every tank is known. */
    Optional<TwinState> copy();

    /** Whether a copy is still one of this plant, after edits of the site file. */
    boolean fits(TwinState state);

    /** Runs a copy under the baseline's control. It is empty if the demand is not known. */
    Optional<Step> baseline(TwinState state);

    /** Runs a copy on these set-points. It is empty if the demand is not known. */
    Optional<Step> following(TwinState state, Map<String, List<Move>> moves);

    /** What a tank held at the time of an estimate, or NaN if that was not known. */
    static double knownVolume(SiteContext context, NetworkEstimate estimate, String tank) {
        return Optional.ofNullable(estimate.getTanks().get(tank))
                .filter(known -> Storage.isKnown(context.at(estimate.getTime()), known))
                .map(TankEstimate::getVolume)
                .orElse(Double.NaN);
    }
}
