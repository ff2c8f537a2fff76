package io.headgate.app.network;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.Dimension;
import io.headgate.app.site.Actuator;
import io.headgate.app.site.Explainer;
import io.headgate.app.site.Measurements;
import io.headgate.app.site.Plant;
import io.headgate.app.site.Rehearsal;
import io.headgate.app.site.Sensor;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteSettings;
import io.headgate.app.site.Situation;
import io.headgate.app.site.Storage;
import io.headgate.app.stored.NetworkEstimate;
import io.headgate.app.stored.NetworkTotals;
import io.headgate.app.stored.SetPointPlan;
import io.headgate.app.stored.TankEstimate;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.Kpi;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.Wording;
import io.headgate.solvers.network.Network;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The control law of a network: estimate the volumes, plan over a scenario tree, check, and keep the score. */
record NetworkSite(NetworkFile file, List<Sensor> sensors) implements Site {
    private static final String TOTALS = "totals";

    NetworkSite(NetworkFile file) {
        this(
                file,
                Stream.of(
                                file.tanks().values().stream().map(TankAsset::sensor),
                                file.tanks().values().stream().flatMap(tank -> tank.sensor().parts().stream()),
                                file.links().values().stream().map(LinkAsset::sensor),
                                file.demands().values().stream().map(DemandAsset::sensor),
                                file.links().values().stream()
                                        .flatMap(link -> link.onOff().stream())
                                        .map(LinkAsset.OnOff::power))
                        .flatMap(sensors -> sensors)
                        .toList());
    }

    @Override
    public SiteSettings settings() {
        return file.settings();
    }

    @Override
    public List<Actuator> actuators() {
        return file.actuators();
    }

    @Override
    public List<String> demands() {
        return file.network().demands().stream().map(Network.Demand::id).toList();
    }

    @Override
    public List<String> tariffs() {
        return NetworkFile.tariffs(file.network());
    }

    @Override
    public Map<String, Double> balanceDemands(Situation situation, Measurements cycle) {
        return new LiveBalance(file, situation).close(cycle);
    }

    @Override
    public void observe(Situation situation) {
        new LiveBalance(file, situation).watch();
        VolumeEstimator estimator = new VolumeEstimator(file, situation);
        NetworkEstimate estimate = estimator.estimate();
        situation.save(VolumeEstimator.PART, estimate);
        new ForecastErrors(file, situation).rememberDemand();
        new PumpMeters(file, situation).read();
        for (Network.Tank tank : file.network().tanks()) {
            Optional.ofNullable(estimate.getTanks().get(tank.id()))
                    .ifPresent(known -> new Storage(situation, tank.minVolume(), tank.maxVolume())
                            .watch(tank.id(), "Tank " + quote(tank.id()), "m3", known));
        }
        score(situation, estimator.previous(), estimate);
    }

