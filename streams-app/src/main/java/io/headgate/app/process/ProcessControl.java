package io.headgate.app.process;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;

import io.headgate.app.site.actuate.Plans;
import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.explain.Explainer;
import io.headgate.app.site.solve.ById;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.app.stored.PlantMove;
import io.headgate.app.stored.RunPhase;
import io.headgate.app.stored.SetPointPlan;
import io.headgate.app.stored.TagState;
import io.headgate.schemas.Kpi;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.numerics.Dense;
import io.headgate.solvers.process.ProcessModel;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The control law of a process: hold each move until the plant has answered it, then ask a worker for the next. */
record ProcessControl(ProcessFile file) implements ControlLaw {
    /** A fallback holds the present set-points, since any other move would disturb the plant for nothing. */
    private static final Duration HOLD = Duration.ofDays(36_500);

    /** A move should show in an output that the model expects to change by more than this share. */
    private static final double VISIBLE_CHANGE = 0.02;

    /** Two readings within this share of each other are the same number, which a working instrument never repeats. */
    private static final double SAME_READING = 1e-12;

    /** A search starts from the set-points' readings, which may come after the outputs'. */
    @Override
    public boolean canStart(SiteContext context) {
        return file.readbacks().stream()
                .allMatch(sensor -> context.reading(sensor.tag()).isPresent());
    }

    /** Until some reading arrives, the site has no set-points to hold and no place to start from. */
    private boolean hasHeard(SiteContext context) {
        return Stream.concat(file.meters().stream(), file.readbacks().stream())
                .anyMatch(sensor -> context.reading(sensor.tag()).isPresent());
    }

    @Override
    public void observe(SiteContext context) {
        if (!hasHeard(context)) {
            return;
        }
        Campaign campaign = new Campaign(file, context);
        campaign.observe();
        campaign.save();
        boolean waiting = campaign.run().getPhase() == RunPhase.APPLYING && campaign.isOverdue();
        context.alerts()
                .set(
                        waiting,
                        "move-not-applied",
                        "",
                        Severity.WARNING,
                        () -> "The readings do not show "
                                + quote(campaign.unapplied().orElse("")) + " at its set-point since "
                                + campaign.run().getSince() + ". Apply it, or check that its value is being sent.");
        double[] outputs = campaign.sample();
        if (Arrays.stream(outputs).noneMatch(Double::isNaN)
                && campaign.unapplied().isEmpty()) {
            score(context, campaign, outputs);
        }
    }

    private void score(SiteContext context, Campaign campaign, double[] outputs) {
        ProcessModel model = file.model();
        try {
            double[] state = model.steadyState(campaign.target(), model.initial());
            double[] modelled = Dense.pick(
                    state,
                    model.measuredOutputs().stream()
                            .mapToInt(model.names()::indexOf)
                            .toArray());
            double mismatch = Math.sqrt(IntStream.range(0, outputs.length)
                    .mapToDouble(i -> Math.pow(
                            (outputs[i] - modelled[i])
                                    / (Math.max(Math.abs(outputs[i]), Math.abs(modelled[i])) + Double.MIN_NORMAL),
                            2))
                    .average()
                    .orElseThrow());
            context.report(List.of(
                    new Kpi("measured_cost", model.cost(model.measuredState(state, outputs)), "1"),
                    new Kpi("plant_moves", (double) campaign.run().getMoves(), "1"),
                    new Kpi("model_mismatch", 100 * mismatch, "%"),
                    new Kpi("converged", campaign.restsWithinLimits() ? 1.0 : 0.0, "1")));
            context.alerts().clear("formula-undefined", "");
        } catch (ArithmeticException e) {
            context.alerts()
                    .raise("formula-undefined", "", Severity.WARNING, "The cost cannot be measured. " + e.getMessage());
        }
    }

    @Override
    public Preparation prepare(SiteContext context) {
        Campaign campaign = new Campaign(file, context);
        Optional<String> broken =
                campaign.overrides().isEmpty() ? file.model().brokenSetPointLimit(campaign.target()) : Optional.empty();
        if (broken.isEmpty() && hasHeard(context)) {
            // Whatever follows, a fallback should hold these.
            context.keep(plan(context, campaign.target()));
        }
        Optional<String> failed = failedSensor(context);
        if (failed.isPresent()) {
            return new Missing(failed.get());
        }
        RunPhase phase = campaign.run().getPhase();
        if ((phase == RunPhase.SETTLING || phase == RunPhase.AVERAGING) && campaign.isOverdue()) {
            return new Missing(
                    "the plant has not settled since " + campaign.run().getSince()
                            + campaign.unsteady()
                                    .map(name -> "; " + quote(name) + " is still moving")
                                    .orElse("")
                            + ". Check for a disturbance or a cycling loop, or give the output a coarser resolution.");
        }
        if (phase == RunPhase.RESTING && !campaign.restsWithinLimits()) {
            return new Missing("the search found no set-points that keep "
                    + quote(campaign.limitsNotKept().get(0))
                    + ". Move the plant to where it holds, or widen the limits of the set-points.");
        }
        campaign.save();
        return phase == RunPhase.DECIDING || broken.isPresent()
                ? new Ready(caseFile(campaign))
                : new Unchanged(plan(context, campaign.target()));
    }

