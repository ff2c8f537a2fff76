package io.headgate.app.hydraulics;

import static java.util.Objects.requireNonNull;

import io.headgate.app.epanet.EpanetModel;
import io.headgate.app.epanet.TimedControls;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.RunSummary;
import io.headgate.solvers.internal.pumping.Lever;
import io.headgate.solvers.internal.pumping.PumpScheduler;
import io.headgate.solvers.internal.pumping.PumpingProblem;
import io.headgate.solvers.internal.pumping.Schedule;
import io.headgate.solvers.internal.pumping.ScheduleCheck;
import io.headgate.solvers.internal.pumping.Shortfall;
import io.headgate.solvers.internal.pumping.TimeGrid;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The best schedule that a search found for one day of a model, and the ways in which it is shown. */
public final class DaySchedule {
    /** The default budget, in steps times the size of the model. It takes about 20 s on two cores. */
    private static final double USUAL_WORK = 1.2e9;

    private static final int FEWEST_SIMULATIONS = 2_000;
    private static final int MOST_SIMULATIONS = 150_000;
    /** Below this size, a step's fixed costs are most of it. */
    private static final int SIZE_OF_OVERHEAD = 30;

    private static final int SHORTFALLS_SHOWN = 5;

    private final EpanetModel source;
    private final DayProblem day;
    private final int simulations;
    private final Schedule schedule;
    private final List<Shortfall> shortfalls;
    private final RunSummary summary;
    private final double[] endLevels;

    public DaySchedule(EpanetModel source, ScheduleRequest request) {
        this.source = source;
        day = new DayProblem(source, request);
        PumpingProblem problem = day.problem;
        double work = (problem.model().size() + SIZE_OF_OVERHEAD)
                * (day.own.steps() + 2.0 * problem.levers().size());
        simulations = request.simulations()
                .orElse((int) Math.max(FEWEST_SIMULATIONS, Math.min(MOST_SIMULATIONS, USUAL_WORK / work)));
        List<Schedule> starts = new ArrayList<>(List.of(day.own.schedule()));
        FlowPlanStart.of(source, problem.grid(), problem.levers()).ifPresent(starts::add);
        starts.add(Schedule.ofDuties(
                problem.grid(),
                HydraulicModel.DAY,
                Collections.nCopies(problem.levers().size(), new double[] {1})));
        schedule = PumpScheduler.search(
                        problem, starts, new PumpScheduler.Effort(simulations, request.seed(), request.threads()))
                .schedule();
        ScheduleCheck check = new ScheduleCheck(problem, schedule);
        shortfalls = check.shortfalls();
        double[] levels = new double[day.model.tanks().size()];
        summary = check.summarise((simulation, soFar) -> Arrays.setAll(levels, simulation::level));
        endLevels = levels;
    }

    public boolean isFeasible() {
        return shortfalls.isEmpty();
    }

    /** By link: its runs, each as its first minute and the minute at which it stops. */
    private Map<Integer, List<int[]>> runs() {
        Map<Integer, List<int[]>> runs = new LinkedHashMap<>();
        TimeGrid grid = day.problem.grid();
        int minutes = grid.slotSeconds() / 60;
        Schedule opposite = schedule.copy();
        for (int index = 0; index < day.problem.levers().size(); index++) {
            Lever lever = day.problem.levers().get(index);
            opposite.of(index).flip(0, grid.slots());
            runs.put(lever.link(), schedule.runs(index));
            for (Lever.Follower follower : lever.followers()) {
                runs.put(follower.link(), (follower.opposite() ? opposite : schedule).runs(index));
            }
        }
        runs.values().stream().flatMap(List::stream).forEach(run -> Arrays.setAll(run, end -> minutes * run[end]));
        return runs;
    }

    /** The model's file, with the schedule in place of those links' own controls. */
    public byte[] modelWithControls() {
        Map<Integer, Double> settings = new HashMap<>();
        for (Lever lever : day.problem.levers()) {
            settings.put(lever.link(), lever.setting());
            lever.followers().forEach(follower -> settings.put(follower.link(), follower.setting()));
        }
        return TimedControls.write(
                source,
                runs().entrySet().stream()
                        .map(link -> new TimedControls.Runs(
                                link.getKey(), requireNonNull(settings.get(link.getKey())), link.getValue()))
                        .toList());
    }

