package io.headgate.app.network;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.measure.Storage;
import io.headgate.app.site.state.Faults;
import io.headgate.app.stored.NetworkEstimate;
import io.headgate.app.stored.NetworkTotals;
import io.headgate.app.stored.TankEstimate;
import io.headgate.schemas.Kpi;
import io.headgate.solvers.network.Network;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Keeps a network's indicators, and reports them. */
record NetworkScore(NetworkFile file, SiteContext context) {
    private static final String TOTALS = "totals";

    /**
     * Adds the step that has just ended to the indicators, unless some of it is unknown.
     *
     * @param seen false if the site could not follow the step, whatever its meters say
     */
    void add(NetworkEstimate before, NetworkEstimate now, Twins twins, boolean seen, List<Kpi> others) {
        boolean whole = seen && before.getTime().plus(file.settings().cycle()).equals(now.getTime());
        Operation real = twins.real();
        Optional<SiteBills.Booked> booked = new SiteBills(file, context).book(real.meteredKilowatts(file));
        ToDoubleFunction<String> price = tariff -> context.price(tariff, real.from(), real.to());
        double cost = file.meters().arePlain()
                ? PlantCost.of(file, real, price).cost()
                : booked.map(bill -> PlantCost.billed(file, real, price, bill.accrued())
                                .cost())
                        .orElse(Double.NaN);
        List<Kpi> further = new ArrayList<>(others);
        LiveSaving saving = new LiveSaving(file, context, twins);
        boolean metered = saving.isRealKnown()
                || file.meters().all().stream().allMatch(meter -> meter.power().isPresent());
        booked.filter(any -> metered).ifPresent(bill -> further.addAll(indicators(bill)));
        if (!context.isInClosedLoopBacktest()) {
            Faults.guarding(context, "The saving could not be worked out", () -> further.addAll(saving.add(whole)));
        }
        if (whole && !Double.isNaN(cost)) {
            report(before, now, cost, further);
        }
    }

    /** A meter whose tariff is just a price is billed on each step's mean, which shows no peak. */
    private List<Kpi> indicators(SiteBills.Booked bill) {
        String currency = file.settings().currencyUnit();
        List<Kpi> kpis = new ArrayList<>(List.of(
                new Kpi("energy_charge_month", bill.period().energy(), currency),
                new Kpi("demand_charge_month", bill.period().demand(), currency),
                new Kpi("fixed_charge_month", bill.period().fixed(), currency)));
        if (!file.meters().arePlain()) {
            kpis.add(new Kpi("peak_power_month", bill.peakKilowatts(), "kW"));
        }
        return kpis;
    }

    private void report(NetworkEstimate before, NetworkEstimate now, double cost, List<Kpi> others) {
        Network network = new Pumps(file, context).network();
        double[] flows = network.links().stream()
                .mapToDouble(link -> now.getFlows().getOrDefault(link.id(), Double.NaN))
                .toArray();
        double[] earlier = IntStream.range(0, flows.length)
                .mapToDouble(j ->
                        before.getFlows().getOrDefault(network.links().get(j).id(), flows[j]))
                .toArray();

        double[] volumes = network.tanks().stream()
                .mapToDouble(tank -> Optional.ofNullable(now.getTanks().get(tank.id()))
                        .filter(known -> Storage.isKnown(context, known))
                        .map(TankEstimate::getVolume)
                        .orElse(Double.NaN))
                .toArray();
        if (Stream.of(flows, volumes).flatMapToDouble(Arrays::stream).anyMatch(Double::isNaN)) {
            return;
        }
        NetworkKpis old = context.load(TOTALS, NetworkTotals.class)
                .map(sums -> new NetworkKpis(
                        sums.getSteps(),
                        sums.getCost(),
                        sums.getSquaredMoves(),
                        sums.getBelowSafety(),
                        sums.getStored(),
                        sums.getSafetyStock()))
                .orElse(NetworkKpis.NONE);
        NetworkKpis kpis = old.plus(network, cost, flows, earlier, volumes);
        context.save(
                TOTALS,
                new NetworkTotals(
                        kpis.steps(),
                        kpis.cost(),
                        kpis.squaredMoves(),
                        kpis.belowSafety(),
                        kpis.stored(),
                        kpis.safetyStock()));
        String currency = file.settings().currencyUnit();
        List<Kpi> own = List.of(
                new Kpi("economic", kpis.economic(), currency + "/step"),
                new Kpi("smoothness", kpis.smoothness(), "(m3/h)^2"),
                new Kpi("safety", kpis.safety(), "m3"),
                new Kpi("reserve", kpis.reservePercent(), "%"),
                new Kpi("step_cost", kpis.cost() - old.cost(), currency),
                new Kpi("step_supply", supply(flows), "m3"),
                new Kpi("stored", Arrays.stream(volumes).sum(), "m3"),
                new Kpi("steps", (double) kpis.steps(), "1"));
        context.report(Stream.concat(own.stream(), others.stream()).toList());
    }

    /** What the sources gave in a step. */
    private double supply(double[] flows) {
        Network network = file.network();
        return network.stepHours()
                * IntStream.range(0, flows.length)
                        .filter(j -> network.sources()
                                .contains(network.links().get(j).from()))
                        .mapToDouble(j -> flows[j])
                        .sum();
    }
}
