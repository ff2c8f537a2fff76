package io.headgate.app.network;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.Figure;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.measure.Measurements;
import io.headgate.app.site.plant.HistoryAnalysis;
import io.headgate.app.site.plant.Recorded;
import io.headgate.solvers.network.Network;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Sets the ratings in a site file against the meters: each link's flow and energy, and each tank's size. */
final class RatingSurvey {
    /** A figure in the file is contradicted if the meters differ from it by over this share. */
    private static final double TOLERANCE = 0.1;

    /** A tank's gauge may read this share of its range beyond its limits. */
    private static final double GAUGE_TOLERANCE = 0.02;

    /** The extremes of a series are taken this share of the time from its ends, which leaves out spikes. */
    private static final double SPIKES = 0.002;

    /** A mean below this share of a pump's high flow is of a step in which it ran only part of the time. */
    private static final double WHOLE_STEP = 0.7;

    /** A pump whose meter never shows this share of its rating has not run. */
    private static final double TRICKLE = 0.05;

    /** So many starts and stops are needed to tell a pump's flow from the level alone. */
    private static final int FEWEST_SWITCHES = 4;

    private final NetworkFile file;
    private final Recorded recorded;

    RatingSurvey(NetworkFile file, Recorded recorded) {
        this.file = file;
        this.recorded = recorded;
    }

    List<HistoryAnalysis.Finding> findings() {
        List<HistoryAnalysis.Finding> findings = new ArrayList<>();
        Map<String, Double> running = new HashMap<>();
        file.links()
                .forEach((id, link) ->
                        running.put(id, recorded.isStatus(link.sensor()) ? flowByLevel(link) : runningFlow(link)));
        for (LinkAsset link : file.links().values()) {
            if (link.onOff().isPresent() || recorded.isStatus(link.sensor())) {
                rating(link, running).ifPresent(findings::add);
            } else {
                capacity(link).ifPresent(findings::add);
            }
            link.onOff().flatMap(pump -> energy(link, pump.power())).ifPresent(findings::add);
        }
        file.tanks().values().forEach(tank -> size(tank).ifPresent(findings::add));
        return findings;
    }

    static double quantile(double[] sorted, double share) {
        return sorted.length == 0 ? Double.NaN : sorted[(int) Math.round(share * (sorted.length - 1))];
    }

    /** The median flow while it runs, or NaN if it never did. */
    private double runningFlow(LinkAsset link) {
        double[] flows = DoubleStream.of(recorded.sortedValues(link.sensor()))
                .filter(flow -> flow > TRICKLE * link.link().maxFlow())
                .toArray();
        double high = quantile(flows, 0.9);
        return quantile(
                DoubleStream.of(flows).filter(flow -> flow >= WHOLE_STEP * high).toArray(), 0.5);
    }

    /** Where only its status is known, a pump's flow is the change that a start or a stop makes in how fast its tank fills. */
    private double flowByLevel(LinkAsset link) {
        Measurements first = recorded.cycleEnding(recorded.start());
        Zone zone = Zone.all(file, first::has).stream()
                .filter(one -> !one.open()
                        && one.nodes().contains(link.link().to())
                        && !one.tanks().isEmpty())
                .findFirst()
                .orElse(null);
        if (zone == null) {
            return Double.NaN;
        }
        // The cycle in which it switched is passed over, since a sampled status does not say when in it that was.
        Duration cycle = file.settings().cycle();
        double[] flows = recorded.cycles()
                .mapToDouble(after -> {
                    List<Measurements> last = IntStream.rangeClosed(0, 3)
                            .mapToObj(back -> recorded.cycleEnding(after.end().minus(cycle.multipliedBy(back))))
                            .toList();
                    double change = last.get(0).integral(link.sensor()).mean()
                            - last.get(2).integral(link.sensor()).mean();
                    boolean alone = zone.boundary().stream()
                            .allMatch(other -> other.equals(link)
                                    || !recorded.isStatus(other.sensor())
                                    || last.get(0).integral(other.sensor()).mean()
                                            == last.get(2)
                                                    .integral(other.sensor())
                                                    .mean());
                    double jump =
                            zone.unmeteredDraw(last.get(1), last.get(0)) - zone.unmeteredDraw(last.get(3), last.get(2));
                    return alone && Math.abs(change) > 0.999 * link.link().maxFlow()
                            ? link.link().maxFlow() * (1 - jump / change)
                            : Double.NaN;
                })
                .filter(Double::isFinite)
                .sorted()
                .toArray();
        return flows.length >= FEWEST_SWITCHES && quantile(flows, 0.5) > 0 ? quantile(flows, 0.5) : Double.NaN;
    }

