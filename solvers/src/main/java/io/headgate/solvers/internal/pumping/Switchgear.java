package io.headgate.solvers.internal.pumping;

import static java.util.Objects.requireNonNull;

import io.headgate.solvers.internal.hydraulics.Action;
import io.headgate.solvers.internal.hydraulics.Control;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A link that can be switched, with those that the model's own controls switch together with it.
 *
 * @param setting what it is given when it is on
 */
public record Switchgear(int link, double setting, List<Lever.Follower> followers) {
    /** Every pump, and each of the {@code chosen} links unless it follows a pump. Only a chosen link can follow. */
    public static List<Switchgear> of(HydraulicModel model, IntPredicate chosen) {
        Map<Integer, List<Control>> controls = model.controls().stream()
                .filter(Control::watchesHead)
                .collect(Collectors.groupingBy(control -> control.action().link()));
        Map<Integer, List<Lever.Follower>> followers = new LinkedHashMap<>();
        int[] pumps = model.linksOf(HydraulicLink.Pump.class);
        Arrays.stream(pumps).forEach(pump -> followers.put(pump, new ArrayList<>()));
        for (int link = 0; link < model.links().size(); link++) {
            if (followers.containsKey(link) || !chosen.test(link)) {
                continue;
            }
            List<Control> own = controls.getOrDefault(link, List.of());
            int candidate = link;
            Arrays.stream(pumps)
                    .boxed()
                    .flatMap(pump -> Stream.of(false, true)
                            .filter(opposite -> follows(own, controls.getOrDefault(pump, List.of()), opposite))
                            .map(opposite -> Map.entry(
                                    pump, new Lever.Follower(candidate, settingWhenOn(model, candidate), opposite))))
                    .findFirst()
                    .ifPresentOrElse(
                            led -> requireNonNull(followers.get(led.getKey())).add(led.getValue()),
                            () -> followers.put(candidate, List.of()));
        }
        return followers.entrySet().stream()
                .map(entry -> new Switchgear(entry.getKey(), settingWhenOn(model, entry.getKey()), entry.getValue()))
                .toList();
    }

    /** The links that the model's controls or rules both open and close, or open from a closed start. */
    public static Set<Integer> switchedByModel(HydraulicModel model) {
        Map<Boolean, Set<Integer>> byOpening = model.actions()
                .collect(Collectors.partitioningBy(
                        action -> action.position().open(), Collectors.mapping(Action::link, Collectors.toSet())));
        Set<Integer> closing = byOpening.getOrDefault(false, Set.of());
        return byOpening.getOrDefault(true, Set.of()).stream()
                .filter(link -> closing.contains(link)
                        || !model.links().get(link).start().open())
                .collect(Collectors.toSet());
    }

    private static boolean follows(List<Control> own, List<Control> pump, boolean opposite) {
        return !own.isEmpty()
                && own.stream()
                        .allMatch(one -> pump.stream()
                                .anyMatch(other -> one.node() == other.node()
                                        && one.trigger() == other.trigger()
                                        && one.value() == other.value()
                                        && (one.action().position().open()
                                                        != other.action()
                                                                .position()
                                                                .open())
                                                == opposite));
    }

    /** A pump runs at full speed. A valve takes the setting with which the model's controls open it, or else its first. */
    private static double settingWhenOn(HydraulicModel model, int link) {
        if (model.links().get(link) instanceof HydraulicLink.Pump) {
            return 1;
        }
        return model.actions()
                .filter(action -> action.link() == link && action.position().open())
                .map(Action::position)
                .findFirst()
                .orElse(model.links().get(link).start())
                .setting();
    }

    public IntStream links() {
        return Lever.links(link, followers);
    }

    public Lever lever(SwitchRules rules, double startCost) {
        return new Lever(link, setting, followers, rules, startCost);
    }
}
