package io.headgate.app.network;

import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.Sensor;
import io.headgate.solvers.network.Network;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A pump, a valve or a main of the site file, with its meter and its limits as an actuator.
 *
 * @param onOff empty if its flow can take any value
 * @param feed the other site for which its planned flow is a demand
 */
record LinkAsset(
        Network.Link link,
        Sensor sensor,
        Actuator actuator,
        Contacts contacts,
        Optional<OnOff> onOff,
        Optional<Feed> feed) {
    /** A meter that shows less than this share of its link's rating shows nothing. */
    private static final double TRICKLE = 0.02;

    record OnOff(int minRunMinutes, int maxStartsPerDay, Sensor power) {}

    /** The contacts that read 1 while it runs, has tripped, is in remote and is in local. */
    record Contacts(Optional<Sensor> run, Optional<Sensor> fault, Optional<Sensor> remote, Optional<Sensor> local) {
        Stream<Sensor> all() {
            return Stream.of(run, fault, remote, local).flatMap(Optional::stream);
        }
    }

    record Feed(String site, String demand) {}

    String id() {
        return link.id();
    }

    /** Whether its limits leave it no flow but zero, so that it needs no meter. */
    boolean isShut() {
        return link.minFlow() == 0 && link.maxFlow() == 0;
    }

    boolean showsFlow(double metered) {
        return Math.abs(metered) > TRICKLE * link.maxFlow();
    }
}