    private Optional<HistoryAnalysis.Finding> rating(LinkAsset asset, Map<String, Double> running) {
        Network.Link link = asset.link();
        double own = running.getOrDefault(link.id(), Double.NaN);
        String source = recorded.isStatus(asset.sensor()) ? "the level it feeds shows " : "its meter shows ";
        if (!Double.isNaN(own)) {
            return Optional.of(newRating(asset, own, source + Figure.of(own) + " m3/h while it runs"));
        }
        // A standby pump is taken to be like its twin.
        return file.network().links().stream()
                .filter(twin -> twin.from().equals(link.from())
                        && twin.to().equals(link.to())
                        && twin.maxFlow() == link.maxFlow())
                .filter(twin -> Double.isFinite(running.getOrDefault(twin.id(), Double.NaN)))
                .min(Comparator.comparingDouble(twin -> requireNonNull(running.get(twin.id()))))
                .map(twin -> {
                    double flow = requireNonNull(running.get(twin.id()));
                    return newRating(
                            asset,
                            flow,
                            "no run of it was recorded, but its twin " + quote(twin.id()) + " gives " + Figure.of(flow)
                                    + " m3/h");
                });
    }

    private static HistoryAnalysis.Finding newRating(LinkAsset asset, double flow, String evidence) {
        Network.Link link = asset.link();
        List<HistoryAnalysis.Edit> edits =
                new ArrayList<>(List.of(new HistoryAnalysis.Edit("links", link.id(), "maxFlow", Figure.of(flow))));
        if (asset.actuator().resting() == link.maxFlow()
                || asset.actuator().resting() > Figure.of(flow).value().doubleValue()) {
            edits.add(new HistoryAnalysis.Edit("links", link.id(), "safeFlow", Figure.of(flow)));
        }
        return new HistoryAnalysis.Finding(
                "Link " + quote(link.id()) + " has a maxFlow of " + number(link.maxFlow()) + ", and " + evidence + ".",
                Math.abs(flow - link.maxFlow()) > TOLERANCE * link.maxFlow(),
                edits);
    }

    /** A link whose flow varies may never have been asked for all that it can give, so the meter can only raise its limit. */
    private Optional<HistoryAnalysis.Finding> capacity(LinkAsset link) {
        double most = quantile(recorded.sortedValues(link.sensor()), 1 - SPIKES);
        return most > link.link().maxFlow() * (1 + GAUGE_TOLERANCE)
                ? Optional.of(newRating(link, most, "its meter shows up to " + Figure.of(most) + " m3/h"))
                : Optional.empty();
    }

    private Optional<HistoryAnalysis.Finding> energy(LinkAsset link, Sensor power) {
        if (!recorded.cycleEnding(recorded.start()).has(power) || recorded.isStatus(link.sensor())) {
            return Optional.empty();
        }
        double[] sums = new double[2];
        recorded.cycles().forEachOrdered(cycle -> {
            double flow = cycle.integral(link.sensor()).mean();
            double kilowatts = 1_000 * cycle.integral(power).mean();
            if (Double.isFinite(flow + kilowatts)) {
                sums[0] += kilowatts;
                sums[1] += flow;
            }
        });
        double metered = sums[0] / sums[1];
        double stated = link.link().kwhPerM3();
        return Optional.of(metered)
                .filter(figure -> figure > 0 && Double.isFinite(figure))
                .map(figure -> new HistoryAnalysis.Finding(
                        "Link " + quote(link.id()) + " has a kwhPerM3 of " + number(stated) + ", and its meters show "
                                + Figure.of(figure) + ".",
                        Math.abs(figure - stated) > TOLERANCE * stated,
                        List.of(new HistoryAnalysis.Edit("links", link.id(), "kwhPerM3", Figure.of(figure)))));
    }

    /** Whether the limit or the geometry is wrong, only the engineer can tell, so nothing is edited. */
    private Optional<HistoryAnalysis.Finding> size(TankAsset asset) {
        Network.Tank tank = asset.tank();
        double[] volumes = OperationSurvey.sortedVolumes(asset, recorded);
        double least = quantile(volumes, SPIKES);
        double most = quantile(volumes, 1 - SPIKES);
        double slack = GAUGE_TOLERANCE * asset.range();
        return Optional.of(tank)
                .filter(any -> most > tank.maxVolume() + slack || least < tank.minVolume() - slack)
                .map(any -> new HistoryAnalysis.Finding(
                        "Tank " + quote(tank.id()) + " may hold " + number(tank.minVolume()) + " to "
                                + number(tank.maxVolume())
                                + " m3, and its gauge shows " + Figure.of(least) + " to " + Figure.of(most)
                                + ". Check its limits, its area or levelCurve, and the level's unit and datum.",
                        true,
                        List.of()));
    }
}
