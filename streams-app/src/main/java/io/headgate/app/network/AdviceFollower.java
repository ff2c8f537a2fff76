package io.headgate.app.network;

import static java.util.Objects.requireNonNull;

import io.headgate.app.site.actuate.Plans;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.stored.AdviceTwin;
import io.headgate.app.stored.Move;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * A copy of the plant that follows the advice, one whole plan at a time.
 *
 * <p>Advice is made afresh from the real levels in each cycle. Its first steps put together are no way to run a plant: they
 * would draw each hour on water that the PLC had pumped. So the copy starts from the real levels, takes the plan that was
 * made for them, and keeps to it until midnight or its end.
 */
record AdviceFollower(NetworkFile file, SiteContext context, Twins twins) {
    private static final String PART = "advised-plant";

    /** Shorter plans would draw on the real plant's water too often. */
    private static final Duration SHORTEST_PLAN = Duration.ofHours(12);

    /** The copy's part in the step that has just ended, if it had a plan for it. */
    Optional<Operation> step() {
        Instant now = context.time();
        Instant start = now.minus(file.settings().cycle());
        Optional<AdviceTwin> twin = context.load(PART, AdviceTwin.class)
                .filter(stored -> stored.getTime().equals(start) && twins.fits(stored.getState()))
                .flatMap(stored -> stored.getMoves().isEmpty() ? withPlan(stored) : Optional.of(stored))
                .filter(planned -> isAllowed(planned.getMoves()));
        Optional<Twins.Step> step = twin.flatMap(planned -> twins.following(planned.getState(), planned.getMoves()));
        if (step.isPresent()
                && !now.plus(file.settings().cycle()).isAfter(twin.orElseThrow().getUntil())) {
            Map<String, List<Move>> rest = new TreeMap<>(twin.orElseThrow().getMoves());
            rest.replaceAll((asset, moves) -> Plans.since(moves, now));
            context.save(
                    PART,
                    new AdviceTwin(
                            now, step.get().state(), rest, twin.orElseThrow().getUntil()));
        } else {
            // It waits at the real levels for the plan that is about to be made.
            twins.copy().ifPresent(state -> context.save(PART, new AdviceTwin(now, state, Map.of(), now)));
        }
        return step.map(Twins.Step::operation);
    }

    boolean hasStarted() {
        return context.load(PART, AdviceTwin.class).isPresent();
    }

    void stop() {
        context.keepOnly(PART, List.of());
    }

    /** Takes the site's plan, if that was made in the step for which the copy waits. */
    private Optional<AdviceTwin> withPlan(AdviceTwin twin) {
        Instant start = twin.getTime();
        ZoneId zone = file.settings().zone();
        Instant midnight =
                LocalDate.ofInstant(start, zone).plusDays(1).atStartOfDay(zone).toInstant();
        return context.plan()
                .filter(plan -> !plan.getEnd().isBefore(start.plus(SHORTEST_PLAN)))
                .filter(plan -> plan.getMoves().values().stream()
                        .allMatch(moves ->
                                !moves.isEmpty() && !moves.get(0).getTime().isBefore(start)))
                .map(plan -> {
                    Map<String, List<Move>> moves = new TreeMap<>(plan.getMoves());
                    // A plan that was made within the step stands for all of it.
                    moves.replaceAll((asset, timed) -> Stream.concat(
                                    Stream.of(new Move(start, timed.get(0).getValue())),
                                    timed.stream().skip(1))
                            .toList());
                    return new AdviceTwin(
                            start, twin.getState(), moves, Collections.min(List.of(midnight, plan.getEnd())));
                });
    }

    /** The site file may have changed since the plan was made. */
    private boolean isAllowed(Map<String, List<Move>> moves) {
        return file.actuators().stream()
                .allMatch(actuator -> moves.containsKey(actuator.id())
                        && requireNonNull(moves.get(actuator.id())).stream()
                                .allMatch(move -> actuator.allows(move.getValue())));
    }
}