    public void printJson(PrintWriter out) {
        JsonOutput.print(out, json -> {
            json.writeBooleanField("feasible", isFeasible());
            json.writeNumberField("cost", summary.totalCost());
            json.writeNumberField("kwh", Arrays.stream(summary.kilowattHours).sum());
            json.writePOJOField(
                    "ownControlsCost", ownControlsHold() ? day.own.summary().totalCost() : null);
            json.writeNumberField("simulations", simulations);
            json.writeObjectFieldStart("runs");
            for (Map.Entry<Integer, List<int[]>> link : runs().entrySet()) {
                json.writePOJOField(day.model.links().get(link.getKey()).id(), link.getValue());
            }
            json.writeEndObject();
            json.writeArrayFieldStart("shortfalls");
            for (Shortfall shortfall : shortfalls) {
                json.writeStartObject();
                json.writeStringField(
                        "cause",
                        shortfall.cause().name().toLowerCase(Locale.ROOT).replace('_', '-'));
                if (shortfall.cause() != Shortfall.Cause.UNBALANCED) {
                    json.writeStringField(
                            "node", day.model.nodes().get(shortfall.node()).id());
                }
                json.writeNumberField("minute", shortfall.seconds() / 60);
                if (shortfall.isMeasured()) {
                    json.writeNumberField("metres", shortfall.metres());
                }
                json.writeEndObject();
            }
            json.writeEndArray();
        });
    }

    /** Whether their figures mean anything. */
    private boolean ownControlsHold() {
        RunSummary own = day.own.summary();
        return own.unbalanced.isEmpty() && Arrays.stream(own.firstCutOff).allMatch(time -> time == RunSummary.NEVER);
    }

    public void printText(PrintWriter out) {
        out.println(TextTable.plain(source.name()) + ": one day, after " + TextTable.fixed(simulations, 0)
                + " simulations. Times are from the model's start, and heights are in metres.");
        if (!isFeasible()) {
            out.println("No schedule was found that keeps every limit. The nearest is shown, and in it:");
            shortfalls.stream()
                    .limit(SHORTFALLS_SHOWN)
                    .forEach(one -> out.println("  " + one.words(day.model, TextTable.elapsed(one.seconds())) + "."));
            out.println("Allow more starts or simulations, or lower a limit."
                    + (shortfalls.stream().anyMatch(one -> one.cause() == Shortfall.Cause.HIGH_LEVEL)
                            ? " If a valve shuts a full tank, name the tank with --may-fill."
                            : ""));
        }
        TextTable table = new TextTable("", "schedule", "own controls");
        List<String> names =
                List.of("Cost", "Energy, kWh", "Least pressure", "  at customer", "Stored water gained, m3");
        List<String> ours = figures(summary, endLevels);
        List<String> theirs = ownControlsHold()
                ? figures(day.own.summary(), day.own.endLevels())
                : Collections.nCopies(names.size(), "-");
        IntStream.range(0, names.size()).forEach(row -> table.add(names.get(row), ours.get(row), theirs.get(row)));
        table.print(out);
        if (!ownControlsHold()) {
            out.println(
                    "The file's own controls cut nodes off or do not converge, so they have no figures. See: headgate simulate");
        }
        if (day.pricesAssumed) {
            out.println("Where the file's price does not vary, a kWh costs 0.07 from 23:00 to 07:00 and 0.19 by day.");
        }
        new RunText(day.model, summary).tanks(endLevels).print(out);
        out.println();
        runs().forEach((link, runs) -> out.println(day.model.links().get(link).sort() + " "
                + TextTable.plain(day.model.links().get(link).id()) + ": "
                + (runs.isEmpty()
                        ? "off"
                        : runs.stream()
                                .map(run -> TextTable.elapsed(60 * run[0]) + " to " + TextTable.elapsed(60 * run[1]))
                                .collect(Collectors.joining(", ")))));
        source.ignored().forEach(note -> out.println("Ignored: " + TextTable.plain(note)));
    }

    private List<String> figures(RunSummary run, double[] levels) {
        Optional<Integer> lowest = new RunText(day.model, run).lowestCustomers().findFirst();
        List<HydraulicNode.Tank> tanks = day.model.tanks();
        return List.of(
                TextTable.fixed(run.totalCost(), 2),
                TextTable.fixed(Arrays.stream(run.kilowattHours).sum(), 1),
                lowest.map(node -> TextTable.fixed(run.least[node], 2)).orElse("-"),
                lowest.map(node -> day.model.nodes().get(node).id()).orElse("-"),
                TextTable.fixed(
                        IntStream.range(0, levels.length)
                                .mapToDouble(i -> tanks.get(i).volumeAt(levels[i])
                                        - tanks.get(i).volumeAt(tanks.get(i).startLevel()))
                                .sum(),
                        0));
    }
}
