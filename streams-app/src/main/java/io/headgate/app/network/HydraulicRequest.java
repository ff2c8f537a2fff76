package io.headgate.app.network;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.epanet.EpanetSite;
import io.headgate.app.epanet.SiteModel;
import io.headgate.app.pumping.PlanInputs;
import io.headgate.app.pumping.PlantState;
import io.headgate.app.signal.Integral;
import io.headgate.app.site.actuate.Plans;
import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.app.stored.Move;
import io.headgate.app.stored.NetworkEstimate;
import io.headgate.app.stored.OpenPlanInputs;
import io.headgate.app.stored.TankEstimate;
import io.headgate.app.terms.Terms;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.network.Network;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/** Turns what a site with a hydraulic model knows into a case, or says what is missing. */
final class HydraulicRequest {
    static final String PART = "plan-inputs";

    private static final int DAY_MINUTES = 24 * 60;

    private final NetworkFile file;
    private final HydraulicFile hydraulics;
    private final SiteContext context;
    private final ModelBelief belief;
    private final Instant now;

    /** What the site keeps of a request, to simulate the answer. */
    record Open(PlanInputs inputs, Terms terms) {}

    HydraulicRequest(NetworkFile file, SiteContext context) {
        this.file = file;
        this.context = context;
        hydraulics = file.hydraulics().orElseThrow();
        belief = new ModelBelief(file, context);
        now = context.time();
    }

    ControlLaw.Preparation prepare() {
        Map<String, TankEstimate> tanks = belief.estimate(tank -> 0);
        for (HydraulicNode.Tank tank : hydraulics.tanks()) {
            Optional<String> lack = NetworkRequest.lack(
                    context, HydraulicFile.TANK + tank.id(), hydraulics.gauge(tank), tanks.get(tank.id()));
            if (lack.isPresent()) {
                return new ControlLaw.Missing(lack.get());
            }
        }
        Map<String, Double> flows =
                new VolumeEstimator(file, context).previous().getFlows();
        ControlLaw.Preparation flowPart =
                new NetworkRequest(file, context).prepare(new NetworkEstimate(now, belief.flowTanks(tanks), flows));
        if (!(flowPart instanceof ControlLaw.Ready ready && ready.caseFile() instanceof NetworkCase flowCase)) {
            return flowPart;
        }
        int steps = flowCase.inputs().pricePerKwh().values().iterator().next().length;
        PlantState state = belief.stateAt(now, tanks);
        PlanInputs inputs = new PlanInputs(
                file.settings().cycleMinutes(),
                steps,
                state,
                belief.corrections(),
                belief.margins(),
                demandScales(state, steps),
                prices(flowCase.inputs().pricePerKwh()),
                pasts(),
                new LastPlan(context).from(now));
        context.save(
                PART,
                new OpenPlanInputs(WireFormat.text(
                        new Open(inputs, requireNonNullElse(flowCase.inputs().terms(), Terms.NONE)))));
        return new ControlLaw.Ready(new HydraulicCase(
                new HydraulicCase.Model(
                        flowCase.site(),
                        new HydraulicCase.Hydraulics(hydraulics.attachment().reference(), hydraulics.settings())),
                new HydraulicCase.Inputs(flowCase.inputs(), inputs)));
    }

    private Map<String, List<Double>> demandScales(PlantState state, int steps) {
        Map<String, List<Double>> scales = new TreeMap<>();
        SiteModel model = hydraulics.model();
        IntStream.range(0, model.zoneIds().size())
                .filter(model::hasCustomers)
                .forEach(zone -> scales.put(model.zoneIds().get(zone), context.byStep(steps, (from, to) -> {
                    double scale = belief.forecastScale(
                                    zone,
                                    from,
                                    to,
                                    state.seconds()
                                            + (int) Duration.between(now, from).toSeconds())
                            * belief.filter.demandFactor(zone, Integral.hoursBetween(belief.memory.getTime(), to));
                    return Math.rint(1e4 * scale) / 1e4;
                })));
        return scales;
    }

    /** A pump that the site file does not list is paid for at the first tariff. What its water costs is added to its energy. */
    private Map<String, List<Double>> prices(Map<String, double[]> byTariff) {
        Map<String, List<Double>> prices = new TreeMap<>();
        double[] first = byTariff.values().iterator().next();
        hydraulics.model().hydraulics().links().stream()
                .filter(HydraulicLink.Pump.class::isInstance)
                .map(EpanetSite::assetId)
                .forEach(asset -> {
                    Optional<Network.Link> link =
                            Optional.ofNullable(file.links().get(asset)).map(LinkAsset::link);
                    double water = link.filter(given -> given.kwhPerM3() > 0)
                            .map(given -> given.unitCost() / given.kwhPerM3())
                            .orElse(0.0);
                    prices.put(
                            asset,
                            Arrays.stream(link.map(given -> byTariff.get(given.tariff()))
                                            .orElse(first))
                                    .mapToObj(price -> price + water)
                                    .toList());
                });
        return prices;
    }

    /** What was only advised did not happen, so then the meter says whether a link runs. */
    private Map<String, PlanInputs.LinkPast> pasts() {
        Pumps pumps = new Pumps(file, context);
        Map<String, Pumps.Held> held = pumps.heldByOthers();
        Map<String, PlanInputs.LinkPast> pasts = new TreeMap<>();
        for (Network.Link link : file.onOffLinks()) {
            List<Move> past = context.isInControl() ? pumps.pastSwitches(link) : List.of();
            ToIntFunction<Move> minute = move -> (int)
                    Math.max(-DAY_MINUTES, Duration.between(now, move.getTime()).toMinutes());
            Optional<Pumps.Held> hold = Optional.ofNullable(held.get(link.id()));
            pasts.put(
                    link.id(),
                    new PlanInputs.LinkPast(
                            past.isEmpty()
                                    ? context.reading(file.asset(link).sensor().tag())
                                            .filter(reading -> file.asset(link).showsFlow(reading.getValue()))
                                            .isPresent()
                                    : Plans.valueAt(past, now) > 0,
                            past.stream()
                                    .filter(move -> move.getValue() > 0)
                                    .map(minute::applyAsInt)
                                    .toList(),
                            past.size() < 2 ? -DAY_MINUTES : minute.applyAsInt(past.get(past.size() - 1)),
                            hold.map(one -> Math.min(
                                                    one.steps(), file.planning().horizonSteps())
                                            * file.settings().cycleMinutes())
                                    .orElse(0),
                            hold.filter(one -> one.flow() > 0).isPresent()));
        }
        return pasts;
    }
}
