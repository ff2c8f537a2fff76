package io.headgate.app.blend;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.Node;
import io.headgate.app.input.Units;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SensorReader;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.solvers.blend.BlendProblem;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * A {@code blend} site file, as live operation needs it.
 *
 * @param model the part of the file that a case holds
 * @param shape the blend at the file's own values
 * @param drifts by analyser's tag: the simulated change a day
 * @param forecasts by outlet that follows a forecast: the size of its simulated demand
 * @param meters by such outlet: the meter of its demand
 */
record BlendFile(
        SiteSettings settings,
        BlendCase.Model model,
        Map<String, String> qualityUnits,
        BlendProblem shape,
        List<Analyser> analysers,
        List<Sensor> tankSensors,
        List<Sensor> availability,
        List<Actuator> actuators,
        Map<String, Double> drifts,
        Map<String, Double> forecasts,
        Map<String, Sensor> meters) {
    /** Steps times series in a plan, so that it fits in one Kafka record. */
    private static final int MAX_PLAN_NUMBERS = 20_000;

    /** Measures one quality of a source or a tank. */
    record Analyser(String asset, String quality, String unit, Sensor sensor) {}

    static BlendFile read(Node site) {
        BlendCase.Model model = BlendCodec.model(site, site.section("solver"));
        SiteSettings settings = SiteSettings.read(site, Duration.ofMinutes(model.stepMinutes()));
        BlendProblem shape = shapeOf(site, model);
        requireTime(site.section("solver"), model.solver(), settings.deadline());
        if ((long) shape.steps()
                        * (shape.links().size()
                                + shape.tanks().size()
                                + shape.outlets().size() * shape.qualities().size())
                > MAX_PLAN_NUMBERS) {
            throw site.fault(
                    "a live plan would hold more than " + MAX_PLAN_NUMBERS + " numbers.", "Lower horizonSteps.");
        }
        SensorReader reader = new SensorReader();
        Node units = site.section("qualityUnits").allow(shape.qualities());
        List<Analyser> analysers = new ArrayList<>();
        List<Sensor> availability = new ArrayList<>();
        Map<String, Double> drifts = new TreeMap<>();
        Map<String, String> names = shape.qualities().stream().collect(Collectors.toMap(name -> name, name -> name));
        for (Node source : site.get("sources").items()) {
            String id = source.get("id").id();
            availability.add(new Sensor(
                    reader.claim(source, id + ".available"),
                    Dimension.FLOW::convert,
                    SensorReader.FLOW_UNITS,
                    0,
                    BlendCodec.LARGEST,
                    false));
            source.section("analysed")
                    .items()
                    .forEach(quality -> analysers.add(analyser(reader, source, quality.choice(names), units)));
            source.section("driftPerDay")
                    .allow(shape.qualities())
                    .entries()
                    .forEach((quality, drift) -> drifts.put(id + "." + quality, drift.number()));
        }
        List<Sensor> tankSensors = new ArrayList<>();
        for (Node tank : site.section("tanks").items()) {
            tankSensors.add(reader.storage(tank, 0, tank.get("maxVolume").number(), 1));
            shape.qualities().forEach(quality -> analysers.add(analyser(reader, tank, quality, units)));
        }
        Map<String, Double> forecasts = new TreeMap<>();
        site.get("outlets").items().stream()
                .filter(outlet -> outlet.flag("forecast", false))
                .forEach(outlet ->
                        forecasts.put(outlet.get("id").id(), outlet.number("typicalFlow", 0, 0, BlendCodec.LARGEST)));
        return new BlendFile(
                settings,
                model,
                units.values(Node::text),
                shape,
                analysers,
                tankSensors,
                availability,
                actuators(site),
                drifts,
                forecasts,
                meters(site, reader, forecasts.keySet()));
    }

    private static void requireTime(Node place, BlendCase.Solver solver, Duration deadline) {
        Double stated = solver.seconds() == null ? solver.work() : solver.seconds();
        if (stated != null && stated >= deadline.toSeconds()) {
            throw place.fault(
                    "a solve may take as long as the deadline of " + deadline.toSeconds() + " s.",
                    "Set solver." + (solver.seconds() == null ? "work" : "seconds") + " below it.");
        }
    }

    /** A tank whose volume the file does not give is half full. */
    private static BlendProblem shapeOf(Node site, BlendCase.Model model) {
        Map<String, Double> volumes = new TreeMap<>();
        for (BlendCase.Tank tank : model.tanks()) {
            volumes.put(tank.id(), requireNonNullElse(tank.volume(), (tank.minVolume() + tank.maxVolume()) / 2));
        }
        BlendCase.Inputs inputs = new BlendCase.Inputs(Map.of(), Map.of(), Map.of(), volumes, Map.of(), List.of());
        return site.build(BlendCodec.joined(site, model, inputs)::problem);
    }

    private static List<Actuator> actuators(Node site) {
        return site.get("links").items().stream()
                .map(link -> {
                    double most = link.get("maxFlow").number();
                    return Actuator.of(
                            link.get("id").id(),
                            Dimension.FLOW,
                            0,
                            most,
                            link.number("safeFlow", 0, 0, most),
                            link.find("safeFlow"));
                })
                .toList();
    }

    private static Map<String, Sensor> meters(Node site, SensorReader reader, Set<String> outlets) {
        Map<String, Sensor> meters = new TreeMap<>();
        outlets.forEach(id -> meters.put(
                id,
                new Sensor(
                        reader.claim(site, id),
                        Dimension.FLOW::convert,
                        SensorReader.FLOW_UNITS,
                        0,
                        BlendCodec.LARGEST,
                        false)));
        return meters;
    }

    private static Analyser analyser(SensorReader reader, Node asset, String quality, Node units) {
        String id = asset.get("id").id();
        String unit = units.find(quality).map(Node::text).orElse("");
        return new Analyser(
                id,
                quality,
                unit,
                new Sensor(
                        reader.claim(asset, id + "." + quality),
                        new Units.Named(unit)::convert,
                        unit,
                        0,
                        BlendCodec.LARGEST,
                        true));
    }

    String unitOf(String quality) {
        return qualityUnits.getOrDefault(quality, "");
    }
}
