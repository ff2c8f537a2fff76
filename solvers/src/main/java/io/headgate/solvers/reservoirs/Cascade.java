package io.headgate.solvers.reservoirs;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.Wording;
import io.headgate.solvers.numerics.FlowOrder;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reservoirs and the releases between them. Water is in any one unit of volume, releases in that unit a step, and power in MW. */
public record Cascade(double stepMinutes, List<Reservoir> reservoirs, List<Release> releases) {
    static final int MAX_ASSETS = 200;

    /** The limits may be equal, for a plant that stores nothing. */
    public record Reservoir(String id, double minVolume, double maxVolume) {
        /**
         * Checks one reservoir on its own.
         *
         * @throws InvalidModelException if the limits are out of order or not finite
         */
        public Reservoir {
            if (!(minVolume <= maxVolume && Double.isFinite(maxVolume - minVolume))) {
                throw new InvalidModelException(
                        "minVolume",
                        "reservoir " + quote(id) + " has minVolume " + number(minVolume) + " above maxVolume "
                                + number(maxVolume) + ".",
                        "Lower minVolume, or check their unit.");
            }
        }
    }

    /**
     * Turbines or a spillway. It gives {@code powerLinear × release + powerQuadratic × release²}, at its rated head if it
     * has one.
     *
     * @param to empty if the water leaves the cascade
     * @param max may be infinite
     * @param head empty if its power depends on the release alone
     */
    public record Release(
            String id,
            String from,
            Optional<String> to,
            int delaySteps,
            double min,
            double max,
            double powerLinear,
            double powerQuadratic,
            Optional<Head> head,
            Ramp ramp) {
        /**
         * Checks one release on its own.
         *
         * @throws InvalidModelException if the limits are negative or out of order, the delay is negative, the power
         *     curve is not concave, or it has a head but no power
         */
        public Release {
            if (!(min >= 0 && min <= max && Double.isFinite(min))) {
                throw new InvalidModelException(
                        "min",
                        "release " + quote(id) + " runs from " + number(min) + " to " + number(max) + ".",
                        "Give a min from 0 up to its max.");
            }
            if (!(powerQuadratic <= 0 && Double.isFinite(powerLinear + powerQuadratic)) || delaySteps < 0) {
                throw new InvalidModelException(
                        delaySteps < 0 ? "delaySteps" : "powerQuadratic",
                        "release " + quote(id) + " has a power curve that is not concave, or a negative delay.",
                        "Give a powerQuadratic of 0 or less, and a delay of 0 or more.");
            }
            if (head.isPresent() && powerLinear == 0 && powerQuadratic == 0) {
                throw new InvalidModelException(
                        "tailwaterLevel",
                        "release " + quote(id) + " has a head but no power curve.",
                        "Give it powerLinear, for its rated head, or leave the head out.");
            }
        }

        /** A release whose power does not depend on head, and which may change freely. */
        public Release(
                String id,
                String from,
                Optional<String> to,
                int delaySteps,
                double min,
                double max,
                double powerLinear,
                double powerQuadratic) {
            this(id, from, to, delaySteps, min, max, powerLinear, powerQuadratic, Optional.empty(), Ramp.FREE);
        }

        /** Whether it gives no power. */
        public boolean isSpillway() {
            return powerLinear == 0 && powerQuadratic == 0;
        }

        /** The power in MW while this volume a step is released from a reservoir that holds {@code volume}. */
        public double power(double release, double volume) {
            return power(release)
                    * head.map(present -> present.share(volume).value()).orElse(1.0);
        }

        /** The power in MW while this volume a step is released, at the rated head. */
        public double power(double release) {
            return (powerLinear + powerQuadratic * release) * release;
        }
    }

    /**
     * Copies the lists.
     *
     * @throws InvalidModelException if the step is not positive, there are no assets or too many, an id is repeated or
     *     unknown, the releases form a loop, or a tailwater is not below its reservoir
     */
    public Cascade {
        reservoirs = List.copyOf(reservoirs);
        releases = List.copyOf(releases);
        if (!(stepMinutes > 0)
                || reservoirs.isEmpty()
                || releases.isEmpty()
                || reservoirs.size() + releases.size() > MAX_ASSETS) {
            throw new InvalidModelException(
                    "reservoirs",
                    "the cascade has " + reservoirs.size() + " reservoirs, " + releases.size()
                            + " releases and steps of " + number(stepMinutes) + " minutes.",
                    "Give it a positive step, at least one of each, and at most " + MAX_ASSETS + " in all.");
        }
        List<String> ids = reservoirs.stream().map(Reservoir::id).toList();
        Set<String> taken = new HashSet<>();
        for (int i = 0; i < ids.size() + releases.size(); i++) {
            String id =
                    i < ids.size() ? ids.get(i) : releases.get(i - ids.size()).id();
            if (!taken.add(id)) {
                throw new InvalidModelException(
                        i < ids.size() ? "reservoirs/" + i : "releases/" + (i - ids.size()),
                        "the id " + quote(id) + " is used twice.",
                        "Rename one of the two.");
            }
        }
        for (int i = 0; i < releases.size(); i++) {
            Release release = releases.get(i);
            for (String end : Stream.concat(Stream.of(release.from()), release.to().stream())
                    .toList()) {
                if (!ids.contains(end)) {
                    throw new InvalidModelException(
                            "releases/" + i + (end.equals(release.from()) ? "/from" : "/to"),
                            "release " + quote(release.id()) + " names " + quote(end) + ", which is not a reservoir.",
                            Wording.suggest(end, ids));
                }
            }
            requireHead(release, i, reservoirs.get(ids.indexOf(release.from())));
        }
        upstreamFirst(reservoirs, releases);
    }

    private static void requireHead(Release release, int index, Reservoir reservoir) {
        if (release.head().filter(head -> head.at(reservoir.minVolume()) <= 0).isPresent()) {
            throw new InvalidModelException(
                    "releases/" + index + "/tailwaterLevel",
                    "release " + quote(release.id()) + " has no head when " + quote(reservoir.id())
                            + " is at its minVolume.",
                    "Give tailwaterLevel in m above the same datum as the levelCurve, or raise minVolume.");
        }
    }

    /** The reservoirs' indices, each after all that feed it. */
    static int[] upstreamFirst(List<Reservoir> reservoirs, List<Release> releases) {
        List<String> ids = reservoirs.stream().map(Reservoir::id).toList();
        List<Map.Entry<String, String>> rivers = releases.stream()
                .flatMap(release -> release.to().map(to -> Map.entry(release.from(), to)).stream())
                .toList();
        return FlowOrder.upstreamFirst(ids, rivers, "releases").stream()
                .mapToInt(ids::indexOf)
                .toArray();
    }

    /** A reservoir's place in the list, or -1 if there is none with this id. */
    public int indexOf(String reservoir) {
        return reservoirs.stream().map(Reservoir::id).toList().indexOf(reservoir);
    }
}
