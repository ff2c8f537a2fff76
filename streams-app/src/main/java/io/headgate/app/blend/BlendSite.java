package io.headgate.app.blend;

import static java.util.Objects.requireNonNull;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.Documents;
import io.headgate.app.site.Actuator;
import io.headgate.app.site.Explainer;
import io.headgate.app.site.Plans;
import io.headgate.app.site.Plant;
import io.headgate.app.site.Rehearsal;
import io.headgate.app.site.Sensor;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteSettings;
import io.headgate.app.site.Situation;
import io.headgate.app.site.Storage;
import io.headgate.app.site.WireFormat;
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
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The control law of a blend: plan from the latest analyses, check by mixing the plan afresh, and answer orders. */
record BlendSite(BlendFile file) implements Site {
    @Override
    public SiteSettings settings() {
        return file.settings();
    }

    @Override
    public List<Sensor> sensors() {
        return Stream.of(
                        file.analysers().stream()
                                .map(BlendFile.Analyser::sensor)
                                .toList(),
                        file.tankSensors(),
                        file.availability(),
                        file.meters().values())
                .flatMap(Collection::stream)
                .toList();
    }

    @Override
    public List<Actuator> actuators() {
        return file.actuators();
    }

    @Override
    public List<String> demands() {
        return List.copyOf(file.forecasts().keySet());
    }

    @Override
    public void observe(Situation situation) {
        for (int t = 0; t < file.tankSensors().size(); t++) {
            BlendProblem.Tank tank = file.shape().tanks().get(t);
            situation
                    .reading(file.tankSensors().get(t).tag())
                    .ifPresent(reading -> new Storage(situation, tank.minVolume(), tank.maxVolume())
                            .watchLimits(tank.id(), "Tank " + Wording.quote(tank.id()), "m3", reading.getValue()));
        }

        Mixing mixing = new Mixing(file.shape());
        mixing.step(actuators().stream()
                .mapToDouble(link -> situation.setPoint(link.id()))
                .toArray());
        if (Double.isFinite(mixing.cost())) {
            BlendProblem shape = file.shape();
            double shortfall = file.meters().entrySet().stream()
                    .mapToDouble(meter -> situation.meanReading(meter.getValue().tag()) - mixing.into(meter.getKey()))
                    .filter(lack -> lack > 0)
                    .sum();
            situation.report(Stream.of(
                            new Kpi("step_cost", mixing.cost(), settings().currencyUnit()),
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
                                            .mapToDouble(tank -> situation
                                                    .reading(tank.tag())
                                                    .map(TagState::getValue)
                                                    .orElse(Double.NaN))
                                            .sum(),
                                    "m3"))
                    .filter(kpi -> Double.isFinite(kpi.getValue()))
                    .toList());
        }
    }

    @Override
    public Preparation prepare(Situation situation) {
        return new BlendRequest(file, situation).prepare();
    }

    @Override
    public boolean wantsDecision(Situation situation) {
        return new BlendRequest(file, situation).isOutdated();
    }

    @Override
    public void order(Situation situation, OrderRequest request) {
        new Deliveries(file, situation).take(request);
    }

    /** Refuses the orders that the failed request held. If it held none, none could even be asked. */
    @Override
    public void failed(Situation situation, String cause) {
        Deliveries deliveries = new Deliveries(file, situation);
        Map<String, Integer> asked = deliveries.waiting();
        asked.entrySet()
                .retainAll(situation
                        .load(BlendRequest.EXPECTATION, BlendExpectation.class)
                        .map(BlendExpectation::getAsked)
                        .orElse(Map.of())
                        .entrySet());
        List<OrderAnswer> answers = (asked.isEmpty() ? deliveries.waiting() : asked)
                .keySet().stream()
                        .map(id -> deliveries.refuse(id, "No plan could be made: " + cause))
                        .toList();
        if (!answers.isEmpty()) {
            situation.answer(answers);
        }
    }

    @Override
    public Review review(Situation situation, SolveResult result) {
        BlendExpectation known =
                situation.load(BlendRequest.EXPECTATION, BlendExpectation.class).orElseThrow();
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
        return new Accepted(Plans.stepped(known.getStart(), settings().cycle(), flows), series, List.of(), () -> {
            Deliveries deliveries = new Deliveries(file, situation);
            List<OrderAnswer> answers = deliveries.waiting().entrySet().stream()
                    .filter(known.getAsked().entrySet()::contains)
                    .map(Map.Entry::getKey)
                    .map(id -> refused.containsKey(id)
                            ? deliveries.refuse(id, refused.getOrDefault(id, ""))
                            : deliveries.confirm(
                                    id,
                                    known.getStart()
                                            .plus(settings()
                                                    .cycle()
                                                    .multipliedBy(requireNonNull(
                                                            answer.starts().get(id))))))
                    .toList();
            if (!answers.isEmpty()) {
                situation.answer(answers);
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

    @Override
    public Plant simulate(long seed) {
        return new BlendPlant(file);
    }

    @Override
    public Explainer explainer() {
        return new BlendExplainer(file);
    }

    @Override
    public Rehearsal rehearsal() {
        return new BlendRehearsal(file);
    }

    @Override
    public int horizonSteps() {
        return file.shape().steps();
    }

    @Override
    public Map<String, Sensor> meters() {
        return file.meters();
    }

    @Override
    public List<String> describe() {
        BlendProblem shape = file.shape();
        List<String> lines = new ArrayList<>();
        lines.add("Blend " + Wording.quote(settings().id()) + ": "
                + Wording.count(shape.sources().size(), "source") + ", "
                + Wording.count(shape.mixers().size(), "mixer") + ", "
                + Wording.count(shape.tanks().size(), "tank") + " and "
                + Wording.count(shape.outlets().size(), "outlet") + "; " + shape.steps()
                + " steps of " + settings().cycleMinutes() + " minutes; "
                + settings().modeInWords());
        if (actuators().stream().anyMatch(link -> link.safe() > 0)) {
            lines.add(
                    "The safe flows are not checked against the quality limits. Take them from sources that meet the limits alone.");
        }
        return lines;
    }
}
