package io.headgate.app.network;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.stored.PumpState;
import io.headgate.app.tariff.Load;
import io.headgate.solvers.network.Network;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What each pump drew through some recent time, minute by minute as far as anything tells. */
final class LinkLoads {
    /** Ordered runs explain a pump's energy only if they need no more than this many times its usual power. */
    private static final double MOST_OVER_USUAL = 1.5;

    private final SiteContext context;
    private final Pumps pumps;
    private final Instant from;
    private final Instant to;

    /**
     * A link's load.
     *
     * @param timed false if its run periods had to be assumed
     */
    record Drawn(Load load, boolean timed) {}

    /** From this time until the context's. */
    LinkLoads(NetworkFile file, SiteContext context, Instant from) {
        this.context = context;
        this.from = from;
        pumps = new Pumps(file, context);
        to = context.time();
    }

    /** The sensors that may show when a link ran, the best first. */
    static Stream<Sensor> witnesses(LinkAsset link) {
        return Stream.of(
                        link.onOff().map(LinkAsset.OnOff::power),
                        link.contacts().run(),
                        Optional.of(link.sensor()))
                .flatMap(Optional::stream);
    }

    /** A tag's course, if it is known throughout and shows what happens within a window of so many minutes. */
    Optional<Load> course(Sensor sensor, int minutes) {
        return Optional.of(sensor.tag())
                .filter(tag -> context.signal(tag).resolves(Duration.ofMinutes(minutes)))
                .map(tag -> Load.of(context.trace(tag), from, to))
                .filter(load -> !Double.isNaN(load.meanKilowatts()));
    }

    /** The link's mean power by its own meter, or else as given. */
    double meanKilowatts(LinkAsset link, double otherwise) {
        return link.onOff()
                .map(onOff -> 1_000 * context.meanReading(onOff.power().tag()))
                .filter(Double::isFinite)
                .orElse(otherwise);
    }

    /** Its run periods, raised or lowered to a mean power. Where that is NaN, they are taken at its usual power. */
    Drawn of(LinkAsset link, int minutes, double mean) {
        if (mean <= 0) {
            return new Drawn(Load.steady(from, to, 0), true);
        }
        Network.Link rated = link.link();
        PumpState learnt = pumps.stateOf(rated);
        double usual = learnt.getFlow() * learnt.getKwhPerM3();
        double most = MOST_OVER_USUAL * Math.max(usual, rated.maxFlow() * rated.kwhPerM3());
        Optional<Load> power =
                link.onOff().flatMap(onOff -> course(onOff.power(), minutes)).map(load -> load.times(1_000));
        Optional<Load> flow = course(link.sensor(), minutes).map(load -> load.times(learnt.getKwhPerM3()));
        Optional<Load> contact =
                link.contacts().run().flatMap(run -> course(run, minutes)).map(load -> load.times(usual));
        // A steady course may be a mean that is repeated, so one that shows a switch comes first.
        List<Optional<Load>> shapes = link.onOff().isEmpty()
                ? List.of(flow, contact, ordered(link, usual))
                : List.of(
                        power.filter(load -> !load.isSteady()),
                        contact,
                        flow.filter(load -> !load.isSteady()),
                        ordered(link, usual),
                        power,
                        flow);
        for (Load shape : shapes.stream().flatMap(Optional::stream).toList()) {
            if (Double.isNaN(mean)) {
                return new Drawn(shape, true);
            }
            Load scaled = shape.times(mean / shape.meanKilowatts());
            if (shape.meanKilowatts() > 0 && (scaled.greatestKilowatts() <= most || power.equals(Optional.of(shape)))) {
                return new Drawn(scaled, true);
            }
        }
        return link.onOff().isEmpty() || !(mean < 0.95 * usual)
                ? new Drawn(Load.steady(from, to, mean), true)
                : new Drawn(oneRun(usual, mean / usual), context.settings().cycleMinutes() <= minutes);
    }

    /** As the site told it to run, if the plant follows the site. */
    private Optional<Load> ordered(LinkAsset link, double usual) {
        if (!context.isInControl()) {
            return Optional.empty();
        }
        if (!pumps.isSwitched(link.link())) {
            return Optional.of(context.setPoint(link.id()) * link.link().kwhPerM3())
                    .filter(Double::isFinite)
                    .map(kilowatts -> Load.steady(from, to, kilowatts));
        }
        NavigableMap<Instant, Double> switches = new TreeMap<>();
        pumps.pastSwitches(link.link()).forEach(move -> switches.put(move.getTime(), usual * move.getValue()));
        return Optional.of(Load.of(switches, from, to)).filter(any -> !switches.isEmpty());
    }

    /** Pumps of which only the energy is known are all taken to start together, which gives the highest peak that it allows. */
    private Load oneRun(double kilowatts, double share) {
        NavigableMap<Instant, Double> run = new TreeMap<>(Map.of(from, kilowatts));
        run.put(from.plusMillis(Math.round(share * Duration.between(from, to).toMillis())), 0.0);
        return Load.of(run, from, to);
    }
}
