package io.headgate.app.blend;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.site.solve.ById;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.blend.BlendProblem;
import io.headgate.solvers.blend.Gces;
import io.headgate.solvers.blend.Strategy;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** A blend's case, key for key as its file has it. The inputs replace the site's values where they are given. */
record BlendCase(Model site, Inputs inputs) implements CaseFile {
    /** Plans stay inside each quality limit by the {@code margin}, as a share of the limit. */
    record Model(
            String id,
            String kind,
            int stepMinutes,
            int horizonSteps,
            List<String> qualities,
            double margin,
            List<Source> sources,
            List<Mixer> mixers,
            List<Tank> tanks,
            List<Outlet> outlets,
            List<Link> links,
            Solver solver) {
        Model within(Duration deadline) {
            return new Model(
                    id,
                    kind,
                    stepMinutes,
                    horizonSteps,
                    qualities,
                    margin,
                    sources,
                    mixers,
                    tanks,
                    outlets,
                    links,
                    solver.within(deadline));
        }
    }

    /** A {@code maxFlow} that is absent is infinite, as it is for a mixer and an outlet. */
    record Source(
            String id,
            double unitCost,
            double minFlow,
            double minRunFlow,
            @Nullable Double maxFlow,
            Map<String, Double> quality) {}

    record Mixer(String id, @Nullable Double maxFlow) {}

    record Tank(
            String id,
            double minVolume,
            double maxVolume,
            double minFinalVolume,
            boolean exclusive,
            @Nullable Double volume,
            Map<String, Double> quality) {}

    record Outlet(
            String id,
            double unitValue,
            double minFlow,
            @Nullable Double maxFlow,
            Map<String, Double> minQuality,
            Map<String, Double> maxQuality) {}

    record Link(String id, String from, String to, double maxFlow, double unitCost) {}

    /** Which linear envelope bounds the products of flow and quality. */
    enum Method {
        MCCORMICK,
        GRADIENT
    }

    /**
     * How to search. With neither {@code work} nor {@code seconds}, it has the usual budget of work.
     *
     * @param work counted from the linear programs, so that it ends a search at the same place on any machine
     * @param seconds of real time
     */
    record Solver(
            Method method,
            Strategy strategy,
            int pieces,
            double gap,
            int maxNodes,
            @Nullable Double work,
            @Nullable Double seconds) {
        /** A live site's usual work would take at most this share of its deadline, which leaves room for a busy machine. */
        private static final double WORK_SHARE_OF_DEADLINE = 0.25;

        /** A live search is cut off at this share of the deadline, so that its best plan still arrives in time. */
        private static final double CUTOFF_SHARE_OF_DEADLINE = 0.75;

        /** The settings for a search that gets this share of the budget. */
        Gces.Settings settings(double share) {
            double budget = requireNonNullElse(work, requireNonNullElse(seconds, Gces.Settings.DEFAULT.seconds()));
            return new Gces.Settings(
                    strategy,
                    method == Method.GRADIENT,
                    pieces,
                    gap,
                    maxNodes,
                    share * budget,
                    work != null || seconds == null);
        }

        /** As a live site needs it. A budget of real time that the user has stated stands as it is. */
        Solver within(Duration deadline) {
            if (seconds != null) {
                return this;
            }
            double usual = Math.min(Gces.Settings.DEFAULT.seconds(), WORK_SHARE_OF_DEADLINE * deadline.toSeconds());
            return new Solver(
                    method,
                    strategy,
                    pieces,
                    gap,
                    maxNodes,
                    requireNonNullElse(work, usual),
                    CUTOFF_SHARE_OF_DEADLINE * deadline.toSeconds());
        }
    }

    /**
     * What is known now.
     *
     * @param quality by source or tank, and then by quality
     * @param availability by source, with a value for each step, as {@code demands} are by outlet
     * @param fixed by link: the flows that its first steps must take
     */
    record Inputs(
            Map<String, Map<String, Double>> quality,
            Map<String, double[]> availability,
            Map<String, double[]> demands,
            Map<String, Double> volumes,
            Map<String, double[]> fixed,
            List<Delivery> deliveries) {}

