package io.headgate.app.network;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.Figure;
import io.headgate.app.site.measure.Measurements;
import io.headgate.app.site.plant.HistoryAnalysis;
import io.headgate.app.site.plant.Recorded;
import io.headgate.solvers.network.Network;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sets a site file's reserves and demands against the way that the network was really run. */
final class OperationSurvey {
    /** A tank's reserve is what it held for all but this share of the time, so a plan asks no more of it than today does. */
    private static final double RESERVE_QUANTILE = 0.02;

    /** A reserve is contradicted if the tank was below it for over this share of the time. */
    private static final double MOSTLY_KEPT = 0.25;

    /** A reserve leaves a plan at least this share of the tank's range, or a tank that is kept full could never be used. */
    private static final double LEAST_WORKING_RANGE = 0.2;

    /** A profile is contradicted if its mean is off by over this share. */
    private static final double PROFILE_TOLERANCE = 0.15;

    /** A zone's balance is contradicted if over this share of the water that enters it is not accounted for. */
    private static final double BALANCE_TOLERANCE = 0.05;

    /** With this many days of history, a profile has each hour of the week. */
    private static final int DAYS_FOR_A_WEEK = 28;

    private final NetworkFile file;
    private final Recorded recorded;
    private final Measurements first;

    OperationSurvey(NetworkFile file, Recorded recorded) {
        this.file = file;
        this.recorded = recorded;
        first = recorded.cycleEnding(recorded.start());
    }

    List<HistoryAnalysis.Finding> findings() {
        return Stream.of(
                        file.tanks().values().stream().map(this::reserve),
                        file.demands().values().stream().map(this::profile),
                        Zone.all(file, first::has).stream().map(this::unaccounted))
                .flatMap(findings -> findings.flatMap(Optional::stream))
                .toList();
    }

    static double[] sortedVolumes(TankAsset tank, Recorded recorded) {
        return recorded.cycles()
                .mapToDouble(cycle -> Zone.volume(tank, cycle))
                .filter(Double::isFinite)
                .sorted()
                .toArray();
    }

    private Optional<HistoryAnalysis.Finding> reserve(TankAsset asset) {
        Network.Tank tank = asset.tank();
        double[] volumes = sortedVolumes(asset, recorded);
        if (volumes.length == 0) {
            return Optional.empty();
        }
        double kept = RatingSurvey.quantile(volumes, RESERVE_QUANTILE);
        double highest = tank.maxVolume() - LEAST_WORKING_RANGE * asset.range();
        double reserve = Math.max(tank.minVolume(), Math.min(highest, kept));
        double below = DoubleStream.of(volumes)
                        .filter(volume -> volume < tank.safetyVolume())
                        .count()
                / (double) volumes.length;
        return Optional.of(new HistoryAnalysis.Finding(
                "Tank " + quote(tank.id()) + " has a safetyVolume of " + number(tank.safetyVolume())
                        + ", and was below it for " + Math.round(100 * below)
                        + "% of the time. It seldom held less than " + Figure.of(kept) + " m3.",
                below > MOSTLY_KEPT,
                List.of(new HistoryAnalysis.Edit("tanks", tank.id(), "safetyVolume", Figure.of(reserve)))));
    }

    private Optional<HistoryAnalysis.Finding> profile(DemandAsset demand) {
        HourlyMeans seen = new HourlyMeans();
        DoubleSummaryStatistics stated = new DoubleSummaryStatistics();
        recorded.cycles().forEachOrdered(cycle -> {
            Instant start = cycle.end().minus(file.settings().cycle());
            if (seen.add(cycle, recorded.knownDemand(demand.id(), start, cycle.end()))) {
                stated.accept(demand.usual(start, cycle.end()));
            }
        });
        double mean = seen.all.getAverage();
        return Optional.of(demand)
                .filter(any -> seen.all.getCount() > 0)
                .map(any -> new HistoryAnalysis.Finding(
                        "Demand " + quote(demand.id())
                                + (demand.profile().isPresent()
                                        ? " has a profile with a mean of " + Figure.of(stated.getAverage())
                                        : " has no profile")
                                + ", and " + (first.has(demand.sensor()) ? "its meter" : "the mass balance")
                                + " shows a mean of " + Figure.of(mean) + " m3/h.",
                        Math.abs(stated.getAverage() - mean) > PROFILE_TOLERANCE * Math.abs(mean),
                        List.of(new HistoryAnalysis.Edit("demands", demand.id(), "profile", seen.profile()))));
    }