    /** A steady plant may well read the same for hours, so a frozen value is doubted only after a move. */
    private Optional<String> failedSensor(SiteContext context) {
        Duration allowed = Collections.max(
                List.of(file.settings().staleAfter(), file.settings().cycle()));
        for (int i = 0; i < file.meters().size(); i++) {
            String tag = file.meters().get(i).tag();
            Optional<Instant> time = context.reading(tag).map(TagState::getTime);
            if (context.reading(tag, allowed).isEmpty()) {
                return Optional.of(
                        "output " + quote(file.model().measuredOutputs().get(i)) + " has had no usable reading"
                                + time.map(at -> " since " + at).orElse("") + ". Check the tag " + quote(tag) + ".");
            }
            if (isStuck(context, i)) {
                return Optional.of(
                        "output " + quote(file.model().measuredOutputs().get(i))
                                + " has read exactly the same through a move that should have changed it. Check the tag "
                                + quote(tag) + ".");
            }
        }
        return Optional.empty();
    }

    private boolean isStuck(SiteContext context, int output) {
        Campaign campaign = new Campaign(file, context);
        List<PlantMove> history = campaign.run().getHistory();
        TagState reading = context.reading(file.meters().get(output).tag()).orElseThrow();
        if (campaign.run().getPhase() != RunPhase.DECIDING
                || history.size() < 2
                || reading.getChangedAt().plus(file.settings().stuckAfter()).isAfter(reading.getTime())) {
            return false;
        }
        ProcessModel model = file.model();
        int variable = model.names().indexOf(model.measuredOutputs().get(output));
        List<PlantMove> lastTwo = history.subList(history.size() - 2, history.size());
        double[] expected = lastTwo.stream()
                .mapToDouble(move -> model.steadyState(
                                move.getSetPoints().stream()
                                        .mapToDouble(Double::doubleValue)
                                        .toArray(),
                                model.initial())[variable])
                .toArray();
        double seen = Math.abs(lastTwo.get(0).getOutputs().get(output)
                - lastTwo.get(1).getOutputs().get(output));
        return seen <= SAME_READING * Math.abs(reading.getValue())
                && Math.abs(expected[0] - expected[1]) > VISIBLE_CHANGE * Math.abs(expected[0]);
    }

    private ProcessCase caseFile(Campaign campaign) {
        List<String> outputs = file.model().measuredOutputs();
        List<ProcessCase.Move> history = campaign.run().getHistory().stream()
                .map(move -> new ProcessCase.Move(
                        ById.of(file.names(), move.getSetPoints()::get),
                        ById.of(outputs, move.getOutputs()::get),
                        ById.of(outputs, move.getErrors()::get)))
                .toList();
        Map<String, Double> start =
                history.isEmpty() ? ById.of(file.names(), campaign.run().getTarget()::get) : Map.of();
        return new ProcessCase(
                file.request(),
                new ProcessCase.Inputs(new ProcessCase.Start(start, campaign.overrides()), null, history));
    }

    @Override
    public Review review(SiteContext context, SolveResult result) {
        Campaign campaign = new Campaign(file, context);
        ProcessAnswer.Advice advice = WireFormat.answer(result.getDetails(), ProcessAnswer.Advice.class);
        boolean moving = advice.ending() == ProcessAnswer.Ending.MOVING;
        double[] next = moving
                ? file.names().stream()
                        .mapToDouble(name -> advice.setPoints().getOrDefault(name, Double.NaN))
                        .toArray()
                : campaign.target();
        if (!Arrays.stream(next).allMatch(Double::isFinite)) {
            return new Rejected("it lacks a finite value for a set-point");
        }
        Optional<String> broken = moving ? file.model().brokenSetPointLimit(next) : Optional.empty();
        if (broken.isPresent()) {
            return new Rejected("it breaks " + quote(broken.get()));
        }
        List<PlantMove> history = campaign.run().getHistory();
        List<Double> from = history.isEmpty()
                ? campaign.run().getTarget()
                : history.get(history.size() - 1).getSetPoints();
        for (int i = 0; moving && i < next.length; i++) {
            double most = file.model().setPoints().get(i).maxMove();
            if (Math.abs(next[i] - from.get(i)) > most * (1 + 1e-9)) {
                return new Rejected("it moves " + quote(file.names().get(i)) + " by "
                        + number(Math.abs(next[i] - from.get(i))) + ", more than " + number(most));
            }
        }
        List<PlanSeries> series = IntStream.range(0, next.length)
                .mapToObj(i -> Explainer.certain(
                        file.names().get(i),
                        ProcessExplainer.SET_POINT,
                        file.actuators().get(i).units().unit(),
                        List.of(next[i])))
                .toList();
        return new Accepted(plan(context, next), series, List.of(), () -> {
            if (moving) {
                campaign.moveTo(next);
            } else {
                campaign.enterUnlessIn(RunPhase.RESTING);
            }
            campaign.save();
            context.alerts()
                    .set(
                            !moving && !result.getReason().isEmpty(),
                            "not-converged",
                            "",
                            Severity.WARNING,
                            () -> result.getReason() + " The site rests until the plant drifts.");
        });
    }

    /** Holding set-points blind is no better than the plant's own control, once a reading can no longer be bridged. */
    @Override
    public boolean trustsLastPlan(SiteContext context) {
        return file.meters().stream()
                .allMatch(meter ->
                        context.reading(meter.tag(), file.settings().bridge()).isPresent());
    }

    private SetPointPlan plan(SiteContext context, double[] values) {
        return Plans.stepped(
                context.time(), HOLD, new TreeMap<>(ById.of(file.names(), index -> List.of(values[index]))));
    }
}
