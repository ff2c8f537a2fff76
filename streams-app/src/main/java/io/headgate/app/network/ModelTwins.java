package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.app.pumping.Corrections;
import io.headgate.app.pumping.CycleRun;
import io.headgate.app.pumping.PlantState;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.measure.Storage;
import io.headgate.app.stored.Move;
import io.headgate.app.stored.NetworkEstimate;
import io.headgate.app.stored.TwinState;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Copies of a network on its hydraulic model, as the readings have corrected it. Their baseline is the model's own controls. */
final class ModelTwins implements Twins {
    /** Nodes times the minutes of a step. The model is solved for each minute, and the site waits for it. */
    static final long MOST_NODE_MINUTES = 600_000;

    /** A correction within this share of the model as written is the filter's own noise. */
    private static final double NOISE = 0.01;

    private final NetworkFile file;
    private final HydraulicFile hydraulics;
    private final SiteContext context;
    private final NetworkEstimate before;
    private final NetworkEstimate now;
    private final ModelWatch.Seen seen;
    private final Instant start;

    ModelTwins(
            NetworkFile file, SiteContext context, NetworkEstimate before, NetworkEstimate now, ModelWatch.Seen seen) {
        this.file = file;
        this.context = context;
        this.before = before;
        this.now = now;
        this.seen = seen;
        hydraulics = file.hydraulics().orElseThrow();
        start = context.time().minus(file.settings().cycle());
    }

    @Override
    public Operation real() {
        return real(0, 0);
    }

    /** A pump that has no power meter takes what the model says. */
    private Operation real(double taken, double throughput) {
        Map<String, Double> kilowatts = new TreeMap<>();
        for (LinkAsset link : file.links().values()) {
            double metered = link.onOff()
                    .map(onOff -> 1_000 * context.meanReading(onOff.power().tag()))
                    .orElse(Double.NaN);
            double mean = Double.isNaN(metered)
                    ? seen.cycle()
                            .map(cycle -> cycle.kilowatts().getOrDefault(link.id(), 0.0))
                            .orElseGet(() -> rated(link))
                    : metered;
            if (mean != 0) {
                kilowatts.put(link.id(), mean);
            }
        }
        return new Operation(
                start,
                context.time(),
                kilowatts,
                Operation.steady(start, context.time(), kilowatts),
                Operation.waterCost(file, link -> now.getFlows().getOrDefault(link.id(), Double.NaN)),
                Map.of(Operation.ALL_TANKS, taken),
                throughput,
                List.of());
    }

    private double rated(LinkAsset link) {
        double kwhPerM3 = link.link().kwhPerM3();
        return kwhPerM3 == 0 ? 0 : kwhPerM3 * Math.abs(now.getFlows().getOrDefault(link.id(), Double.NaN));
    }

    @Override
    public Operation realBeside(Operation simulated) {
        double drawn = simulated.throughput() + simulated.totalTaken();
        double taken = new ModelSteps(file)
                .taken(drawn, link -> context.meanReading(link.sensor().tag()), stored(before) - stored(now));
        return real(taken, drawn - taken);
    }

    private double stored(NetworkEstimate estimate) {
        return file.tanks().keySet().stream()
                .mapToDouble(tank -> Twins.knownVolume(context, estimate, tank))
                .sum();
    }

    @Override
    public Optional<String> obstacle() {
        int nodes = hydraulics.model().hydraulics().nodes().size();
        long most = MOST_NODE_MINUTES / file.settings().cycleMinutes();
        return nodes > most
                ? Optional.of("its model has " + nodes
                        + " nodes, and with steps of this length a baseline is run live for at most " + most)
                : Optional.empty();
    }

    @Override
    public Optional<TwinState> copy() {
        Map<String, Double> volumes = new TreeMap<>();
        seen.tanks().forEach((tank, estimate) -> {
            if (Storage.isKnown(context, estimate)) {
                volumes.put(tank, estimate.getVolume());
            }
        });
        return Optional.of(state(
                        volumes, seen.cycle().map(CycleRun.Outcome::positions).orElse(Map.of())))
                .filter(this::fits);
    }

    private TwinState state(Map<String, Double> volumes, Map<String, PlantState.LinkPosition> positions) {
        Map<String, Double> stored = new TreeMap<>();
        positions.forEach((asset, position) -> stored.put(asset, ModelBelief.stored(position)));
        return new TwinState(hydraulics.attachment().sha256(), volumes, stored, List.of(), Map.of());
    }

    @Override
    public boolean fits(TwinState state) {
        return state.getModel().equals(hydraulics.attachment().sha256())
                && state.getVolumes().keySet().equals(hydraulics.gauges().keySet());
    }

    @Override
    public Optional<Step> baseline(TwinState state) {
        return following(state, Map.of());
    }

    /** Where a demand is not known, its zone draws what the model's patterns say. */
    @Override
    public Optional<Step> following(TwinState state, Map<String, List<Move>> moves) {
        List<HydraulicNode.Tank> tanks = hydraulics.tanks();
        Map<String, Double> levels = new TreeMap<>();
        tanks.forEach(tank -> levels.put(
                tank.id(),
                HydraulicFile.levelOf(tank, requireNonNull(state.getVolumes().get(tank.id())))));
        Map<String, PlantState.LinkPosition> positions = new TreeMap<>();
        state.getPositions()
                .forEach((asset, stored) -> positions.put(
                        asset,
                        new PlantState.LinkPosition(
                                stored != Double.NEGATIVE_INFINITY, Double.isFinite(stored) ? stored : null)));
        HydraulicPlant plant =
                new HydraulicPlant(file, new StepDemand(file, context), levels, positions, corrections());
        plant.outages.replace(new Restrictions(file, context).outages());
        plant.runUntil(start);
        double stored = Arrays.stream(plant.volumes()).sum();
        moves.forEach((asset, timed) -> timed.forEach(move -> plant.set(asset, move.getTime(), move.getValue())));
        plant.runUntil(context.time());
        Operation all = new ModelSteps(file).simulated(plant, context.time(), stored);

        // The site cannot tell what a pump takes that its file does not list, so that counts for neither plant.
        Map<String, Double> listed = new TreeMap<>(all.kilowatts());
        listed.keySet().retainAll(file.links().keySet());
        double[] ended = plant.volumes();
        Map<String, Double> volumes = new TreeMap<>();
        IntStream.range(0, ended.length)
                .forEach(tank -> volumes.put(tanks.get(tank).id(), ended[tank]));
        return Optional.of(new Step(
                new Operation(
                        start,
                        all.to(),
                        listed,
                        all.power(),
                        all.waterCost(),
                        all.taken(),
                        all.throughput(),
                        all.stores()),
                state(volumes, plant.positions())));
    }

    /** Without them, a pump that is worse than its model would show as a loss, and a better one as a saving. */
    private Corrections corrections() {
        Corrections learnt = new ModelBelief(file, context).corrections();
        Map<String, Double> vigour = new TreeMap<>(learnt.vigour());
        Map<String, Double> power = new TreeMap<>(learnt.power());
        Stream.of(vigour, power).forEach(factors -> factors.values().removeIf(ModelTwins::isNoise));
        return new Corrections(isNoise(learnt.friction()) ? 1 : learnt.friction(), vigour, power);
    }

    private static boolean isNoise(double factor) {
        return Math.abs(factor - 1) < NOISE;
    }
}
