package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;
import static java.util.Objects.requireNonNull;

import io.headgate.app.input.Dimension;
import io.headgate.app.input.Documents;
import io.headgate.app.input.Node;
import io.headgate.app.pumping.PlanProblem;
import io.headgate.app.pumping.PlanSettings;
import io.headgate.app.site.control.ControlLaw;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.explain.Explainer;
import io.headgate.app.site.layout.Actuator;
import io.headgate.app.site.solve.WireFormat;
import io.headgate.app.stored.Move;
import io.headgate.app.stored.OpenPlanInputs;
import io.headgate.app.stored.OperatorOverride;
import io.headgate.app.stored.SetPointPlan;
import io.headgate.schemas.PlanSeries;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SolveResult;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.RunSummary;
import io.headgate.solvers.internal.hydraulics.Simulation;
import io.headgate.solvers.internal.pumping.PumpingProblem;
import io.headgate.solvers.internal.pumping.Schedule;
import io.headgate.solvers.internal.pumping.ScheduleCheck;
import io.headgate.solvers.internal.pumping.Shortfall;
import io.headgate.solvers.internal.pumping.UnmetRule;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Simulates a worker's runs again, and takes nothing else from its answer. */
final class HydraulicReview {
    static final String COST = "cost";

    /** Smaller shortfalls are within the margins, and raise no alert: in metres of pressure, and as a share of a tank's range. */
    private static final double NOTABLE_PRESSURE = 0.25;

    private static final double NOTABLE_LEVEL = 0.02;
    /** Most shortfalls that are further ahead raise no alert, since the searches of later cycles mend them. */
    private static final int ALERT_SECONDS = 6 * HydraulicModel.HOUR;
    /** As a share of a day's cost: how much worse than its starts a plan may seem, through another release's rounding. */
    private static final double ROUNDING = 0.01;

    private final NetworkFile file;
    private final HydraulicFile hydraulics;
    private final HydraulicModel model;
    private final SiteContext context;
    private final PlanProblem problem;
    private final Instant now;

    HydraulicReview(NetworkFile file, SiteContext context) {
        this.file = file;
        this.context = context;
        hydraulics = file.hydraulics().orElseThrow();
        model = hydraulics.model().hydraulics();
        now = context.time();
        Node inputs = Documents.parse(
                "the open request",
                context.load(HydraulicRequest.PART, OpenPlanInputs.class)
                        .orElseThrow()
                        .getJson());
        HydraulicRequest.Open open = WireFormat.part(inputs, HydraulicRequest.Open.class);
        problem = new PlanProblem(hydraulics.model(), hydraulics.settings(), open.inputs(), open.terms());
    }