    /** Where every demand of a zone has a meter, or it has none, what is left of its balance is water that the file does not know. */
    private Optional<HistoryAnalysis.Finding> unaccounted(Zone zone) {
        if (zone.open() || !zone.demands().stream().allMatch(demand -> first.has(demand.sensor()))) {
            return Optional.empty();
        }
        HourlyMeans lost = new HourlyMeans();
        DoubleSummaryStatistics entering = new DoubleSummaryStatistics();
        recorded.cycles().forEachOrdered(cycle -> {
            if (lost.add(
                    cycle,
                    zone.unmeteredDraw(
                            recorded.cycleEnding(
                                    cycle.end().minus(file.settings().cycle())),
                            cycle))) {
                entering.accept(zone.boundary().stream()
                        .mapToDouble(link -> Math.max(
                                0,
                                zone.direction(link)
                                        * cycle.integral(link.sensor()).mean()))
                        .sum());
            }
        });
        double mean = lost.all.getAverage();
        if (!(Math.abs(mean) > BALANCE_TOLERANCE * entering.getAverage()) || entering.getAverage() == 0) {
            return Optional.empty();
        }
        String node = zone.tanks().isEmpty()
                ? zone.nodes().first()
                : zone.tanks().get(0).id();
        String id = "unmetered-" + node;
        return Optional.of(new HistoryAnalysis.Finding(
                "At " + quote(node) + ", " + Figure.of(Math.abs(mean)) + " m3/h " + (mean > 0 ? "leave" : "arrive")
                        + " that no link or demand of the file explains. Check the meters, and whether the file lacks a "
                        + (mean > 0 ? "demand." : "link."),
                true,
                mean > 0
                        ? List.of(
                                new HistoryAnalysis.Edit("demands", id, "node", node),
                                new HistoryAnalysis.Edit("demands", id, "profile", lost.profile()))
                        : List.of()));
    }

    /** The means of a flow by local hour of the week. */
    private final class HourlyMeans {
        private final DoubleSummaryStatistics all = new DoubleSummaryStatistics();
        private final double[] sums = new double[7 * 24];
        private final int[] counts = new int[7 * 24];

        /** Returns whether the flow is known. */
        boolean add(Measurements cycle, double flow) {
            if (Double.isNaN(flow)) {
                return false;
            }
            all.accept(flow);
            for (Instant time = cycle.end().minus(file.settings().cycle());
                    time.isBefore(cycle.end());
                    time = time.plus(1, ChronoUnit.HOURS)) {
                int hour = Profile.hourOfWeek(time, file.settings().zone());
                sums[hour] += flow;
                counts[hour]++;
            }
            return true;
        }

        /** For a week from Monday, or a day where the history is short. An hour that was never seen has the mean. */
        List<Figure> profile() {
            int hours = all.getCount() * file.network().stepHours() >= 24 * (DAYS_FOR_A_WEEK - 1) ? sums.length : 24;
            return IntStream.range(0, hours)
                    .mapToObj(hour -> {
                        int[] same = IntStream.iterate(hour, at -> at < sums.length, at -> at + hours)
                                .toArray();
                        int count = IntStream.of(same).map(at -> counts[at]).sum();
                        return Figure.of(
                                count == 0
                                        ? all.getAverage()
                                        : IntStream.of(same)
                                                        .mapToDouble(at -> sums[at])
                                                        .sum()
                                                / count);
                    })
                    .toList();
        }
    }
}
