package io.headgate.app.blend;

import io.headgate.solvers.Wording;
import io.headgate.solvers.blend.BlendProblem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Runs a plan's flows through the blend, and notes the first limit that they break. */
final class BlendCheck {
    /** The rounding allowed, as a share of the largest planned flow and of a quality's limit. */
    private static final double TOLERANCE = 1e-6;

    /** By asset and quantity, for the schedule. */
    final Map<List<String>, List<Double>> series = new LinkedHashMap<>();

    private final BlendProblem blend;
    private final BlendAnswer.Plan answer;
    private final Mixing mixing;
    private final double slack;
    private Optional<String> fault = Optional.empty();
    private int step;

    /** The blend's deliveries are those that the answer must make. */
    BlendCheck(BlendProblem blend, BlendAnswer.Plan answer) {
        this.blend = blend;
        this.answer = answer;
        mixing = new Mixing(blend);
        List<double[]> schedule = blend.links().stream().map(this::flowsOf).toList();
        slack = TOLERANCE
                * schedule.stream()
                        .flatMapToDouble(Arrays::stream)
                        .filter(Double::isFinite)
                        .map(Math::abs)
                        .reduce(1, Math::max);
        for (; step < blend.steps(); step++) {
            double[] flows =
                    schedule.stream().mapToDouble(values -> values[step]).toArray();
            IntStream.range(0, flows.length).forEach(j -> link(blend.links().get(j), flows[j]));
            mixing.step(flows);
            blend.sources().forEach(this::source);
            for (BlendProblem.Mixer mixer : blend.mixers()) {
                require(
                        "the flow through",
                        mixer.id(),
                        mixing.outOf(mixer.id()),
                        mixing.into(mixer.id()),
                        Math.min(mixer.maxFlow(), mixing.into(mixer.id())),
                        slack);
            }
            blend.tanks().forEach(this::tank);
            blend.outlets().forEach(this::outlet);
        }
    }

    /** A series that is absent or of the wrong length is read as NaN, which breaks the link's limits. */
    private double[] flowsOf(BlendProblem.Link link) {
        double[] flows = answer.schedule().getOrDefault(link.id(), new double[0]);
        return flows.length == blend.steps()
                ? flows
                : DoubleStream.generate(() -> Double.NaN).limit(blend.steps()).toArray();
    }

    Optional<String> fault() {
        return fault;
    }

    private void require(String what, String id, double value, double least, double most, double allowed) {
        if (fault.isEmpty() && !(value >= least - allowed && value <= most + allowed)) {
            fault = Optional.of("it puts " + what + " " + Wording.quote(id) + " at " + Wording.number(value)
                    + " in step " + step + ", outside its limits");
        }
    }

    private void note(String asset, String quantity, double value) {
        series.computeIfAbsent(List.of(asset, quantity), key -> new ArrayList<>())
                .add(value);
    }

    private void link(BlendProblem.Link link, double flow) {
        boolean fixed = step < link.fixed().length;
        require(
                "the flow of",
                link.id(),
                flow,
                fixed ? link.fixed()[step] : 0,
                fixed ? link.fixed()[step] : link.maxFlow(),
                slack);
        note(link.id(), "flow", Math.max(0, Math.min(link.maxFlow(), flow)));
    }

    private void source(BlendProblem.Source source) {
        double given = mixing.outOf(source.id());
        require(
                "the flow from",
                source.id(),
                given,
                Math.max(source.minFlow(), given > slack ? source.minRunFlow() : 0),
                source.maxFlow()[step],
                slack);
    }

    private void tank(BlendProblem.Tank tank) {
        double volume = mixing.volume.getOrDefault(tank.id(), Double.NaN);
        double least = Math.max(tank.minVolume(), step == blend.steps() - 1 ? tank.minFinalVolume() : 0);
        require(
                "the volume of",
                tank.id(),
                volume,
                least,
                tank.maxVolume(),
                slack * blend.stepHours() + TOLERANCE * tank.maxVolume());
        require(
                "the draw while filling",
                tank.id(),
                tank.exclusive() ? Math.min(mixing.into(tank.id()), mixing.outOf(tank.id())) : 0,
                0,
                0,
                slack);
        note(tank.id(), "volume", volume);
    }

    private void outlet(BlendProblem.Outlet outlet) {
        double taken = mixing.into(outlet.id());
        double delivered = 0;
        for (BlendProblem.Delivery delivery : blend.deliveries()) {
            int start = answer.starts().getOrDefault(delivery.id(), -1);
            require("the start of", delivery.id(), start, delivery.earliest(), delivery.latest(), 0);
            delivered += delivery.outlet().equals(outlet.id()) && step >= start && step < start + delivery.steps()
                    ? delivery.flow()
                    : 0;
        }
        require(
                "the flow to",
                outlet.id(),
                taken,
                outlet.minFlow()[step] + delivered,
                outlet.maxFlow()[step] + delivered,
                slack);
        for (int q = 0; q < blend.qualities().size(); q++) {
            double value = mixing.qualityOf(outlet.id())[q];
            if (taken > slack) {
                require(
                        "the " + blend.qualities().get(q) + " at",
                        outlet.id(),
                        value,
                        outlet.minQuality()[q],
                        outlet.maxQuality()[q],
                        Math.abs(value) * slack / taken);
            }
            note(outlet.id(), "quality:" + blend.qualities().get(q), value);
        }
    }
}
