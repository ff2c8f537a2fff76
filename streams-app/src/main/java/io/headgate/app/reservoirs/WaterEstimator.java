package io.headgate.app.reservoirs;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.measure.PlantContact;
import io.headgate.app.site.measure.Storage;
import io.headgate.app.stored.CascadeEstimate;
import io.headgate.app.stored.TankEstimate;
import io.headgate.solvers.reservoirs.Cascade;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Where a cascade's water is: in its reservoirs, and on its way between them. Releases are metered, or else taken to follow their set-points. */
final class WaterEstimator {
    static final String PART = "estimate";

    private final CascadeFile file;
    private final SiteContext context;
    private final CascadeEstimate before;
    private final long elapsed;

    WaterEstimator(CascadeFile file, SiteContext context) {
        this.file = file;
        this.context = context;
        before = context.load(PART, CascadeEstimate.class)
                .orElse(new CascadeEstimate(context.time(), 0, Map.of(), Map.of()));
        elapsed = Math.max(
                0,
                Duration.between(
                                file.settings().cycleStart(before.getTime()),
                                file.settings().cycleStart(context.time()))
                        .dividedBy(file.settings().cycle()));
    }

    /** The steps since the estimate before. */
    long elapsed() {
        return elapsed;
    }

    /** What a release let through in the last step, or NaN. */
    double released(int index) {
        double metered = context.meanReading(file.flowSensors().get(index).tag());
        return file.releaseOf(
                Double.isNaN(metered)
                        ? context.setPoint(file.actuators().get(index).id())
                        : Math.max(0, metered));
    }

    /** What a release lets through now, as a volume a step, or NaN. */
    double present(int index) {
        double metered = context.signal(file.flowSensors().get(index).tag())
                .valueAt(context.time(), PlantContact.isAlive(context));
        return Double.isNaN(metered) ? released(index) : file.releaseOf(Math.max(0, metered));
    }

    /** The mean of what a reservoir held at the estimate before and holds in this one, or NaN. */
    double meanVolume(String reservoir, CascadeEstimate now) {
        TankEstimate first = before.getReservoirs().get(reservoir);
        TankEstimate last = now.getReservoirs().get(reservoir);
        return first == null || last == null ? Double.NaN : (first.getVolume() + last.getVolume()) / 2;
    }

    CascadeEstimate estimate() {
        Instant now = context.time();
        long steps = Math.max(1, elapsed);
        Map<String, Double> gain = new HashMap<>();
        Map<String, List<Double>> inTransit = new TreeMap<>();
        for (int r = 0; r < file.actuators().size(); r++) {
            Cascade.Release release = file.cascade().releases().get(r);
            double released = released(r);
            List<Double> queue = remembered(release);
            queue.addAll(Collections.nCopies((int) Math.min(steps, queue.size()), released));
            int shift = (int) Math.min(elapsed, release.delaySteps());
            inTransit.put(
                    release.id(),
                    queue.subList(shift, shift + release.delaySteps()).stream()
                            .map(file::flowOf)
                            .toList());
            double arrived = queue.stream()
                            .limit(Math.min(steps, release.delaySteps()))
                            .mapToDouble(Double::doubleValue)
                            .sum()
                    + (steps > release.delaySteps() ? (steps - release.delaySteps()) * released : 0);
            gain.merge(release.from(), -released, Double::sum);
            release.to().ifPresent(to -> gain.merge(to, arrived / steps, Double::sum));
        }
        Map<String, TankEstimate> volumes = new TreeMap<>();
        for (CascadeFile.Basin basin : file.basins()) {
            double perStep = gain.getOrDefault(basin.id(), 0.0)
                    + file.inflow(context, basin, now.minus(file.settings().cycle()), now);
            context.reading(basin.sensor().tag())
                    .ifPresent(reading -> volumes.put(
                            basin.id(),
                            storage(basin)
                                    .estimate(
                                            before.getReservoirs().get(basin.id()),
                                            before.getTime(),
                                            reading,
                                            perStep * 60 / file.settings().cycleMinutes())));
        }
        return new CascadeEstimate(now, file.settings().cycleMinutes(), volumes, inTransit);
    }

    Storage storage(CascadeFile.Basin basin) {
        return new Storage(
                context, basin.reservoir().minVolume(), basin.reservoir().maxVolume());
    }

    /** In order of arrival. The site file may have changed the delay or the step since. */
    private List<Double> remembered(Cascade.Release release) {
        List<Double> known = before.getStepMinutes() == file.settings().cycleMinutes()
                ? before.getInTransit().getOrDefault(release.id(), List.of())
                : List.of();
        return IntStream.range(known.size() - release.delaySteps(), known.size())
                .mapToObj(k -> k < 0 ? Double.NaN : file.releaseOf(known.get(k)))
                .collect(Collectors.toCollection(ArrayList::new));
    }
}
