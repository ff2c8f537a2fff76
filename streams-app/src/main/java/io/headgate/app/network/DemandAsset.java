package io.headgate.app.network;

import io.headgate.app.site.layout.Sensor;
import io.headgate.solvers.network.Network;
import java.time.Instant;
import java.util.Optional;

/**
 * A demand of the site file, with the meter that it may have.
 *
 * @param typicalFlow sizes the demand in a simulated plant; NaN if the file gives none
 */
record DemandAsset(Network.Demand demand, Sensor sensor, Optional<Profile> profile, double typicalFlow) {
    String id() {
        return demand.id();
    }

    /** The profile's mean between two times, or NaN if there is no profile. */
    double usual(Instant from, Instant to) {
        return profile.map(flows -> flows.mean(from, to)).orElse(Double.NaN);
    }
}
