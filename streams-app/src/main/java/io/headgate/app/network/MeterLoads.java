package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.app.signal.Integral;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.stored.UsualLoads;
import io.headgate.app.tariff.Load;
import java.time.Instant;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What one meter drew through some recent time, and what the part of it that the site does not steer will draw. */
record MeterLoads(NetworkFile file, SiteContext context, Meter meter) {
    static final String PART = "usual-loads/";

    /** Each day moves an hour's usual power about this share of the way to what it showed. */
    private static final double DAILY_GAIN = 0.5;

    /**
     * A meter's load in parts.
     *
     * @param other all that is not its links'
     * @param timed false if the run periods of some link had to be assumed
     */
    record Seen(Map<String, Load> links, Load other, Load whole, boolean timed) {}

    /** The last cycle, from a time, given each link's mean kW for where it has no power reading. */
    Seen cycle(Instant from, Map<String, Double> meanKilowatts) {
        LinkLoads loads = new LinkLoads(file, context, from);
        return seen(
                loads,
                from,
                link -> loads.meanKilowatts(link, meanKilowatts.getOrDefault(link.id(), Double.NaN)),
                sensor -> context.meanReading(sensor.tag()));
    }

    /** The part of a cycle that has passed, of which no means are known yet. */
    Seen since(Instant from) {
        return seen(new LinkLoads(file, context, from), from, link -> Double.NaN, sensor -> Double.NaN);
    }

    private Seen seen(
            LinkLoads loads, Instant from, ToDoubleFunction<LinkAsset> means, ToDoubleFunction<Sensor> megawatts) {
        Instant to = context.time();
        int minutes = meter.tariff().windowMinutes();
        Map<String, Load> links = new TreeMap<>();
        boolean timed = true;
        for (String id : meter.links()) {
            LinkAsset link = requireNonNull(file.links().get(id));
            double mean = means.applyAsDouble(link);
            LinkLoads.Drawn drawn = meter.isPlain()
                    ? new LinkLoads.Drawn(Load.steady(from, to, mean), true)
                    : loads.of(link, minutes, mean);
            links.put(id, drawn.load());
            timed &= drawn.timed();
        }
        Function<Sensor, Optional<Load>> fine =
                sensor -> loads.course(sensor, minutes).map(load -> load.times(1_000));
        UsualLoads usual = usual();
        BiFunction<SideLoad, List<Double>, Load> side = (given, byHour) -> given.sensor()
                .flatMap(fine)
                .or(() -> given.sensor()
                        .map(any -> given.over(from, to, megawatts))
                        .filter(load -> !Double.isNaN(load.meanKilowatts())))
                .orElseGet(() -> expected(given, byHour, from, to));
        Load other = side.apply(meter.otherLoad(), usual.getOtherLoad())
                .plus(side.apply(meter.solar(), usual.getSolar()).times(-1));
        Load sum = meter.load(links, other);
        Optional<Load> course = meter.power().flatMap(fine);
        double metered = meter.power()
                .map(sensor -> 1_000 * megawatts.applyAsDouble(sensor))
                .orElse(Double.NaN);
        if (course.isEmpty() && Double.isNaN(metered)) {
            return new Seen(links, other, sum, timed);
        }
        // The meter's own word counts, and what its links do not explain is other load.
        boolean explained = !Double.isNaN(sum.meanKilowatts());
        Load rest = Load.steady(from, to, course.map(Load::meanKilowatts).orElse(metered) - sum.meanKilowatts());
        return new Seen(
                links,
                other.plus(rest),
                course.orElseGet(() -> explained ? sum.plus(rest) : Load.steady(from, to, metered)),
                course.isPresent() || (timed && explained));
    }

    private UsualLoads usual() {
        List<Double> unknown = Collections.nCopies(24, Double.NaN);
        return context.load(PART + meter.id(), UsualLoads.class).orElse(new UsualLoads(unknown, unknown));
    }

    /** Learns from a cycle what the tags show at its hours of the day. */
    void learn(Seen seen) {
        if (meter.sensors().findAny().isEmpty()) {
            return;
        }
        UsualLoads usual = usual();
        Instant from = seen.other().from();
        ToDoubleFunction<Sensor> megawatts = sensor -> context.meanReading(sensor.tag());
        double solar = meter.solar().over(from, context.time(), megawatts).meanKilowatts();
        context.save(
                PART + meter.id(),
                new UsualLoads(
                        meter.power()
                                        .or(meter.otherLoad()::sensor)
                                        .filter(sensor -> !Double.isNaN(megawatts.applyAsDouble(sensor)))
                                        .isPresent()
                                ? toward(
                                        usual.getOtherLoad(), from, seen.other().meanKilowatts() + solar)
                                : usual.getOtherLoad(),
                        meter.solar().sensor().isPresent() ? toward(usual.getSolar(), from, solar) : usual.getSolar()));
    }

    private List<Double> toward(List<Double> byHour, Instant from, double kilowatts) {
        List<Double> next = new ArrayList<>(byHour);
        double gain = DAILY_GAIN * Math.min(1, Integral.hoursBetween(from, context.time()));
        Stream.iterate(from, context.time()::isAfter, time -> time.plus(1, ChronoUnit.HOURS))
                .filter(any -> !Double.isNaN(kilowatts))
                .map(this::hourOf)
                .forEach(hour -> next.set(
                        hour,
                        next.get(hour).isNaN() ? kilowatts : next.get(hour) + gain * (kilowatts - next.get(hour))));
        return next;
    }

    private int hourOf(Instant time) {
        return LocalTime.ofInstant(time, file.settings().zone()).getHour();
    }

    /** As learnt, or else as the file gives it. Failing both, a load stays as it last was, and the sun is not counted on. */
    private Load expected(SideLoad given, List<Double> byHour, Instant from, Instant to) {
        boolean isSolar = given.equals(meter.solar()) && !given.isAbsent();
        boolean learns =
                given.sensor().isPresent() || (!isSolar && meter.power().isPresent());
        Load stated = given.stated(from, to);
        NavigableMap<Instant, Double> steps = new TreeMap<>();
        Instant first = from.atZone(file.settings().zone())
                .truncatedTo(ChronoUnit.HOURS)
                .toInstant();
        for (Instant time = first; time.isBefore(to); time = time.plus(1, ChronoUnit.HOURS)) {
            int hour = hourOf(time);
            double learnt = learns ? byHour.get(hour) : Double.NaN;
            double last = learns && !isSolar
                    ? IntStream.range(0, 24)
                            .mapToDouble(back -> byHour.get(Math.floorMod(hour - back, 24)))
                            .filter(Double::isFinite)
                            .findFirst()
                            .orElse(0)
                    : 0;
            double inFile = given.profile().isPresent() ? stated.kilowattsAt(time.isBefore(from) ? from : time) : last;
            steps.put(time, Double.isNaN(learnt) ? inFile : learnt);
        }
        return Load.of(steps, from, to);
    }

    /** By step from now: the other load less the solar power. */
    List<Double> otherKilowatts(int steps) {
        UsualLoads usual = usual();
        return context.byStep(
                steps,
                (from, to) -> expected(meter.otherLoad(), usual.getOtherLoad(), from, to)
                                .meanKilowatts()
                        - expected(meter.solar(), usual.getSolar(), from, to).meanKilowatts());
    }
}
