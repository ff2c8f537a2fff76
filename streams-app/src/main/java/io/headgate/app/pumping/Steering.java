package io.headgate.app.pumping;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.epanet.EpanetSite;
import io.headgate.app.epanet.SiteModel;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.pumping.Lever;
import io.headgate.solvers.internal.pumping.Schedule;
import io.headgate.solvers.internal.pumping.SwitchRules;
import io.headgate.solvers.internal.pumping.Switchgear;
import io.headgate.solvers.internal.pumping.TimeGrid;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The levers by which a plan steers a site's links, each with the name that it has in cases and answers. */
public final class Steering {
    /** A drive has two levers, which take a third and two thirds of its range from its speed. That gives four speeds. */
    private static final int[] THIRDS = {1, 2};
    /** Unless a site says otherwise, a start costs as much as running for so long at the mean price. */
    private static final double START_HOURS = 0.1;

    final List<Lever> levers = new ArrayList<>();

    private final List<String> names = new ArrayList<>();
    private final HydraulicModel model;
    private final TimeGrid grid;
    private final PlanTerms terms;

    /** The model has the prices of the plan. */
    Steering(
            SiteModel site,
            HydraulicModel model,
            PlanSettings settings,
            Map<String, PlanInputs.LinkPast> pasts,
            PlanTerms terms) {
        this.model = model;
        this.terms = terms;
        grid = terms.grid();
        Set<Integer> steered = linksOf(site, settings);
        IntPredicate free = link -> steered.contains(link)
                && requireNonNull(pasts.get(asset(link))).heldMinutes() == 0
                && terms.stops(asset(link)).isEmpty();
        IntConsumer alone = link -> add(link, List.of(), settings, pasts);
        for (Switchgear gear : Switchgear.of(model, steered::contains)) {
            // A link that someone else holds, or that a rule stops, neither leads nor follows.
            Map<Boolean, List<Lever.Follower>> followers = gear.followers().stream()
                    .map(follower -> new Lever.Follower(
                            follower.link(), settingWhenOn(model.links().get(follower.link())), follower.opposite()))
                    .collect(Collectors.partitioningBy(
                            follower -> steered.contains(gear.link()) && free.test(follower.link())));
            if (steered.contains(gear.link())) {
                add(gear.link(), followers.getOrDefault(true, List.of()), settings, pasts);
            }
            followers.getOrDefault(false, List.of()).forEach(follower -> alone.accept(follower.link()));
        }
    }

    public static Set<Integer> linksOf(SiteModel site, PlanSettings settings) {
        return settings.links().keySet().stream()
                .map(asset -> site.link(asset).orElseThrow())
                .collect(Collectors.toSet());
    }

    /** A pump that is on runs at full speed, a valve that can regulate does so at its own setting, and all else is wide open. */
    public static double settingWhenOn(HydraulicLink link) {
        if (link instanceof HydraulicLink.Valve valve && valve.start().setting() > 0) {
            return switch (valve.type()) {
                case PRESSURE_REDUCING, PRESSURE_SUSTAINING, FLOW_CONTROL ->
                    valve.start().setting();
                default -> Double.NaN;
            };
        }
        return link instanceof HydraulicLink.Pump ? 1 : Double.NaN;
    }

    private String asset(int link) {
        return EpanetSite.assetId(model.links().get(link));
    }

    private void add(
            int link, List<Lever.Follower> followers, PlanSettings settings, Map<String, PlanInputs.LinkPast> pasts) {
        PlanSettings.Steered given = requireNonNull(settings.links().get(asset(link)));
        PlanInputs.LinkPast past = requireNonNull(pasts.get(asset(link)));
        int daySlots = HydraulicModel.DAY / grid.slotSeconds();
        int held = Math.min(grid.slots(), slotsFor(past.heldMinutes()));
        // What is past is rounded towards now, so that no limit is cut short.
        SwitchRules.Past before = new SwitchRules.Past(
                past.running(),
                past.starts().stream().mapToInt(this::slotsFor).toArray(),
                slotsFor(past.lastSwitch()),
                held,
                past.heldOn(),
                terms.stops(asset(link)));
        int shortest = slotsFor(given.minRunMinutes());
        double startCost = requireNonNullElse(given.startCost(), usualStartCost(link));
        levers.add(new Lever(
                link,
                settingWhenOn(model.links().get(link)),
                followers,
                new SwitchRules(
                        given.maxStartsPerDay(),
                        daySlots,
                        shortest,
                        Math.min(shortest, slotsFor(10)),
                        Optional.of(before)),
                startCost));
        names.add(asset(link));
        for (int i = 0; given.minSpeed() < 1 && i < THIRDS.length; i++) {
            SwitchRules.Past atFullSpeed =
                    new SwitchRules.Past(false, new int[0], -daySlots, held, false, new BitSet());
            levers.add(new Lever(
                    link,
                    (given.minSpeed() - 1) * THIRDS[i] / 3,
                    List.of(),
                    new SwitchRules(daySlots, daySlots, 1, 1, Optional.of(atFullSpeed)),
                    0));
            names.add(asset(link) + "/slower-" + THIRDS[i]);
        }
    }