    /** Adds the step that has just ended to the indicators, unless some of it is unknown. */
    private void score(Situation situation, NetworkEstimate before, NetworkEstimate now) {
        Network network = new Pumps(file, situation).network();
        double[] flows = network.links().stream()
                .mapToDouble(link -> now.getFlows().getOrDefault(link.id(), Double.NaN))
                .toArray();
        double[] earlier = IntStream.range(0, flows.length)
                .mapToDouble(j ->
                        before.getFlows().getOrDefault(network.links().get(j).id(), flows[j]))
                .toArray();
        Map<String, Double> byTariff = NetworkFile.tariffs(network).stream()
                .collect(Collectors.toMap(
                        tariff -> tariff,
                        tariff -> situation.price(
                                tariff, now.getTime().minus(settings().cycle()), now.getTime())));
        double cost = MassBalance.cost(
                        network,
                        link -> now.getFlows().getOrDefault(link.id(), Double.NaN),
                        tariff -> byTariff.getOrDefault(tariff, Double.NaN))
                .total();
        double[] volumes = network.tanks().stream()
                .mapToDouble(tank -> Optional.ofNullable(now.getTanks().get(tank.id()))
                        .filter(known -> Storage.isKnown(situation, known))
                        .map(TankEstimate::getVolume)
                        .orElse(Double.NaN))
                .toArray();
        boolean wholeStep = before.getTime().plus(settings().cycle()).equals(now.getTime());
        if (!wholeStep
                || Double.isNaN(cost)
                || Stream.of(flows, volumes).flatMapToDouble(Arrays::stream).anyMatch(Double::isNaN)) {
            return;
        }
        NetworkKpis old = situation
                .load(TOTALS, NetworkTotals.class)
                .map(sums -> new NetworkKpis(
                        sums.getSteps(),
                        sums.getCost(),
                        sums.getSquaredMoves(),
                        sums.getBelowSafety(),
                        sums.getStored(),
                        sums.getSafetyStock()))
                .orElse(NetworkKpis.NONE);
        NetworkKpis kpis = old.plus(network, cost, flows, earlier, volumes);
        situation.save(
                TOTALS,
                new NetworkTotals(
                        kpis.steps(),
                        kpis.cost(),
                        kpis.squaredMoves(),
                        kpis.belowSafety(),
                        kpis.stored(),
                        kpis.safetyStock()));
        String currency = settings().currencyUnit();
        situation.report(List.of(
                new Kpi("economic", kpis.economic(), currency + "/step"),
                new Kpi("smoothness", kpis.smoothness(), "(m3/h)^2"),
                new Kpi("safety", kpis.safety(), "m3"),
                new Kpi("reserve", kpis.reservePercent(), "%"),
                new Kpi("step_cost", kpis.cost() - old.cost(), currency),
                new Kpi("step_supply", supply(flows), "m3"),
                new Kpi("stored", Arrays.stream(volumes).sum(), "m3"),
                new Kpi("steps", (double) kpis.steps(), "1")));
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

    @Override
    public Preparation prepare(Situation situation) {
        return new NetworkRequest(file, situation).prepare();
    }

    @Override
    public Review review(Situation situation, SolveResult result) {
        Pumps pumps = new Pumps(file, situation);
        Network learnt = pumps.network();
        Map<String, Pumps.Held> held = pumps.held();
        NetworkCheck check = new NetworkCheck(learnt, held, situation);
        Optional<String> fault = check.faultOf(result).or(() -> pumps.faultOf(learnt, check.flows()));
        if (fault.isPresent()) {
            return new Rejected(fault.get());
        }
        double[][] volumes = check.volumes();
        List<PlanSeries> series = pumps.staged(result.getSeries(), held.keySet());
        Map<String, List<Double>> flows = NetworkAnswer.flows(series, PlanSeries::getMean);
        flows.keySet().retainAll(check.flows().keySet());
        SetPointPlan plan = pumps.plan(flows, volumes[0]);
        return new Accepted(plan, series, List.of(), () -> {
            pumps.commit(plan);
            warn(situation, result, volumes);
            file.links()
                    .forEach((id, link) -> link.feed()
                            .ifPresent(feed -> situation.feed(new DemandForecast(
                                    feed.site(),
                                    feed.demand(),
                                    situation.time(),
                                    situation.time(),
                                    settings().cycleMinutes(),
                                    Dimension.FLOW.unit(),
                                    flows.get(id),
                                    List.of()))));
        });
    }

    private void warn(Situation situation, SolveResult result, double[][] volumes) {
        situation
                .alerts()
                .set(!result.getReason().isEmpty(), "scenarios-shrunk", "", Severity.WARNING, result::getReason);
        for (int t = 0; t < file.network().tanks().size(); t++) {
            Network.Tank tank = file.network().tanks().get(t);
            int column = t;
            OptionalInt step = IntStream.range(0, volumes.length)
                    .filter(k -> expectedBreach(result, tank, k) && NetworkCheck.breach(tank, volumes[k][column]) > 0)
                    .findFirst();
            situation
                    .alerts()
                    .set(
                            step.isPresent(),
                            "breach-ahead",
                            tank.id(),
                            Severity.CRITICAL,
                            () -> "The best plan leaves tank " + quote(tank.id()) + " at "
                                    + number(volumes[step.orElseThrow()][column]) + " m3 after step "
                                    + step.orElseThrow()
                                    + ", outside its limits. Check the demand, the overrides and the pump capacity.");
        }
    }

    /** The scenarios' mean demand can differ from the forecast, so a breach counts only if both foresee it. */
    private static boolean expectedBreach(SolveResult result, Network.Tank tank, int step) {
        return result.getSeries().stream()
                .filter(series -> series.getAsset().equals(tank.id())
                        && series.getQuantity().equals(NetworkAnswer.VOLUME))
                .allMatch(series -> step >= series.getMean().size()
                        || NetworkCheck.breach(tank, series.getMean().get(step)) > 0);
    }

    @Override
    public Plant simulate(long seed) {
        return new NetworkPlant(file, new InventedConditions(file, seed));
    }

    @Override
    public Explainer explainer() {
        return new NetworkExplainer(file);
    }

    @Override
    public Rehearsal rehearsal() {
        return new NetworkRehearsal(file);
    }

    @Override
    public double profile(String demand, Instant from, Instant to) {
        return requireNonNull(file.demands().get(demand)).usual(from, to);
    }

    @Override
    public int horizonSteps() {
        return file.planning().horizonSteps();
    }

    @Override
    public Map<String, Sensor> meters() {
        Map<String, Sensor> meters = new LinkedHashMap<>();
        file.demands().forEach((id, demand) -> meters.put(id, demand.sensor()));
        return meters;
    }

    @Override
    public List<String> describe() {
        Network network = file.network();
        List<String> lines = new ArrayList<>();
        lines.add("Network " + quote(settings().id()) + ": "
                + Wording.count(network.tanks().size(), "tank") + ", "
                + Wording.count(network.junctions().size(), "junction") + ", "
                + Wording.count(network.links().size(), "link") + " and "
                + Wording.count(network.demands().size(), "demand") + "; "
                + file.planning().horizonSteps() + " steps of "
                + settings().cycleMinutes() + " minutes; "
                + settings().modeInWords());
        if (actuators().stream().allMatch(link -> link.safe() == 0)) {
            lines.add("No link has a safeFlow, so a long fallback stops every flow.");
        }
        Set<String> reached = new HashSet<>(network.sources());
        for (int before = -1; before < reached.size(); ) {
            before = reached.size();
            for (Network.Link link : network.links()) {
                if ((link.maxFlow() > 0 && reached.contains(link.from()))
                        || (link.minFlow() < 0 && reached.contains(link.to()))) {
                    reached.addAll(List.of(link.from(), link.to()));
                }
            }
        }
        network.demands().stream()
                .filter(demand -> !reached.contains(demand.node()))
                .forEach(demand -> lines.add("No source can reach " + quote(demand.node()) + ", where demand "
                        + quote(demand.id()) + " draws."));
        return lines;
    }
}
