package io.headgate.app.recording;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.PriceUnit;
import io.headgate.app.site.Site;
import io.headgate.app.site.layout.Sensor;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;

/** Finds the sensor that each series belongs to, from its name and its unit, and asks where that is in doubt. */
public final class AssetMatcher {
    private final Site site;
    private final Map<String, String> demandsByTag = new HashMap<>();
    private final Map<Sensor, NameParts> ids = new LinkedHashMap<>();
    private final Map<String, List<Candidate>> byName = new HashMap<>();

    /** How well a name fits a sensor, the best first. */
    private enum Fit {
        /** It is the sensor's tag. */
        TAG,
        /** It is the asset's id. */
        ID,
        /** It holds the asset's id, and only words that are understood. */
        SURE,
        /** It holds the asset's id and names the quantity, among other words such as those of a path. */
        LIKELY,
        /** It holds the asset's id, and words that may mean something else. */
        DOUBTFUL
    }

    /** {@code idParts} is how many parts of the name the asset's id explains. */
    private record Candidate(Sensor sensor, Fit fit, int idParts, Set<NameParts.Quantity> named) {}

    /** A channel, the sensor that it belongs to, and how its values give the sensor's. */
    public record Match(Channel channel, Sensor sensor, Sensor.Form form) {
        public boolean isByTag() {
            return channel.name().equals(sensor.tag());
        }

        /** For example: "L_T1" is the level of "tank-T1". */
        public String inWords() {
            String quantity = form == Sensor.Form.STATUS
                    ? "run status"
                    : sensor.measuresRate()
                            ? (sensor.accepts("kW") ? "power" : "flow")
                            : sensor.measuresStorage() ? "level" : "reading";
            return quote(channel.name()) + " is the " + quantity + " of "
                    + quote(sensor.metering().asset());
        }
    }

    /** The matches that are used, and those of series that are not needed beside a better one for the same sensor. */
    public record Matching(List<Match> used, List<Match> spare) {}

    private record Ranked(Match match, Candidate candidate) {}

    public AssetMatcher(Site site) {
        this.site = site;
        site.meters().forEach((demand, meter) -> demandsByTag.put(meter.tag(), demand));
        site.sensors().forEach(sensor -> ids.put(sensor, NameParts.of(assetOf(sensor))));
    }

    private String assetOf(Sensor sensor) {
        return demandsByTag.getOrDefault(sensor.tag(), sensor.metering().asset());
    }

    /** Whether a series of this name could belong to a sensor, whatever its unit and values. */
    public boolean mayMatch(String name) {
        return !candidates(name).isEmpty();
    }

    private List<Candidate> candidates(String name) {
        return byName.computeIfAbsent(name, key -> {
            // Rain is in a unit of length, so it could pass for a level.
            if (site.settings().weather().elementOf(name).isPresent()) {
                return List.of();
            }
            NameParts parts = NameParts.of(name);
            return site.sensors().stream()
                    .flatMap(sensor -> candidate(name, parts, sensor).stream())
                    .toList();
        });
    }

    private Optional<Candidate> candidate(String name, NameParts parts, Sensor sensor) {
        if (name.equals(sensor.tag()) || name.equals(assetOf(sensor))) {
            return Optional.of(new Candidate(sensor, name.equals(sensor.tag()) ? Fit.TAG : Fit.ID, 0, Set.of()));
        }
        NameParts id = requireNonNull(ids.get(sensor));
        Optional<NameParts> besideId = parts.without(id);
        NameParts rest = besideId.or(() -> parts.without(id.key())).orElse(null);
        if (rest == null || !sensor.parts().isEmpty() || rest.namesAnotherSignal()) {
            return Optional.empty();
        }
        Set<NameParts.Quantity> named = rest.quantities();
        boolean isDemand = demandsByTag.containsKey(sensor.tag());
        boolean otherAsset =
                !id.assetWords().isEmpty() && !isDemand && !id.assetWords().containsAll(rest.assetWords());
        // Without the word "demand", the flow of T1 may as well be what fills it. A bare number is part of many names.
        boolean vague = besideId.isEmpty()
                && ((isDemand && !named.contains(NameParts.Quantity.DEMAND))
                        || (id.key().startsWithNumber() && rest.hasUnknownWords()));
        if (otherAsset || vague || !quantitiesOf(sensor, isDemand).containsAll(named)) {
            return Optional.empty();
        }
        Fit fit = !rest.hasUnknownWords() ? Fit.SURE : named.isEmpty() ? Fit.DOUBTFUL : Fit.LIKELY;
        return Optional.of(
                new Candidate(sensor, fit, parts.parts().size() - rest.parts().size(), named));
    }

    private static Set<NameParts.Quantity> quantitiesOf(Sensor sensor, boolean isDemand) {
        if (!sensor.measuresRate()) {
            return sensor.measuresStorage() ? Set.of(NameParts.Quantity.STORAGE) : Set.of();
        }
        NameParts.Quantity rate = sensor.accepts("kW") ? NameParts.Quantity.POWER : NameParts.Quantity.FLOW;
        return Set.of(rate, isDemand ? NameParts.Quantity.DEMAND : NameParts.Quantity.STATUS);
    }