    private int slotsFor(int minutes) {
        return -Math.floorDiv(-60 * minutes, grid.slotSeconds());
    }

    /** A valve is taken to wear as the smallest pump does. */
    private double usualStartCost(int link) {
        ToDoubleFunction<HydraulicLink> ofPump = one -> one instanceof HydraulicLink.Pump pump
                ? START_HOURS
                        * pump.designKilowatts()
                        * Arrays.stream(pump.prices().perKwh())
                                .map(Math::abs)
                                .average()
                                .orElse(0)
                : Double.NaN;
        double own = ofPump.applyAsDouble(model.links().get(link));
        return Double.isNaN(own)
                ? model.links().stream()
                        .mapToDouble(ofPump)
                        .filter(Double::isFinite)
                        .min()
                        .orElse(0)
                : own;
    }

    public Map<String, List<Run>> runsOf(Schedule schedule) {
        int minutes = grid.slotSeconds() / 60;
        Map<String, List<Run>> runs = new LinkedHashMap<>();
        for (int lever = 0; lever < names.size(); lever++) {
            runs.put(
                    names.get(lever),
                    schedule.runs(lever).stream()
                            .map(run -> new Run(minutes * run[0], minutes * run[1]))
                            .toList());
        }
        return runs;
    }

    /** Times are rounded to slots, and a lever that is not named is off. */
    public Schedule scheduleOf(Map<String, List<Run>> runs) {
        Schedule schedule = new Schedule(names.size(), grid.slots());
        IntUnaryOperator slot =
                minute -> (int) Math.max(0, Math.min(grid.slots(), Math.round(60.0 * minute / grid.slotSeconds())));
        for (int lever = 0; lever < names.size(); lever++) {
            for (Run run : runs.getOrDefault(names.get(lever), List.of())) {
                schedule.of(lever).set(slot.applyAsInt(run.from()), slot.applyAsInt(Math.max(run.from(), run.to())));
            }
        }
        return schedule;
    }

    /** From each asset's share of each step. */
    public Schedule scheduleOfDuties(Map<String, double[]> duties) {
        return Schedule.ofDuties(
                grid,
                grid.periodSeconds(),
                names.stream()
                        .map(name -> duties.getOrDefault(name, new double[0]))
                        .toList());
    }

    /** The first lever that a schedule switches against its rules, or runs during a stop. */
    public Optional<String> breaker(Schedule schedule) {
        return IntStream.range(0, names.size())
                .filter(lever -> !levers.get(lever).rules().allow(schedule.of(lever), grid.slots()))
                .mapToObj(names::get)
                .findFirst();
    }

    /** By steered asset and slot: 0 while it is off, and otherwise its speed, which is 1 for all but a drive. */
    public Map<String, double[]> speeds(Schedule schedule) {
        Map<String, double[]> speeds = new TreeMap<>();
        for (int index = 0; index < levers.size(); index++) {
            Lever lever = levers.get(index);
            BitSet on = schedule.of(index);
            double[] known = speeds.putIfAbsent(asset(lever.link()), bySlot(on::get));
            if (known != null) {
                Arrays.setAll(
                        known, slot -> known[slot] > 0 && on.get(slot) ? known[slot] + lever.setting() : known[slot]);
            }
            lever.followers()
                    .forEach(follower ->
                            speeds.put(asset(follower.link()), bySlot(slot -> on.get(slot) != follower.opposite())));
        }
        return speeds;
    }

    private double[] bySlot(IntPredicate on) {
        return IntStream.range(0, grid.slots())
                .mapToDouble(slot -> on.test(slot) ? 1 : 0)
                .toArray();
    }
}
