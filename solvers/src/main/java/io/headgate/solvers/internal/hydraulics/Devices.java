package io.headgate.solvers.internal.hydraulics;

import static io.headgate.solvers.Wording.quote;

import io.headgate.solvers.InvalidModelException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Finds the links and the nodes that must keep a place of their own in the equations. */
final class Devices {
    private Devices() {}

    /** By link: whether it is anything but a pipe that is always open and that no rule looks at. */
    static boolean[] of(HydraulicModel model, Set<Integer> switched) {
        boolean[] devices = new boolean[model.links().size()];
        for (int link = 0; link < devices.length; link++) {
            devices[link] = switched.contains(link)
                    || !(model.links().get(link) instanceof HydraulicLink.Pipe pipe)
                    || pipe.checkValve()
                    || !pipe.start().open()
                    || model.nodes().get(pipe.from()) instanceof HydraulicNode.Tank
                    || model.nodes().get(pipe.to()) instanceof HydraulicNode.Tank;
        }
        model.actions().forEach(action -> devices[action.link()] = true);
        premises(model)
                .filter(premise -> premise.variable().isOfLink())
                .forEach(premise -> devices[premise.subject()] = true);
        return devices;
    }

    /** By node: whether its head is known, or decides an outflow, a control or a rule. */
    static boolean[] watchedNodes(HydraulicModel model) {
        boolean[] watched = new boolean[model.nodes().size()];
        for (int node = 0; node < watched.length; node++) {
            watched[node] = !(model.nodes().get(node) instanceof HydraulicNode.Junction junction)
                    || junction.emitter() > 0
                    || (model.options().pressureDriven().isPresent()
                            && !junction.demands().isEmpty());
        }
        model.controls().stream().filter(Control::watchesHead).forEach(control -> watched[control.node()] = true);
        premises(model)
                .filter(premise -> premise.variable().isOfNode())
                .forEach(premise -> watched[premise.subject()] = true);
        return watched;
    }

    private static Stream<Rule.Premise> premises(HydraulicModel model) {
        return model.rules().stream().flatMap(rule -> rule.premises().stream());
    }

    /** The node whose pressure a link holds, or {@link PreparedModel#NONE}. */
    static int regulatedNode(HydraulicLink link) {
        if (!(link instanceof HydraulicLink.Valve valve)) {
            return PreparedModel.NONE;
        }
        return switch (valve.type()) {
            case PRESSURE_REDUCING -> valve.to();
            case PRESSURE_SUSTAINING -> valve.from();
            default -> PreparedModel.NONE;
        };
    }

    /** Whether a link is a valve that holds a pressure or a flow, if it can. */
    static boolean regulates(HydraulicLink link) {
        return link instanceof HydraulicLink.Valve valve
                && (valve.type() == HydraulicLink.ValveType.FLOW_CONTROL || regulatedNode(valve) != PreparedModel.NONE);
    }

    static void checkRegulators(HydraulicModel model) {
        Map<Integer, String> heldBy = new HashMap<>();
        for (HydraulicLink link : model.links()) {
            int node = regulatedNode(link);
            if (node == PreparedModel.NONE) {
                continue;
            }
            String other = heldBy.put(node, link.id());
            if (other != null || !(model.nodes().get(node) instanceof HydraulicNode.Junction)) {
                throw new InvalidModelException(
                        link.id(),
                        "valve " + quote(link.id()) + " cannot hold the pressure at "
                                + quote(model.nodes().get(node).id())
                                + (other == null
                                        ? ", whose head is that of its water."
                                        : ", because valve " + quote(other) + " does."),
                        "Put a short pipe between them.");
            }
        }
    }
}