    ControlLaw.Review review(SolveResult result) {
        Schedule schedule = problem.steering()
                .scheduleOf(WireFormat.answer(result.getDetails(), HydraulicAnswer.class)
                        .runs());
        Optional<String> breaker = problem.steering().breaker(schedule);
        if (breaker.isPresent()) {
            return new ControlLaw.Rejected("it switches " + quote(breaker.get())
                    + " too often, against a rule, or while someone else holds it");
        }
        PumpingProblem guarded = problem.guarded();
        if (new ScheduleCheck(guarded, schedule).excessOver(problem.fallbacks()) > ROUNDING * guarded.usualCost()) {
            return new ControlLaw.Rejected(
                    "in the hydraulic model it does worse than the last plan or the model's own controls");
        }
        ScheduleCheck stated = new ScheduleCheck(problem.stated(), schedule);
        List<Shortfall> shortfalls = stated.shortfalls(ALERT_SECONDS);
        if (shortfalls.stream().anyMatch(one -> one.cause() == Shortfall.Cause.UNBALANCED && one.seconds() == 0)) {
            return new ControlLaw.Rejected(
                    "the hydraulic model does not converge in its first step, so its pressures are not known");
        }
        Map<String, double[]> speeds = problem.steering().speeds(schedule);
        Map<List<String>, List<Double>> values = new LinkedHashMap<>();
        PlannedPressures planned = new PlannedPressures(file);
        RunSummary summary = stated.summarise((simulation, soFar) -> {
            addStep(values, simulation, soFar);
            planned.addStep(soFar);
        });
        SetPointPlan plan = setPoints(speeds);
        Map<String, List<Move>> drives = new TreeMap<>();
        hydraulics
                .drives()
                .forEach(drive -> drives.put(
                        drive.id().substring(0, drive.id().length() - HydraulicFile.SPEED.length()),
                        plan.getMoves().get(drive.id())));

        List<Float> pressures = IntStream.range(0, summary.least.length)
                .mapToObj(node -> model.nodes().get(node) instanceof HydraulicNode.Junction
                                && Double.isFinite(summary.least[node])
                                && summary.firstCutOff[node] == RunSummary.NEVER
                        ? (float) summary.least[node]
                        : Float.NaN)
                .toList();
        List<PlanSeries> series = series(values, speeds);
        series.add(planned.series(pressures));
        return new ControlLaw.Accepted(plan, series, List.of(), () -> {
            context.save(
                    LastPlan.PART,
                    LastPlan.of(
                            now,
                            problem.grid().seconds() / 60,
                            problem.steering().runsOf(schedule),
                            drives));
            new Pumps(file, context).commit(plan);
            warn(shortfalls, stated.shortfalls());
            new SiteRules(file, context)
                    .warn(stated.unmetRules().stream()
                            .collect(Collectors.toMap(
                                    UnmetRule::rule,
                                    one -> one.words(timeOf(one.seconds())),
                                    (first, later) -> first,
                                    TreeMap::new)));
            NetworkControl.feed(
                    file,
                    context,
                    link -> increments(values.getOrDefault(List.of(link, NetworkAnswer.FLOW), List.of())));
        });
    }

    /** Flows and costs are noted as totals so far. */
    private void addStep(Map<List<String>, List<Double>> values, Simulation simulation, RunSummary soFar) {
        BiConsumer<List<String>, Double> add = (key, value) ->
                values.computeIfAbsent(key, any -> new ArrayList<>()).add(value);
        hydraulics
                .settings()
                .links()
                .keySet()
                .forEach(asset -> add.accept(
                        List.of(asset, NetworkAnswer.FLOW),
                        soFar.cubicMetres[hydraulics.model().link(asset).orElseThrow()]
                                / file.network().stepHours()));
        add.accept(List.of(file.settings().id(), COST), soFar.totalCost());
        Map<String, Double> volumes = new LinkedHashMap<>();
        model.tanks()
                .forEach(tank ->
                        volumes.put(HydraulicFile.TANK + tank.id(), tank.volumeAt(simulation.level(volumes.size()))));
        file.tanks()
                .forEach((id, tank) -> volumes.put(
                        id,
                        tank.sensor().instruments().stream()
                                .mapToDouble(gauge ->
                                        volumes.getOrDefault(gauge.metering().asset(), 0.0))
                                .sum()));
        volumes.forEach((id, volume) -> add.accept(List.of(id, NetworkAnswer.VOLUME), volume));
    }

    private static List<Double> increments(List<Double> totals) {
        return IntStream.range(0, totals.size())
                .mapToObj(step -> totals.get(step) - (step == 0 ? 0 : totals.get(step - 1)))
                .toList();
    }

    private List<PlanSeries> series(Map<List<String>, List<Double>> values, Map<String, double[]> speeds) {
        List<PlanSeries> series = new ArrayList<>();
        Map<String, String> units = Map.of(
                NetworkAnswer.FLOW,
                Dimension.FLOW.unit(),
                NetworkAnswer.VOLUME,
                Dimension.VOLUME.unit(),
                COST,
                file.settings().currencyUnit());
        values.forEach((key, steps) -> series.add(Explainer.certain(
                key.get(0),
                key.get(1),
                requireNonNull(units.get(key.get(1))),
                key.get(1).equals(NetworkAnswer.VOLUME) ? steps : increments(steps))));
        speeds.forEach((asset, bySlot) -> series.add(RunningSeries.of(asset, bySlot, problem.grid())));
        return series;
    }

