package io.headgate.app.blend;

import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.solve.ById;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.app.stored.BlendBasis;
import io.headgate.app.stored.BlendExpectation;
import io.headgate.app.stored.TagState;
import io.headgate.solvers.Wording;
import io.headgate.solvers.blend.BlendProblem;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Builds the case for a blend's next decision, and tells when the last one is out of date. */
final class BlendRequest {
    static final String EXPECTATION = "expectation";

    private static final String BASIS = "basis";

    /** A quality, an availability or a demand that moves by this share does not wait for the next cycle. */
    private static final double NOTABLE = 0.05;

    private final BlendFile file;
    private final SiteContext context;
    private final Instant start;
    private final List<String> missing = new ArrayList<>();

    BlendRequest(BlendFile file, SiteContext context) {
        this.file = file;
        this.context = context;
        start = file.settings().cycleStart(context.time());
    }

    boolean isOutdated() {
        return context.load(BASIS, BlendBasis.class)
                .map(BlendBasis::getValues)
                .filter(used -> basis().entrySet().stream()
                        .anyMatch(now -> !(Math.abs(now.getValue() - used.getOrDefault(now.getKey(), Double.NaN))
                                <= NOTABLE * Math.abs(now.getValue()))))
                .isPresent();
    }

    private Map<String, Double> basis() {
        Map<String, Double> basis = new Deliveries(file, context).standing();
        Stream.concat(file.analysers().stream().map(BlendFile.Analyser::sensor), file.availability().stream())
                .forEach(sensor -> context.reading(sensor.tag())
                        .ifPresent(reading -> basis.put("tag/" + sensor.tag(), reading.getValue())));
        file.forecasts().keySet().forEach(outlet -> basis.put("demand/" + outlet, demand(outlet, 0)));
        basis.values().removeIf(value -> value.isNaN());
        return basis;
    }

    ControlLaw.Preparation prepare() {
        context.save(BASIS, new BlendBasis(basis()));
        BlendProblem shape = file.shape();
        Map<String, Map<String, Double>> quality = new TreeMap<>();
        file.analysers()
                .forEach(analyser -> quality.computeIfAbsent(analyser.asset(), asset -> new TreeMap<>())
                        .put(
                                analyser.quality(),
                                read(analyser.sensor(), file.settings().bridge())));
        Map<String, Double> volumes = ById.of(
                shape.tanks().stream().map(BlendProblem.Tank::id).toList(),
                tank -> Math.max(
                        0, read(file.tankSensors().get(tank), file.settings().staleAfter())));
        Map<String, List<Double>> availability = new TreeMap<>();
        for (int s = 0; s < shape.sources().size(); s++) {
            String source = shape.sources().get(s).id();
            context.reading(file.availability().get(s).tag())
                    .ifPresent(reading ->
                            availability.put(source, Collections.nCopies(shape.steps(), reading.getValue())));
        }
        Map<String, List<Double>> demands = new TreeMap<>();
        for (String outlet : file.forecasts().keySet()) {
            List<Double> series = IntStream.range(0, shape.steps())
                    .mapToObj(step -> demand(outlet, step))
                    .toList();
            demands.put(outlet, series);
            if (series.contains(Double.NaN)) {
                missing.add(
                        "outlet " + Wording.quote(outlet) + " has no forecast for step " + series.indexOf(Double.NaN));
            }
        }
        if (!missing.isEmpty()) {
            return ControlLaw.Missing.of(missing);
        }
        Map<String, List<Double>> fixed = context.heldSteps(shape.steps(), flow -> flow);
        Deliveries deliveries = new Deliveries(file, context);
        BlendCase.Inputs inputs = new BlendCase.Inputs(
                quality,
                ById.series(availability),
                ById.series(demands),
                volumes,
                ById.series(fixed),
                deliveries.toCase(start));
        context.save(EXPECTATION, new BlendExpectation(start, WireFormat.text(inputs), deliveries.waiting()));
        return new ControlLaw.Ready(
                new BlendCase(file.model().within(file.settings().deadline()), inputs));
    }

    private double demand(String outlet, int step) {
        Instant from = start.plus(file.settings().cycle().multipliedBy(step));
        return Math.max(
                0, context.demand(outlet).mean(from, from.plus(file.settings().cycle())));
    }

    private double read(Sensor sensor, Duration oldest) {
        Optional<TagState> reading = context.reading(sensor.tag(), oldest);
        if (reading.isEmpty()) {
            missing.add("tag " + Wording.quote(sensor.tag()) + " has had no usable reading for " + oldest.toMinutes()
                    + " minutes");
        }
        return reading.map(TagState::getValue).orElse(Double.NaN);
    }
}
