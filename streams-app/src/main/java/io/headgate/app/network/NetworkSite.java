package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.Attachment;
import io.headgate.app.site.Site;
import io.headgate.app.site.actuate.OperatingRules;
import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.explain.Explainer;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.plant.BacktestModel;
import io.headgate.app.site.plant.Plant;
import io.headgate.solvers.Wording;
import io.headgate.solvers.network.Network;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** A drinking-water network: what its file describes, and the parts that control, simulate, explain and backtest it. */
record NetworkSite(NetworkFile file, List<Sensor> sensors) implements Site {
    NetworkSite(NetworkFile file) {
        this(
                file,
                Stream.of(
                                file.tanks().values().stream().map(TankAsset::sensor),
                                file.tanks().values().stream().flatMap(tank -> tank.sensor().parts().stream()),
                                file.links().values().stream().map(LinkAsset::sensor),
                                file.links().values().stream()
                                        .flatMap(link -> link.contacts().all()),
                                file.demands().values().stream().map(DemandAsset::sensor),
                                file.links().values().stream()
                                        .flatMap(link -> link.onOff().stream())
                                        .map(LinkAsset.OnOff::power),
                                file.hydraulics().stream()
                                        .flatMap(hydraulics -> hydraulics.pressureSensors().values().stream()),
                                file.meters().all().stream().flatMap(Meter::sensors))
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
        return file.tariffs();
    }

    @Override
    public List<Attachment> attachments() {
        return Stream.concat(
                        file.hydraulics().stream().map(HydraulicFile::attachment),
                        settings().tariffs().values().stream().flatMap(tariff -> tariff.file().stream()))
                .distinct()
                .toList();
    }

    @Override
    public Set<String> tracedTags() {
        return file.meters().tracedTags(file.links());
    }

    @Override
    public ControlLaw control() {
        return file.hydraulics().isPresent() ? new HydraulicControl(file) : new NetworkControl(file);
    }

    @Override
    public Plant simulate(long seed) {
        Conditions conditions = new InventedConditions(file, seed);
        return file.hydraulics().isPresent()
                ? new HydraulicPlant(file, conditions, Map.of())
                : new NetworkPlant(file, conditions);
    }

    @Override
    public Explainer explainer() {
        return file.hydraulics().isPresent() ? new HydraulicExplainer(file) : new NetworkExplainer(file);
    }

    @Override
    public BacktestModel backtest() {
        return new NetworkBacktest(file);
    }

    @Override
    public double profile(String demand, Instant from, Instant to) {
        return requireNonNull(file.demands().get(demand)).usual(from, to);
    }

    @Override
    public Map<String, Sensor> runStatuses() {
        Map<String, Sensor> statuses = new HashMap<>();
        file.links()
                .values()
                .forEach(link -> link.contacts().run().ifPresent(run -> statuses.put(run.tag(), link.sensor())));
        return statuses;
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
                + file.hydraulics()
                        .map(hydraulics -> Wording.count(hydraulics.tanks().size(), "tank") + ", "
                                + Wording.count(hydraulics.settings().links().size(), "steered link"))
                        .orElseGet(() -> Wording.count(network.tanks().size(), "tank") + ", "
                                + Wording.count(network.junctions().size(), "junction") + ", "
                                + Wording.count(network.links().size(), "link"))
                + " and "
                + Wording.count(network.demands().size(), "demand") + "; "
                + file.planning().horizonSteps() + " steps of "
                + settings().cycleMinutes() + " minutes; "
                + settings().modeInWords());
        file.hydraulics()
                .ifPresent(hydraulics -> lines.add("Plans are simulated in "
                        + quote(hydraulics.attachment().name()) + ", which has "
                        + Wording.count(hydraulics.model().hydraulics().nodes().size(), "node") + ". They steer "
                        + Wording.count(hydraulics.settings().links().size(), "link") + "."));
        if (!actuators().stream().allMatch(Actuator::safeDeclared)) {
            lines.add("Not every link has a safeFlow, so once no plan is left, the plant is handed back to its PLC.");
        } else if (actuators().stream().allMatch(link -> link.resting() == 0)) {
            lines.add(
                    "Every safeFlow is 0, so a long fallback stops every flow. Leave them out to let the PLC take over.");
        }
        lines.addAll(file.meters().describe());
        WeightWarning.of(file).ifPresent(lines::add);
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

    @Override
    public OperatingRules rules(SiteContext context) {
        return new NetworkRules(file, context);
    }
}
