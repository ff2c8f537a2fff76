package io.headgate.app.pumping;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.epanet.SiteModel;
import io.headgate.app.terms.MeterOutlook;
import io.headgate.app.terms.PlanRules;
import io.headgate.app.terms.Span;
import io.headgate.app.terms.Terms;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.Simulation;
import io.headgate.solvers.internal.pumping.Obligations;
import io.headgate.solvers.internal.pumping.TimeGrid;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * A decision's {@link Terms} in the scheduler's slots and the model's links. A span that does not fall on slots is widened to
 * them. What the model does not have is left out.
 */
record PlanTerms(SiteModel site, PlanInputs inputs, Terms terms, TimeGrid grid) {
    /** The share by which a guarded plan keeps inside a cap or an allowance, since the model's flows and powers are not exact. */
    private static final double MARGIN = 0.03;

    /** And that by which it passes a turnover, which the last hours of a day can no longer mend. */
    private static final double TURNOVER_MARGIN = 0.03;

    private int slotMinutes() {
        return grid.slotSeconds() / 60;
    }

    private int from(Span span) {
        return Math.max(0, Math.min(grid.slots(), Math.floorDiv(span.from(), slotMinutes())));
    }

    private int to(Span span) {
        return Math.max(from(span), Math.min(grid.slots(), -Math.floorDiv(-span.to(), slotMinutes())));
    }

    /** The slots in which a link must be off. */
    BitSet stops(String asset) {
        BitSet stops = new BitSet();
        terms.rules().stops().stream()
                .filter(stop -> stop.link().equals(asset))
                .forEach(stop -> stops.set(from(stop.span()), to(stop.span())));
        return stops;
    }

    /** Takes a simulation that is at the start of the plan. */
    void isolateTanks(Simulation simulation) {
        isolateTanks(site, terms.rules().isolations(), simulation);
    }

    /** The spans count from the simulation's present time. */
    static void isolateTanks(SiteModel site, List<PlanRules.Isolation> isolations, Simulation simulation) {
        IntUnaryOperator time =
                minute -> simulation.time() + (int) Math.max(0, Math.min(Integer.MAX_VALUE / 4, 60L * minute));
        for (PlanRules.Isolation isolation : isolations) {
            for (int tank : tanks(site, isolation.tank())) {
                simulation.isolateTank(
                        tank,
                        time.applyAsInt(isolation.span().from()),
                        time.applyAsInt(isolation.span().to()));
            }
        }
    }

    private static int[] tanks(SiteModel site, String asset) {
        List<HydraulicNode.Tank> tanks = site.hydraulics().tanks();
        return IntStream.range(0, tanks.size())
                .filter(tank -> asset.equals("tank-" + tanks.get(tank).id()))
                .toArray();
    }

    private boolean isWhole(Span span) {
        return span.to() <= grid.slots() * slotMinutes();
    }

    /** Unless it is {@code guarded}, it leaves out a day that ends after the plan, whose share of a rule is only an aim. */
    Obligations obligations(boolean guarded) {
        double margin = guarded ? MARGIN : 0;
        return new Obligations(
                terms.meters().stream().map(this::meter).toList(),
                terms.rules().powerCaps().stream()
                        .map(cap -> new Obligations.PowerCap(
                                cap.rule(),
                                circuit(cap.links(), cap.otherKilowatts(), 1 + margin),
                                from(cap.span()),
                                to(cap.span()),
                                cap.kilowatts()))
                        .toList(),
                terms.rules().allowances().stream()
                        .filter(allowance -> guarded || isWhole(allowance.span()))
                        .flatMap(allowance -> site.node(allowance.source().replaceFirst("^source-", "")).stream()
                                .mapToObj(node -> new Obligations.Allowance(
                                        allowance.rule(),
                                        node,
                                        from(allowance.span()),
                                        to(allowance.span()),
                                        (1 - margin) * allowance.cubicMetres())))
                        .toList(),
                terms.rules().turnovers().stream()
                        .filter(turnover -> guarded || isWhole(turnover.span()))
                        .map(turnover -> turnover(turnover, guarded ? TURNOVER_MARGIN : 0))
                        .filter(turnover -> turnover.tanks().length > 0)
                        .toList());
    }

    /** One that is met already needs no margin. */
    private Obligations.Turnover turnover(PlanRules.Turnover given, double margin) {
        double least = requireNonNullElse(given.leastSoFar(), Double.POSITIVE_INFINITY);
        double greatest = requireNonNullElse(given.greatestSoFar(), Double.NEGATIVE_INFINITY);
        return new Obligations.Turnover(
                given.rule(),
                tanks(site, given.tank()),
                from(given.span()),
                to(given.span()),
                given.cubicMetres() * (greatest - least >= given.cubicMetres() ? 1 : 1 + margin),
                least,
                greatest);
    }

    private Obligations.Circuit circuit(List<String> assets, List<Double> otherKilowatts, double allowance) {
        List<String> pumps = assets.stream()
                .filter(asset -> site.link(asset).stream()
                        .anyMatch(link -> site.hydraulics().links().get(link) instanceof HydraulicLink.Pump))
                .toList();
        return new Obligations.Circuit(
                pumps.stream().mapToInt(asset -> site.link(asset).orElseThrow()).toArray(),
                pumps.stream()
                        .mapToDouble(asset -> allowance * inputs.corrections().powerOf(asset))
                        .toArray(),
                bySlot(step -> step < otherKilowatts.size() ? otherKilowatts.get(step) : 0));
    }

    private double[] bySlot(IntToDoubleFunction ofStep) {
        return IntStream.range(0, grid.slots())
                .mapToDouble(slot -> ofStep.applyAsDouble(slot / grid.slotsPerPeriod()))
                .toArray();
    }

    private Obligations.Meter meter(MeterOutlook meter) {
        List<List<Double>> prices = meter.links().stream()
                .map(inputs.pricePerKwh()::get)
                .filter(Objects::nonNull)
                .toList();
        // The least of the pumps' prices is the tariff's own. The others include what their water costs.
        IntToDoubleFunction discount =
                step -> step >= meter.surplusPricePerKwh().size()
                        ? 0
                        : prices.stream()
                                .mapToDouble(price -> price.get(step)
                                        - meter.surplusPricePerKwh().get(step))
                                .min()
                                .orElse(0);
        return new Obligations.Meter(
                circuit(meter.links(), meter.otherKilowatts(), 1),
                bySlot(discount),
                meter.peaks().stream()
                        .map(peak -> new Obligations.Peak(
                                meter.id() + ": " + peak.name(),
                                peak.windows().stream()
                                        .filter(window -> from(window) < to(window))
                                        .map(window -> window(window, peak.drawnKwh()))
                                        .toList(),
                                peak.paidKilowatts(),
                                peak.pricePerKilowatt()))
                        .toList());
    }

    /** A window that runs on past the plan is taken to go on as it began. */
    private Obligations.Window window(Span span, double drawnKwh) {
        double minutes = span.to() - span.from();
        double ahead = Math.min(1, span.to() / minutes);
        return new Obligations.Window(
                from(span), to(span), (to(span) - from(span)) / ahead, span.from() < 0 ? 60 * drawnKwh / minutes : 0);
    }
}
