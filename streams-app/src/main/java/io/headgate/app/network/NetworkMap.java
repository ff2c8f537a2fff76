package io.headgate.app.network;

import io.headgate.app.epanet.Coordinates;
import io.headgate.app.epanet.Coordinates.Point;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the console draws a network from, key for key as the API gives it.
 *
 * @param model the hash of the model, by which a schedule's pressures are matched to these nodes
 */
record NetworkMap(String name, String model, List<MapNode> nodes, List<MapLink> links) {
    record MapNode(String id, String sort, @Nullable Point at) {}

    /** Its ends are indexes into the nodes. */
    record MapLink(String id, String sort, int from, int to, List<Point> vertices) {}

    static NetworkMap of(HydraulicFile hydraulics) {
        HydraulicModel model = hydraulics.model().hydraulics();
        Coordinates coordinates = hydraulics.model().source().coordinates();
        return new NetworkMap(
                hydraulics.attachment().name(),
                hydraulics.attachment().sha256(),
                model.nodes().stream()
                        .map(node -> new MapNode(
                                node.id(),
                                sortOf(node),
                                coordinates.ofNode(node.id()).orElse(null)))
                        .toList(),
                model.links().stream()
                        .map(link -> new MapLink(
                                link.id(), link.sort(), link.from(), link.to(), coordinates.verticesOf(link.id())))
                        .toList());
    }

    private static String sortOf(HydraulicNode node) {
        if (node instanceof HydraulicNode.Junction junction) {
            return junction.draws() ? "customer" : "junction";
        }
        return node instanceof HydraulicNode.Tank ? "tank" : "reservoir";
    }
}
