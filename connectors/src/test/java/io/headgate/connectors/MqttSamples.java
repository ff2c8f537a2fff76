package io.headgate.connectors;

import io.headgate.connectors.PlantLink.Sample;
import io.headgate.schemas.Quality;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Reads a link as a site does: a sample that is not after its tag's latest good one is ignored. */
final class MqttSamples {
    final List<Sample> taken = new ArrayList<>();
    final List<Sample> ignored = new ArrayList<>();

    private final PlantLink link;
    private final Map<String, Instant> latest = new HashMap<>();
    private int searched;

    MqttSamples(PlantLink link) {
        this.link = link;
    }

    /** Each line is "key=value". Tags get a unit and a range, and values are repeated ten times a second. */
    static PlantSettings settings(Protocol protocol, int port, String... lines) {
        Map<String, String> given = new HashMap<>(Map.of(
                "site", "town", "url", "mqtt://127.0.0.1:" + port, "username", "headgate", "interval.ms", "100"));
        for (String line : lines) {
            String[] parts = line.split("=", 2);
            given.put(parts[0], parts[1]);
            if (parts[0].matches("tag\\..*\\.address")) {
                given.put(parts[0].replace("address", "unit"), "m");
                if (List.of(lines).stream().anyMatch(other -> other.startsWith("heartbeat.address"))) {
                    given.put(parts[0].replace("address", "min"), "0");
                    given.put(parts[0].replace("address", "max"), "200");
                }
            }
        }
        boolean sink = given.containsKey("heartbeat.address");
        if (sink) {
            given.put("kafka.bootstrap.servers", "127.0.0.1:1");
            given.put("consumer.override.isolation.level", "read_committed");
        }
        return new PlantSettings(PlantSettings.forTask(given, protocol), sink);
    }

    private void read() throws IOException {
        for (Sample sample : link.read()) {
            boolean isNew = sample.time().toEpochMilli()
                    > latest.getOrDefault(sample.tag().name(), Instant.EPOCH).toEpochMilli();
            (isNew ? taken : ignored).add(sample);
            if (isNew && sample.quality() == Quality.GOOD) {
                latest.put(sample.tag().name(), sample.time());
            }
        }
    }

    /** The next such sample after the one that was last returned. */
    Sample next(Predicate<Sample> wanted) throws Exception {
        try {
            Mosquitto.eventually(() -> {
                read();
                while (searched < taken.size()) {
                    if (wanted.test(taken.get(searched++))) {
                        return true;
                    }
                }
                return false;
            });
        } catch (AssertionError e) {
            throw new AssertionError("It ended with " + taken.subList(Math.max(0, searched - 3), searched), e);
        }
        return taken.get(searched - 1);
    }

    Sample nextGood(double value) throws Exception {
        return next(sample -> sample.quality() == Quality.GOOD && sample.value() == value);
    }

    Sample nextFault(String words) throws Exception {
        return next(
                sample -> sample.quality() != Quality.GOOD && sample.problem().contains(words));
    }

    /** What follows the sample that was last returned, in the time of five repeats. */
    List<Sample> following() throws Exception {
        for (int i = 0; i < 10; i++) {
            Thread.sleep(50);
            read();
        }
        List<Sample> more = List.copyOf(taken.subList(searched, taken.size()));
        searched = taken.size();
        return more;
    }
}