    /** A link that is on is given its rated flow. A drive that is off is given full speed, at which it would start. */
    private SetPointPlan setPoints(Map<String, double[]> speeds) {
        Map<String, List<Move>> moves = new TreeMap<>();
        Set<String> drives = hydraulics.drives().map(Actuator::id).collect(Collectors.toSet());
        speeds.forEach((asset, bySlot) -> {
            double rated = requireNonNull(file.links().get(asset)).link().maxFlow();
            moves.put(asset, moves(asset, slot -> bySlot[slot] > 0 ? rated : 0));
            if (drives.contains(asset + HydraulicFile.SPEED)) {
                moves.put(
                        asset + HydraulicFile.SPEED,
                        moves(
                                asset + HydraulicFile.SPEED,
                                slot -> bySlot[slot] > 0 ? Math.rint(1_000 * bySlot[slot]) / 10 : 100));
            }
        });
        return new SetPointPlan(moves, now.plusSeconds(problem.grid().seconds()), true);
    }

    private List<Move> moves(String actuator, IntToDoubleFunction planned) {
        Optional<OperatorOverride> override = context.override(actuator);
        List<Move> moves = new ArrayList<>();
        for (int slot = 0; slot < problem.grid().slots(); slot++) {
            Instant time = now.plusSeconds((long) slot * problem.grid().slotSeconds());
            double value = override.filter(held -> held.getUntil().isAfter(time))
                    .map(OperatorOverride::getValue)
                    .orElse(planned.applyAsDouble(slot));
            if (moves.isEmpty() || moves.get(moves.size() - 1).getValue() != value) {
                moves.add(new Move(time, value));
            }
        }
        return moves;
    }

    /** A tank that runs dry is told of however far ahead that is. */
    private void warn(List<Shortfall> shortfalls, List<Shortfall> ofWholePlan) {
        Set<Shortfall.Cause> ofPressure = Set.of(Shortfall.Cause.LOW_PRESSURE, Shortfall.Cause.CUT_OFF);
        alert(
                "pressure-ahead",
                "",
                Severity.CRITICAL,
                shortfalls.stream().filter(one -> ofPressure.contains(one.cause()) && one.metres() > NOTABLE_PRESSURE));
        for (HydraulicNode.Tank tank : model.tanks()) {
            PlanSettings.TankLevels levels = hydraulics.levels(tank);
            Predicate<Shortfall> notable = one -> one.isMeasured()
                    && model.nodes().get(one.node()).id().equals(tank.id())
                    && one.metres() > NOTABLE_LEVEL * tank.range();
            List<Shortfall> own = shortfalls.stream().filter(notable).toList();
            Predicate<Shortfall> outside = one ->
                    one.cause() == Shortfall.Cause.HIGH_LEVEL || one.metres() >= levels.reserve() - levels.floor();
            alert(
                    "breach-ahead",
                    HydraulicFile.TANK + tank.id(),
                    Severity.CRITICAL,
                    Stream.concat(
                                    own.stream(),
                                    ofWholePlan.stream()
                                            .filter(notable)
                                            .filter(one -> one.cause() == Shortfall.Cause.LOW_LEVEL))
                            .filter(outside));
            alert(
                    "reserve-ahead",
                    HydraulicFile.TANK + tank.id(),
                    Severity.WARNING,
                    own.stream().filter(outside.negate()));
        }
    }

    private String timeOf(int seconds) {
        return new LocalDays(file.settings().zone()).words(now.plusSeconds(seconds));
    }

    private void alert(String code, String subject, Severity severity, Stream<Shortfall> shortfalls) {
        Optional<Shortfall> gravest = shortfalls.findFirst();
        context.alerts()
                .set(
                        gravest.isPresent(),
                        code,
                        subject,
                        severity,
                        () -> "No plan was found that keeps every limit, and this one gives up the least. "
                                + gravest.orElseThrow()
                                        .words(
                                                model,
                                                timeOf(gravest.orElseThrow().seconds()))
                                + ". Check the demand, the overrides and the pumps.");
    }
}
