package io.headgate.app.cistern;

import static io.headgate.solvers.Wording.quote;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.headgate.app.input.Dimension;
import io.headgate.app.input.Node;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteKind;
import io.headgate.app.site.actuate.Plans;
import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.explain.Explainer;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.app.site.plant.BacktestModel;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.site.plant.Recorded;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.schemas.CostPart;
import io.headgate.schemas.Kpi;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.Status;
import io.prometheus.metrics.model.snapshots.Labels;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.ToDoubleFunction;
import org.apache.avro.specific.SpecificRecord;

/**
 * A toy kind that shows all that a new one needs: a cistern whose valve is set so that it is half full after each hour,
 * while a steady draw leaves it. Volumes are in m³ and flows in m³/h.
 */
public final class CisternKind implements SiteKind {
    public static final String FILE = """
            id: garden
            kind: cistern
            maxVolume: 100
            draw: 4
            """;

    private static final String STORE = "store";
    private static final String VALVE = "valve";
    private static final String INFLOW = "inflow";
    private static final String CONTENT = "content";
    private static final double WIDE_OPEN = 10;

    record Shape(String id, String kind, double maxVolume, double draw) {}

    record Now(double volume) {}

    record Case(Shape site, Now inputs) implements CaseFile {}

    record Opening(@JsonUnwrapped Summary summary, double flow) implements Answer {}

    @Override
    public String name() {
        return "cistern";
    }

    @Override
    public Site read(Node site) {
        site.allow(SiteSettings.keysAnd("maxVolume", "draw"));
        return new Cistern(SiteSettings.read(site, Duration.ofHours(1)), shape(site));
    }

    private static Shape shape(Node site) {
        return new Shape(
                CaseFile.idOf(site),
                "cistern",
                site.get("maxVolume").number(),
                site.get("draw").number());
    }

    @Override
    public Answer solve(Node caseFile, SolveOptions options) {
        Shape shape = shape(caseFile.get("site"));
        double wanted = shape.draw
                + shape.maxVolume / 2
                - caseFile.get("inputs").get("volume").number();
        return new Opening(
                new Answer.Summary(Status.OPTIMAL, null, null, 0, null), Math.max(0, Math.min(WIDE_OPEN, wanted)));
    }

    private record Cistern(SiteSettings settings, Shape shape) implements Site {
        @Override
        public List<Sensor> sensors() {
            return List.of(new Sensor(STORE, Dimension.VOLUME::convert, "a volume", 0, shape.maxVolume, true));
        }

        @Override
        public List<Actuator> actuators() {
            return List.of(Actuator.of(VALVE, Dimension.FLOW, 0, WIDE_OPEN, 0, Optional.empty()));
        }

        @Override
        public List<String> describe() {
            return List.of("Cistern " + quote(settings.id()) + ": one valve; " + settings.modeInWords());
        }

        @Override
        public ControlLaw control() {
            return new Control(shape);
        }

        @Override
        public Plant simulate(long seed) {
            return new Simulated(shape);
        }

        @Override
        public Explainer explainer() {
            return new Explanation(shape);
        }

        @Override
        public BacktestModel backtest() {
            return new Scoring(shape);
        }
    }

    private record Control(Shape shape) implements ControlLaw {
        @Override
        public void observe(SiteContext context) {
            double used = context.setPoint(VALVE);
            context.report(List.of(new Kpi("used", Double.isNaN(used) ? 0 : used, "m3")));
        }

        @Override
        public Preparation prepare(SiteContext context) {
            return context.reading(STORE)
                    .<Preparation>map(reading -> new Ready(new Case(shape, new Now(reading.getValue()))))
                    .orElse(new Missing("the cistern has had no reading."));
        }

        @Override
        public Review review(SiteContext context, SolveResult result) {
            double flow = WireFormat.answer(result.getDetails(), Opening.class).flow();
            double after = context.reading(STORE).orElseThrow().getValue() + flow - shape.draw;
            return new Accepted(
                    Plans.stepped(context.time(), context.settings().cycle(), Map.of(VALVE, List.of(flow))),
                    List.of(
                            Explainer.certain(VALVE, INFLOW, "m3/h", List.of(flow)),
                            Explainer.certain(STORE, CONTENT, "m3", List.of(after))),
                    List.of(),
                    () -> {});
        }
    }

    private record Explanation(Shape shape) implements Explainer {
        @Override
        public List<Watched> watched() {
            return List.of(new Watched(STORE, CONTENT, "m3", 0, shape.maxVolume, Double.NEGATIVE_INFINITY, 0, STORE));
        }

        @Override
        public String actuatorQuantity() {
            return INFLOW;
        }

        @Override
        public List<CostPart> costs(
                SiteContext context, SolveResult result, BiFunction<String, String, List<Double>> plan) {
            return List.of();
        }
    }

    private record Scoring(Shape shape) implements BacktestModel {
        @Override
        public Labels labels() {
            return new Labels("Water (m3)", "Risk", "");
        }

        @Override
        public Step score(ToDoubleFunction<String> before, ToDoubleFunction<String> now) {
            return new Step(now.applyAsDouble("used"), 0, 0, 0);
        }

        @Override
        public Plant plant(Recorded recorded) {
            return new Simulated(shape);
        }
    }

    /** It starts a fifth full, and is advanced an hour at a time. */
    private static final class Simulated implements Plant {
        private final Shape shape;
        private double volume = Double.NaN;
        private double flow;

        Simulated(Shape shape) {
            this.shape = shape;
        }

        @Override
        public List<SpecificRecord> advanceTo(Instant time) {
            volume = Double.isNaN(volume) ? shape.maxVolume / 5 : volume + flow - shape.draw;
            return List.of(new SensorReading(shape.id, STORE, time, volume, "m3", Quality.GOOD));
        }

        @Override
        public void set(String asset, Instant time, double value) {
            flow = value;
        }
    }
}