    /** A flow for some steps on end. An {@code optional} one is refused if it does not fit. */
    record Delivery(String id, String outlet, double flow, int steps, int earliest, int latest, boolean optional) {
        BlendProblem.Delivery toSolver() {
            return new BlendProblem.Delivery(id, outlet, flow, steps, earliest, latest);
        }
    }

    /**
     * The solver's problem, with every delivery in it.
     *
     * @throws InvalidModelException with a path in the site, if the assets do not make a blend
     */
    BlendProblem problem() {
        return new BlendProblem(
                site.horizonSteps(),
                site.stepMinutes() / 60.0,
                site.qualities(),
                site.sources().stream().map(this::source).toList(),
                site.mixers().stream()
                        .map(mixer -> new BlendProblem.Mixer(mixer.id(), orUnlimited(mixer.maxFlow())))
                        .toList(),
                site.tanks().stream().map(this::tank).toList(),
                site.outlets().stream().map(this::outlet).toList(),
                site.links().stream().map(this::link).toList(),
                inputs.deliveries().stream().map(Delivery::toSolver).toList());
    }

    static double orUnlimited(@Nullable Double maxFlow) {
        return requireNonNullElse(maxFlow, Double.POSITIVE_INFINITY);
    }

    private BlendProblem.Source source(Source source) {
        double most = orUnlimited(source.maxFlow());
        return new BlendProblem.Source(
                source.id(),
                source.unitCost(),
                source.minFlow(),
                source.minRunFlow(),
                Arrays.stream(series(inputs.availability(), source.id(), most))
                        .map(available -> Math.min(most, available))
                        .toArray(),
                quality(source.id(), source.quality()));
    }

    /** A tank that starts outside its limits may stay as far outside. */
    private BlendProblem.Tank tank(Tank tank) {
        double volume = requireNonNullElse(inputs.volumes().get(tank.id()), tank.volume());
        return new BlendProblem.Tank(
                tank.id(),
                Math.min(tank.minVolume(), volume),
                Math.max(tank.maxVolume(), volume),
                tank.minFinalVolume(),
                tank.exclusive(),
                volume,
                quality(tank.id(), tank.quality()));
    }

    private BlendProblem.Outlet outlet(Outlet outlet) {
        return new BlendProblem.Outlet(
                outlet.id(),
                outlet.unitValue(),
                series(inputs.demands(), outlet.id(), outlet.minFlow()),
                series(inputs.demands(), outlet.id(), orUnlimited(outlet.maxFlow())),
                limits(outlet.minQuality(), site.margin(), Double.NEGATIVE_INFINITY),
                limits(outlet.maxQuality(), -site.margin(), Double.POSITIVE_INFINITY));
    }

    private double[] limits(Map<String, Double> stated, double margin, double none) {
        return site.qualities().stream()
                .map(stated::get)
                .mapToDouble(limit -> limit == null ? none : limit + margin * Math.abs(limit))
                .toArray();
    }

    private BlendProblem.Link link(Link link) {
        return new BlendProblem.Link(
                link.id(),
                link.from(),
                link.to(),
                link.maxFlow(),
                link.unitCost(),
                inputs.fixed().getOrDefault(link.id(), new double[0]));
    }

    private double[] quality(String id, Map<String, Double> stated) {
        Map<String, Double> known = new HashMap<>(stated);
        known.putAll(inputs.quality().getOrDefault(id, Map.of()));
        return ById.inOrder(site.qualities(), known);
    }

    private double[] series(Map<String, double[]> given, String id, double usual) {
        return given.getOrDefault(
                id,
                DoubleStream.generate(() -> usual).limit(site.horizonSteps()).toArray());
    }
}
