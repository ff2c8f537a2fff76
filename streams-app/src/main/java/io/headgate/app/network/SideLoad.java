package io.headgate.app.network;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.Node;
import io.headgate.app.signal.Sort;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SensorReader;
import io.headgate.app.tariff.Load;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** A load or a solar array behind a meter that the site does not steer. It is given as a profile in kW, or by a tag. */
record SideLoad(Optional<Profile> profile, Optional<Sensor> sensor) {
    static final SideLoad NONE = new SideLoad(Optional.empty(), Optional.empty());

    /** In kW. */
    private static final double LARGEST = 1e7;

    static SideLoad read(Node node, ZoneId zone, SensorReader sensors) {
        if (node.isScalar() || node.isList()) {
            return new SideLoad(Optional.of(profile(node, zone)), Optional.empty());
        }
        Node tag = node.allow("tag", "usual", "signal", "rollOver", "validMax").get("tag");
        return new SideLoad(
                node.find("usual").map(usual -> profile(usual, zone)), Optional.of(sensor(node, tag, sensors)));
    }

    /** With an entry's {@code signal}, {@code rollOver} and {@code validMax} in kW. A power that is fed back is negative. */
    static Sensor sensor(Node entry, Node tag, SensorReader sensors) {
        double most = entry.number("validMax", LARGEST, 0, LARGEST) / 1_000;
        return new Sensor(
                sensors.claim(tag, tag.id()),
                Dimension.POWER::convert,
                "a power, such as kW",
                -most,
                most,
                false,
                List.of(),
                new Sensor.Metering(
                        entry.id("id", tag.id()),
                        entry.find("signal").map(sort -> sort.choice(Sort.byKeyword())),
                        entry.number("rollOver", Double.NaN, 1, 1e20),
                        Double.NaN));
    }

    private static Profile profile(Node node, ZoneId zone) {
        double[] kilowatts = (node.isList() ? node.items() : List.of(node))
                .stream().mapToDouble(value -> value.number(0, LARGEST)).toArray();
        return node.isList() ? Profile.read(node, zone) : new Profile(kilowatts, zone);
    }

    boolean isAbsent() {
        return equals(NONE);
    }

    /** Hour by hour as the file gives it. It is NaN if there is only a tag. */
    Load stated(Instant from, Instant to) {
        if (profile.isEmpty()) {
            return Load.steady(from, to, isAbsent() ? 0 : Double.NaN);
        }
        NavigableMap<Instant, Double> steps = new TreeMap<>();
        Instant first =
                from.atZone(profile.get().zone()).truncatedTo(ChronoUnit.HOURS).toInstant();
        Stream.iterate(first, to::isAfter, hour -> hour.plus(1, ChronoUnit.HOURS))
                .forEach(hour -> steps.put(hour, profile.get().mean(hour, hour)));
        return Load.of(steps, from, to);
    }

    /** By its tag's mean in MW, or where that is NaN as the file gives it. */
    Load over(Instant from, Instant to, ToDoubleFunction<Sensor> megawatts) {
        return sensor.map(tag -> 1_000 * megawatts.applyAsDouble(tag))
                .filter(Double::isFinite)
                .map(kilowatts -> Load.steady(from, to, kilowatts))
                .orElseGet(() -> stated(from, to));
    }
}
