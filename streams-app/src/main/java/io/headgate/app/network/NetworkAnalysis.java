package io.headgate.app.network;

import io.headgate.app.signal.Sort;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.measure.Measurements;
import io.headgate.app.site.plant.HistoryAnalysis;
import io.headgate.app.site.plant.Recorded;
import io.headgate.app.site.plant.ScoredStep;
import io.headgate.app.stored.ZoneMemory;
import java.time.Instant;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/** What a network's mass balance tells of a recorded history. */
record NetworkAnalysis(NetworkFile file) implements HistoryAnalysis {
    @Override
    public Balancer balancer() {
        return new HistoryBalancer();
    }

    private final class HistoryBalancer implements Balancer, DemandBalance.Memories {
        private final Map<String, ZoneMemory> memories = new HashMap<>();
        private List<Zone> zones = List.of();

        @Override
        public Balanced next(Measurements cycle) {
            zones = zones.isEmpty() ? Zone.all(file, cycle::has) : zones;
            Instant start = cycle.end().minus(file.settings().cycle());
            DemandBalance balance = new DemandBalance(file, cycle, demand -> demand.usual(start, cycle.end()));
            balance.close(zones, this, tank -> true);
            return new Balanced(balance.demands(), balance.obstacles());
        }

        @Override
        public Optional<ZoneMemory> load(String node) {
            return Optional.ofNullable(memories.get(node));
        }

        @Override
        public void save(String node, ZoneMemory memory) {
            memories.put(node, memory);
        }
    }

    @Override
    public double roughness(List<Measurements> cycles) {
        double roughness = 0;
        for (Zone zone : cycles.isEmpty() ? List.<Zone>of() : Zone.all(file, cycles.get(0)::has)) {
            double[] drawn = IntStream.range(1, zone.open() ? 0 : cycles.size())
                    .mapToDouble(i -> zone.unmeteredDraw(cycles.get(i - 1), cycles.get(i)))
                    .toArray();
            roughness += IntStream.range(1, drawn.length)
                    .mapToDouble(i -> Math.abs(drawn[i] - drawn[i - 1]))
                    .filter(Double::isFinite)
                    .average()
                    .orElse(0);
        }
        return roughness;
    }

    @Override
    public Function<Measurements, Optional<ScoredStep>> scorer(Recorded recorded) {
        return new StepScorer(file, recorded)::scoreRecorded;
    }

    @Override
    public List<Fit> fit(Recorded recorded) {
        Measurements first = recorded.cycleEnding(recorded.start());
        List<Follower> followers = file.tanks().values().stream()
                .map(tank -> new Follower(tank, first))
                .toList();
        recorded.cycles().forEachOrdered(cycle -> {
            Map<String, Double> surplus = StepScorer.recordedSurplus(file, recorded, cycle);
            followers.forEach(follower -> follower.follow(cycle, surplus.getOrDefault(follower.tank.id(), 0.0)));
        });
        return followers.stream()
                .filter(follower -> follower.squares.getCount() > 0 && follower.tank.range() > 0)
                .map(follower -> follower.fit(file.demands().values().stream()
                        .anyMatch(demand ->
                                demand.demand().node().equals(follower.tank.id()) && !first.has(demand.sensor()))))
                .toList();
    }

    /** A simulated tank beside the recorded one. */
    private final class Follower {
        private final TankAsset tank;
        private final DoubleSummaryStatistics squares = new DoubleSummaryStatistics();
        private final DoubleSummaryStatistics unexplained = new DoubleSummaryStatistics();
        private double recordedVolume;
        private double error;
        private double hours;

        Follower(TankAsset tank, Measurements first) {
            this.tank = tank;
            recordedVolume = Zone.volume(tank, first);
        }

        void follow(Measurements cycle, double surplus) {
            double step = file.network().stepHours();
            double volume = Zone.volume(tank, cycle);
            double miss = step * surplus - (volume - recordedVolume);
            recordedVolume = volume;
            if (!Double.isNaN(miss)) {
                error += miss;
                squares.accept(error * error);
                unexplained.accept(miss / step);
            }
            hours += step;
            if (Double.isNaN(miss) || hours >= 24) {
                error = 0;
                hours = 0;
            }
        }

        Fit fit(boolean byBalance) {
            // A steady loss gives an error that grows through the day, whose mean square is a third of its square at
            // the end.
            double drift = Math.pow(24 * unexplained.getAverage(), 2) / 3;
            return new Fit(
                    tank.id(),
                    Math.sqrt(squares.getAverage()) / tank.range(),
                    Math.sqrt(squares.getMax()) / tank.range(),
                    unexplained.getAverage(),
                    drift > squares.getAverage() / 2,
                    byBalance);
        }
    }

    @Override
    public List<Edit> retag(Sensor sensor, String tag, Optional<Sort> sort) {
        String id = sensor.metering().asset();
        boolean isPower = file.links().values().stream()
                .flatMap(link -> link.onOff().stream())
                .anyMatch(pump -> pump.power().equals(sensor));
        String list = isPower
                        || file.links().values().stream()
                                .anyMatch(link -> link.sensor().equals(sensor))
                ? "links"
                : sensor.measuresRate()
                        ? "demands"
                        : file.tanks().values().stream()
                                        .anyMatch(tank -> tank.sensor().equals(sensor))
                                ? "tanks"
                                : "tanks.parts";
        List<Edit> edits = new ArrayList<>();
        // A tag that the file states is that of the live feed, whatever an export calls it.
        if (!tag.equals(sensor.tag()) && sensor.tag().equals(isPower ? id + ".power" : id)) {
            edits.add(new Edit(list, id, isPower ? "onOff.powerTag" : "tag", tag));
        }
        sort.filter(any -> !isPower).ifPresent(stated -> edits.add(new Edit(list, id, "signal", stated.keyword())));
        return edits;
    }

    @Override
    public List<Finding> ratings(Recorded recorded) {
        return new RatingSurvey(file, recorded).findings();
    }

    @Override
    public List<Finding> operation(Recorded recorded) {
        return new OperationSurvey(file, recorded).findings();
    }
}
