package io.headgate.app.process;

import io.headgate.app.input.Node;
import io.headgate.app.input.Units;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SensorReader;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.solvers.Wording;
import io.headgate.solvers.process.ProcessModel;
import io.headgate.solvers.process.Unit;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * A process's site file.
 *
 * @param request the part of the file that a worker is sent, which leaves out the simulated plant
 * @param definition that part as it was written, by which a stored search knows that it is still for this plant
 * @param readbacks by set-point, as {@code actuators} and {@code tolerances} are
 * @param tolerances how near a readback must be to count as applied
 * @param meters by measured output, as {@code resolutions} are; a resolution is NaN where the file gives none
 */
record ProcessFile(
        SiteSettings settings,
        ProcessModel model,
        ProcessCase.Model request,
        String definition,
        Waiting waiting,
        List<Actuator> actuators,
        List<Sensor> readbacks,
        List<Double> tolerances,
        List<Sensor> meters,
        List<Double> resolutions,
        Node simulation) {

    /** A history of this many numbers fits a Kafka record. */
    private static final int MAX_HISTORY_NUMBERS = 100_000;

    /** A readback within this share of its set-point's scale counts as applied, since no actuator lands exactly. */
    private static final double USUAL_READBACK_TOLERANCE = 0.005;

    /**
     * The {@code steadyState} section.
     *
     * @param window how many cycles the test looks at
     * @param average how many more are averaged once it has passed
     * @param timeout how long a move may take to be applied, or to settle
     * @param drift the change of an output, as a share of it, that wakes a site at rest
     */
    record Waiting(int window, int average, Duration timeout, double drift) {}

    static ProcessFile read(Node site) {
        Node none = site.empty();
        ProcessCase.Model request = ProcessCodec.model(site, site.section("solver"), ProcessCase.Start.AS_DECLARED);
        ProcessModel model = ProcessCase.model(request.units(), ProcessCase.Start.AS_DECLARED);
        SiteSettings settings =
                SiteSettings.read(site, Duration.ofMinutes(site.integer("cycleMinutes", 5, 1, 24 * 60)));

        int most = MAX_HISTORY_NUMBERS
                / (model.setPoints().size() + 2 * model.measuredOutputs().size());
        if (request.solver().maxIterations() > most) {
            throw site.section("solver")
                    .fault(
                            "the history of so many plant moves could not be stored.",
                            "Set solver.maxIterations to " + most + " or fewer.");
        }
        Node steady = site.section("steadyState").allow("windowCycles", "averageCycles", "timeoutMinutes", "drift");
        int window = steady.integer("windowCycles", 12, 4, 200);
        int average = steady.integer("averageCycles", 6, 1, 200);
        int leastTimeout = (window + average + 1) * settings.cycleMinutes();
        Waiting waiting = new Waiting(
                window,
                average,
                Duration.ofMinutes(steady.integer(
                        "timeoutMinutes",
                        Math.max(leastTimeout, 8 * window * settings.cycleMinutes()),
                        leastTimeout,
                        Integer.MAX_VALUE)),
                steady.number("drift", 0.02, 0, 10));

        ProcessFile file = new ProcessFile(
                settings,
                model,
                request,
                definition(site, settings),
                waiting,
                new ArrayList<>(),
                new ArrayList<>(),
                new ArrayList<>(),
                new ArrayList<>(),
                new ArrayList<>(),
                site.section("simulation").allow("plant", "noise", "lagMinutes"));
        SensorReader sensors = new SensorReader();
        for (Node unit : site.get("units").items()) {
            unit.section("setPoints").entries().forEach((name, node) -> file.addSetPoint(name, node, sensors));
            unit.section("outputs").entries().forEach((name, node) -> {
                if (model.measuredOutputs().contains(name)) {
                    file.addMeter(name, node, node.isScalar() ? none : node, sensors);
                }
            });
        }
        file.requireUsableStart(site.get("units"));
        return file;
    }

    /** A stored search holds a hash of this text, so any change to its form starts every running search again. */
    private static String definition(Node site, SiteSettings settings) {
        return "{id=" + settings.id() + ", kind=" + settings.kind()
                + site.find("solver")
                        .map(solver -> ", solver=" + solver.plain())
                        .orElse("")
                + ", units=" + site.get("units").plain() + "}";
    }

    private void addSetPoint(String name, Node node, SensorReader sensors) {
        Unit.SetPoint setPoint =
                model.setPoints().get(ProcessCase.setPointNames(model).indexOf(name));
        Units units = unitsOf(node);
        double min = Math.max(-Double.MAX_VALUE, setPoint.min());
        double max = Math.min(Double.MAX_VALUE, setPoint.max());
        actuators.add(Actuator.of(
                name, units, min, max, node.number("safe", setPoint.initial(), min, max), node.find("safe")));
        readbacks.add(new Sensor(
                sensors.claim(node, node.id("tag", name)),
                units::convert,
                units.unit(),
                -Double.MAX_VALUE,
                Double.MAX_VALUE,
                false));
        tolerances.add(node.number("tolerance", USUAL_READBACK_TOLERANCE * setPoint.scale(), 0, Double.MAX_VALUE));
    }

    private void addMeter(String name, Node place, Node keys, SensorReader sensors) {
        Units units = unitsOf(keys);
        meters.add(new Sensor(
                sensors.claim(place, keys.id("tag", name)),
                units::convert,
                units.unit(),
                keys.number("validMin", -1e100),
                keys.number("validMax", 1e100),
                true));
        resolutions.add(keys.number("resolution", Double.NaN, 0, Double.MAX_VALUE));
    }

    private static Units unitsOf(Node node) {
        return new Units.Named(node.id("unit", ""));
    }

    private void requireUsableStart(Node place) {
        try {
            for (double[] values : List.of(
                    initial(), actuators.stream().mapToDouble(Actuator::resting).toArray())) {
                model.brokenSetPointLimit(values).ifPresent(limit -> {
                    throw place.fault(
                            "the initial or safe set-points break " + Wording.quote(limit) + ".",
                            "Change them so that they meet it.");
                });
            }
            model.cost(model.steadyState(initial(), model.initial()));
            TruePlant.read(simulation.section("plant"), model).outputs(initial());
        } catch (ArithmeticException e) {
            throw place.fault("the model fails at the initial set-points.", String.valueOf(e.getMessage()));
        }
    }

    double[] initial() {
        return model.setPoints().stream().mapToDouble(Unit.SetPoint::initial).toArray();
    }

    List<String> names() {
        return actuators.stream().map(Actuator::id).toList();
    }
}
