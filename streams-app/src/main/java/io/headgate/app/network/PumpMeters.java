package io.headgate.app.network;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.stored.PumpState;
import io.headgate.schemas.Severity;
import io.headgate.solvers.network.Network;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;

/** Corrects the pumps' flows and energy from their meters, and notices a pump that does not follow. */
final class PumpMeters {
    static final String NO_FLOW = "no-flow";

    /** Each step moves a pump's figures this share of the way to what its meters show, so that one odd step does little. */
    private static final double GAIN = 0.3;

    /** A pump whose meter shows less than this share of its rated flow is not running. */
    private static final double TRICKLE = 0.1;

    private final NetworkFile file;
    private final SiteContext context;
    private final Pumps pumps;

    PumpMeters(NetworkFile file, SiteContext context) {
        this.file = file;
        this.context = context;
        pumps = new Pumps(file, context);
    }

    void read() {
        pumps.forgetRemoved();
        Predicate<Network.Link> driven = link -> context.isInControl() && pumps.isSwitched(link);
        pumps.stations(driven).forEach(this::readDriven);
        for (Network.Link link : file.network().links()) {
            if (file.isOnOff(link) && (isFlowing(link) || hasJustStarted(link))) {
                context.alerts().clear(NO_FLOW, link.id());
            }
            if (file.isOnOff(link) && isFlowing(link) && !driven.test(link)) {
                readWatched(link);
            }
        }
    }

    /**
     * A lag pump takes flow and efficiency from those that already run, so it is worth what it adds to the station. The
     * last pump that ran is credited with all that the others' figures do not explain.
     */
    private void readDriven(Station station) {
        List<Station.Pump> ran = station.pumps().stream()
                .filter(pump -> pumps.duty(pump.link()) > 0)
                .sorted(Comparator.comparingDouble(pump -> -pumps.duty(pump.link())))
                .toList();
        if (ran.isEmpty()) {
            return;
        }
        Network.Link last = ran.get(ran.size() - 1).link();
        double flow = flow(last);
        double kilowatts = kilowatts(last);
        for (Station.Pump ahead : ran.subList(0, ran.size() - 1)) {
            // A bypass gives nothing while a pump runs, and that is no fault.
            if (isFlowing(ahead.link()) || ahead.link().kwhPerM3() == 0) {
                double expected = pumps.duty(ahead.link()) * ahead.flow();
                flow += surplus(flow(ahead.link()), expected);
                kilowatts += surplus(kilowatts(ahead.link()), expected * ahead.kwhPerM3());
            } else {
                warnIfIdle(ahead.link());
            }
        }
        warnIfIdle(last);
        if (isFlowing(last)) {
            double duty = pumps.duty(last);
            learn(
                    last,
                    duty >= 0.5 ? flow / duty : Double.NaN,
                    flow > TRICKLE * last.maxFlow() ? kilowatts / flow : Double.NaN);
        }
    }

    private static double surplus(double metered, double expected) {
        return Double.isNaN(metered) ? 0 : metered - expected;
    }

    /** Where someone else switches it, only a step of steady flow shows what it gives. */
    private void readWatched(Network.Link link) {
        double mean = flow(link);
        boolean steady = Math.abs(context.reading(flowTag(link)).orElseThrow().getValue() - mean) < 0.1 * mean
                && mean > 0.6 * pumps.stateOf(link).getFlow();
        learn(link, steady ? mean : Double.NaN, kilowatts(link) / mean);
    }

    /** A meter that is read seldom can miss a short run, so only a whole step counts. */
    private void warnIfIdle(Network.Link link) {
        // A booster gives only what its customers draw, so a site that has a model asks that instead.
        if (file.hydraulics().isEmpty() && pumps.duty(link) > 0.99 && flow(link) <= TRICKLE * link.maxFlow()) {
            warnOfNoFlow(context, link.id(), flow(link));
        }
    }

    static void warnOfNoFlow(SiteContext context, String link, double flow) {
        context.alerts()
                .raise(
                        NO_FLOW,
                        link,
                        Severity.WARNING,
                        "Link " + quote(link) + " was told to run for a whole step, and its meter shows " + number(flow)
                                + " m3/h. Check it and its meter. If it is out of service, override it to 0.");
    }

    private void learn(Network.Link link, double flow, double kwhPerM3) {
        PumpState known = pumps.stateOf(link);
        pumps.save(
                link,
                PumpState.newBuilder(known)
                        .setFlow(toward(known.getFlow(), flow, link.maxFlow()))
                        .setKwhPerM3(toward(known.getKwhPerM3(), kwhPerM3, link.kwhPerM3()))
                        .build());
    }

    /** A failed meter must not teach the site that a pump is useless, or free. */
    private static double toward(double known, double seen, double rated) {
        return Double.isNaN(seen) ? known : known + GAIN * (Math.max(0.3 * rated, Math.min(3 * rated, seen)) - known);
    }

    private boolean isFlowing(Network.Link link) {
        return flow(link) > TRICKLE * link.maxFlow();
    }

    private boolean hasJustStarted(Network.Link link) {
        return context.reading(flowTag(link), file.settings().grace())
                .filter(reading -> reading.getValue() > TRICKLE * link.maxFlow())
                .isPresent();
    }

    /** The mean flow over the last step, or NaN. */
    private double flow(Network.Link link) {
        return context.meanReading(flowTag(link));
    }

    private double kilowatts(Network.Link link) {
        return 1_000
                * context.meanReading(
                        file.asset(link).onOff().orElseThrow().power().tag());
    }

    private String flowTag(Network.Link link) {
        return file.asset(link).sensor().tag();
    }
}
