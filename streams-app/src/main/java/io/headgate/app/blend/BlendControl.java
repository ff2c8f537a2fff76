package io.headgate.app.blend;

import static java.util.Objects.requireNonNull;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.Documents;
import io.headgate.app.site.actuate.Plans;
import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.explain.Explainer;
import io.headgate.app.site.measure.Storage;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.app.stored.BlendExpectation;
import io.headgate.app.stored.TagState;
import io.headgate.schemas.Kpi;
import io.headgate.schemas.OrderAnswer;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.Wording;
import io.headgate.solvers.blend.BlendProblem;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The control law of a blend: plan from the latest analyses, check by mixing the plan afresh, and answer orders. */
record BlendControl(BlendFile file) implements ControlLaw {
    @Override
    public void observe(SiteContext context) {
        for (int t = 0; t < file.tankSensors().size(); t++) {
            BlendProblem.Tank tank = file.shape().tanks().get(t);
            context.reading(file.tankSensors().get(t).tag())
                    .ifPresent(reading -> new Storage(context, tank.minVolume(), tank.maxVolume())
                            .watchLimits(tank.id(), "Tank " + Wording.quote(tank.id()), "m3", reading.getValue()));
        }

        Mixing mixing = new Mixing(file.shape());
        mixing.step(file.actuators().stream()
                .mapToDouble(link -> context.setPoint(link.id()))
                .toArray());
        if (Double.isFinite(mixing.cost())) {
            BlendProblem shape = file.shape();
            double shortfall = file.meters().entrySet().stream()
                    .mapToDouble(meter -> context.meanReading(meter.getValue().tag()) - mixing.into(meter.getKey()))
                    .filter(lack -> lack > 0)
                    .sum();
            context.report(Stream.of(
                            new Kpi("step_cost", mixing.cost(), file.settings().currencyUnit()),
                            new Kpi(
                                    "supplied",
                                    shape.outlets().stream()
                                            .mapToDouble(outlet -> mixing.into(outlet.id()))
                                            .sum(),
                                    Dimension.FLOW.unit()),
                            new Kpi("shortfall", shortfall, Dimension.FLOW.unit()),
                            new Kpi(
                                    "step_supply",
                                    shape.stepHours()
                                            * shape.sources().stream()
                                                    .mapToDouble(source -> mixing.outOf(source.id()))
                                                    .sum(),
                                    "m3"),
                            new Kpi(
                                    "stored",
                                    file.tankSensors().stream()
                                            .mapToDouble(tank -> context.reading(tank.tag())
                                                    .map(TagState::getValue)
                                                    .orElse(Double.NaN))
                                            .sum(),
                                    "m3"))
                    .filter(kpi -> Double.isFinite(kpi.getValue()))
                    .toList());
        }
    }

    @Override
    public Preparation prepare(SiteContext context) {
        return new BlendRequest(file, context).prepare();
    }

    @Override
    public boolean wantsDecision(SiteContext context) {
        return new BlendRequest(file, context).isOutdated();
    }

    @Override
    public void order(SiteContext context, OrderRequest request) {
        new Deliveries(file, context).take(request);
    }

    /** Refuses the orders that the failed request held. If it held none, none could even be asked. */
    @Override
    public void failed(SiteContext context, String cause) {
        Deliveries deliveries = new Deliveries(file, context);
        Map<String, Integer> asked = deliveries.waiting();
        asked.entrySet()
                .retainAll(context.load(BlendRequest.EXPECTATION, BlendExpectation.class)
                        .map(BlendExpectation::getAsked)
                        .orElse(Map.of())
                        .entrySet());
        List<OrderAnswer> answers = (asked.isEmpty() ? deliveries.waiting() : asked)
                .keySet().stream()
                        .map(id -> deliveries.refuse(id, "No plan could be made: " + cause))
                        .toList();
        if (!answers.isEmpty()) {
            context.answer(answers);
        }
    }

    @Override
    public Review review(SiteContext context, SolveResult result) {
        BlendExpectation known =
                context.load(BlendRequest.EXPECTATION, BlendExpectation.class).orElseThrow();
        BlendCase.Inputs inputs = BlendCodec.inputs(Documents.parse("inputs", known.getInputs()), file.model());
        BlendProblem blend = new BlendCase(file.model(), inputs).problem();
        BlendAnswer.Plan answer = WireFormat.answer(result.getDetails(), BlendAnswer.Plan.class);
        // Only an order that was asked about may be refused.
        Map<String, String> refused = new TreeMap<>(answer.refused());
        refused.keySet().retainAll(known.getAsked().keySet());
        BlendCheck check = new BlendCheck(
                blend.withDeliveries(blend.deliveries().stream()
                        .filter(delivery -> !refused.containsKey(delivery.id()))
                        .toList()),
                answer);
        if (check.fault().isPresent()) {
            return new Rejected(check.fault().get());
        }
        Map<String, List<Double>> flows = new TreeMap<>();
        List<PlanSeries> series = new ArrayList<>();
        check.series.forEach((key, values) -> {
            series.add(Explainer.certain(key.get(0), key.get(1), unitOf(key.get(1)), values));
            if (key.get(1).equals("flow")) {
                flows.put(key.get(0), values);
            }
        });
        return new Accepted(Plans.stepped(known.getStart(), file.settings().cycle(), flows), series, List.of(), () -> {
            Deliveries deliveries = new Deliveries(file, context);
            List<OrderAnswer> answers = deliveries.waiting().entrySet().stream()
                    .filter(known.getAsked().entrySet()::contains)
                    .map(Map.Entry::getKey)
                    .map(id -> refused.containsKey(id)
                            ? deliveries.refuse(id, refused.getOrDefault(id, ""))
                            : deliveries.confirm(
                                    id,
                                    known.getStart()
                                            .plus(file.settings()
                                                    .cycle()
                                                    .multipliedBy(requireNonNull(
                                                            answer.starts().get(id))))))
                    .toList();
            if (!answers.isEmpty()) {
                context.answer(answers);
            }
        });
    }

    private String unitOf(String quantity) {
        return switch (quantity) {
            case "flow" -> Dimension.FLOW.unit();
            case "volume" -> Dimension.VOLUME.unit();
            default -> file.unitOf(quantity.substring(quantity.indexOf(':') + 1));
        };
    }
}
