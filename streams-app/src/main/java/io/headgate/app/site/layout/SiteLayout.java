package io.headgate.app.site.layout;

import io.headgate.app.input.Attachment;
import io.headgate.app.input.Dimension;
import io.headgate.app.input.Units;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What a site file says that the site has: its instruments, actuators, demands and tariffs. It is immutable. */
public interface SiteLayout {
    SiteSettings settings();

    List<Sensor> sensors();

    /** The plant's sensors, and those of the weather, which only the forecaster heeds. */
    default List<Sensor> allSensors() {
        return Stream.concat(sensors().stream(), settings().weather().sensors().stream())
                .toList();
    }

    List<Actuator> actuators();

    /** The ids for which it takes demand forecasts. */
    default List<String> demands() {
        return List.of();
    }

    /** The units in which a demand's forecasts are kept. */
    default Units unitsOf(String demand) {
        return Dimension.FLOW;
    }

    /** By demand: the sensor, among the site's, that meters it. The built-in forecaster learns from these. */
    default Map<String, Sensor> meters() {
        return Map.of();
    }

    /** By the tag of a run status: the flow meter that it stands in for, as long as that has no readings of its own. */
    default Map<String, Sensor> runStatuses() {
        return Map.of();
    }

    /** The tags whose course within a cycle it needs, and not only their means. */
    default Set<String> tracedTags() {
        return Set.of();
    }

    /** A demand's mean by the site file, for where there is no forecast, or NaN. */
    default double profile(String demand, Instant from, Instant to) {
        return Double.NaN;
    }

    /** How many cycles ahead its plans need forecasts. */
    default int horizonSteps() {
        return 1;
    }

    /** The tariffs whose prices it needs. */
    default List<String> tariffs() {
        return List.of();
    }

    /** The files that its site file names. */
    default List<Attachment> attachments() {
        return List.of();
    }

    /** A one-line summary, then anything that is valid but deserves a second look. */
    List<String> describe();
}