    /**
     * The matches of these channels, in their order. A flow beats a totaliser, and both beat a run status.
     *
     * @param doubts is told of each match that is in doubt, and of each series that is meant for a sensor and has the
     *     wrong unit. If it does not throw, those series are left out.
     */
    public Matching match(Collection<Channel> channels, Consumer<BadInputException> doubts) {
        List<Ranked> ranked = channels.stream()
                .flatMap(channel -> best(channel, doubts).stream())
                .toList();
        Comparator<Ranked> merit = Comparator.<Ranked, Boolean>comparing(one -> one.candidate.fit.compareTo(Fit.ID) > 0)
                .thenComparing(one -> one.candidate.fit == Fit.DOUBTFUL)
                .thenComparing(one -> one.match.form)
                .thenComparing(one -> one.candidate.fit);
        Map<String, Ranked> chosen = new HashMap<>();
        ranked.forEach(one -> chosen.merge(one.match.sensor.tag(), one, BinaryOperator.minBy(merit)));
        List<Match> matches = new ArrayList<>();
        List<Match> spare = new ArrayList<>();
        for (Ranked one : ranked) {
            Ranked winner = requireNonNull(chosen.get(one.match.sensor.tag()));
            boolean sameName = one.match.channel.name().equals(winner.match.channel.name());
            if (sameName && (one.match.form == winner.match.form || one.match.form == Sensor.Form.UNSUITABLE)) {
                faultOf(one).ifPresentOrElse(doubts, () -> matches.add(one.match));
            } else if (!sameName && merit.compare(one, winner) == 0) {
                doubts.accept(doubt(one, "and so may " + quote(winner.match.channel.name())));
                matches.remove(winner.match);
            } else if (one.match.form != Sensor.Form.UNSUITABLE && one.candidate.fit != Fit.DOUBTFUL) {
                spare.add(one.match);
            }
        }
        return new Matching(matches, spare);
    }

    private Optional<Ranked> best(Channel channel, Consumer<BadInputException> doubts) {
        Comparator<Ranked> merit = Comparator.<Ranked, Boolean>comparing(
                        one -> one.match.form == Sensor.Form.UNSUITABLE)
                .thenComparing(one -> one.candidate.fit.compareTo(Fit.ID) > 0)
                .thenComparing(one -> one.match.form)
                .thenComparing(one -> one.candidate.fit)
                .thenComparing(one -> -one.candidate.idParts);
        List<Ranked> ranked = candidates(channel.name()).stream()
                .map(candidate ->
                        new Ranked(new Match(channel, candidate.sensor, formOf(channel, candidate)), candidate))
                .filter(one -> one.match.form != Sensor.Form.UNSUITABLE || isMeantFor(channel, one.candidate))
                .sorted(merit)
                .toList();
        if (ranked.size() > 1
                && merit.compare(ranked.get(0), ranked.get(1)) == 0
                && ranked.get(0).match.form != Sensor.Form.UNSUITABLE) {
            doubts.accept(doubt(ranked.get(0), "or to " + quote(assetOf(ranked.get(1).match.sensor))));
            return Optional.empty();
        }
        return ranked.stream().findFirst();
    }

    /** A name that says "status" outranks a unit that was given for all series at once. */
    private static Sensor.Form formOf(Channel channel, Candidate candidate) {
        boolean status = candidate.named.contains(NameParts.Quantity.STATUS);
        Sensor.Form form = candidate.sensor.formOf(status ? Sensor.STATUS_UNIT : channel.unit());
        boolean saysOtherwise = !status && !candidate.named.isEmpty();
        return (form == Sensor.Form.STATUS ? channel.binary() && !saysOtherwise : !status)
                ? form
                : Sensor.Form.UNSUITABLE;
    }

    /** Whether a series whose unit does not suit was still meant for the sensor, so that its unit should be asked for. */
    private static boolean isMeantFor(Channel channel, Candidate candidate) {
        boolean unitless = channel.unit().isEmpty() && !channel.binary();
        return PriceUnit.parse(channel.unit()).isEmpty()
                && !candidate.named.contains(NameParts.Quantity.STATUS)
                && switch (candidate.fit) {
                    case TAG, ID -> true;
                    case SURE ->
                        unitless || (!candidate.named.isEmpty() && !candidate.named.contains(NameParts.Quantity.POWER));
                    case LIKELY -> unitless;
                    case DOUBTFUL -> false;
                };
    }

    private Optional<BadInputException> faultOf(Ranked one) {
        Channel channel = one.match.channel;
        if (one.match.form == Sensor.Form.UNSUITABLE) {
            return Optional.of(new BadInputException(
                    channel.place(),
                    quote(channel.name())
                            + (channel.unit().isEmpty() ? " has no unit." : " is in " + quote(channel.unit()) + "."),
                    "For " + quote(assetOf(one.match.sensor)) + ", give " + one.match.sensor.units()
                            + ". Put the unit in the header, like \"tank-1 [m3]\", or give --unit."));
        }
        return Optional.of(one)
                .filter(any -> one.candidate.fit == Fit.DOUBTFUL)
                .map(any -> doubt(one, "but its name does not say what it measures"));
    }

    private BadInputException doubt(Ranked one, String why) {
        String name = one.match.channel.name();
        return new BadInputException(
                one.match.channel.place(),
                quote(name) + " may belong to " + quote(assetOf(one.match.sensor)) + ", " + why + ".",
                "If it does, give --column " + quote(name + "=" + one.match.sensor.tag())
                        + ". If not, rename it to another tag, or to a name that the site does not use.");
    }
}
