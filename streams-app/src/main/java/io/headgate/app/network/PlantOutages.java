package io.headgate.app.network;

import io.headgate.app.site.actuate.Plans;
import io.headgate.app.site.layout.TimeSpan;
import io.headgate.app.stored.Move;
import io.headgate.app.stored.Restriction;
import io.headgate.schemas.RuleStatus;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The outages that a simulated plant undergoes. At first they are those of the site file. */
final class PlantOutages {
    private final NetworkFile file;
    private List<Restriction> outages = List.of();

    PlantOutages(NetworkFile file) {
        this.file = file;
        replace(file.rules().scheduled());
    }

    void replace(List<Restriction> restrictions) {
        outages =
                restrictions.stream().filter(one -> one.getKilowatts() == null).toList();
    }

    /** Takes the outages that a site's status lists. */
    void follow(List<RuleStatus> rules) {
        outages = rules.stream()
                .filter(rule -> rule.getOutOfService() != null)
                .map(rule -> new Restriction("", rule.getOutOfService(), null, rule.getFrom(), rule.getUntil(), ""))
                .toList();
    }

    /** The parts of a time in which a link, a tank or a part of one is out. They may overlap. */
    List<TimeSpan> of(String asset, TimeSpan time) {
        return outages.stream()
                .filter(outage -> Restrictions.timeOf(outage).overlaps(time))
                .filter(outage -> outage.getAsset().equals(asset)
                        || file.rules().assets().gauges(outage.getAsset()).stream()
                                .anyMatch(gauge -> RuleAssets.idOf(gauge).equals(asset)))
                .map(outage -> Restrictions.timeOf(outage).within(time))
                .toList();
    }

    boolean isOut(String asset, TimeSpan time) {
        return !of(asset, time).isEmpty();
    }

    /** A time, cut wherever an outage begins or ends. */
    List<TimeSpan> parts(TimeSpan time) {
        List<Instant> cuts = Stream.concat(
                        Stream.of(time.from(), time.until()),
                        outages.stream()
                                .flatMap(outage -> Stream.of(outage.getStart(), outage.getEnd()))
                                .filter(time::contains))
                .distinct()
                .sorted()
                .toList();
        return IntStream.range(1, cuts.size())
                .mapToObj(cut -> new TimeSpan(cuts.get(cut - 1), cuts.get(cut)))
                .toList();
    }

    /** What a link does with these set-points in this time. One that has none stands for all of it if it is out at all. */
    List<Move> stopped(String link, List<Move> setPoints, TimeSpan time) {
        List<TimeSpan> out = of(link, time);
        if (out.isEmpty()) {
            return setPoints;
        }
        return setPoints.isEmpty() ? List.of(new Move(time.from(), 0.0)) : Plans.stopped(setPoints, out, time);
    }
}
