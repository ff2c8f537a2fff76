package io.headgate.solvers.internal.hydraulics;

import io.headgate.solvers.InvalidModelException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A model in the form that is solved. It never changes, so simulations on any number of threads can share it.
 *
 * <p>The equations have core nodes and edges. Core nodes are numbered in the order of elimination, and then come the
 * tanks and the reservoirs. The first edges are the devices, which are the links that have a status: pumps, valves, and
 * pipes that can close. The others are chains of plain pipes.
 */
public final class PreparedModel {
    /** Marks a node outside the core, or a link that is no device. */
    static final int NONE = -1;
    /** As an edge's entry in the factor: one of its ends has a known head. */
    static final int TO_KNOWN_HEAD = -1;
    /** As an edge's entry in the factor: it ends where it begins. */
    static final int RING = -2;

    final HydraulicModel model;
    final Ordering ordering;
    /** How many core nodes have an unknown head. The first tank has this number. */
    final int unknowns;

    final int[] nodeOfCore;
    final int[] coreOfNode;
    final HydraulicNode.Tank[] tanks;
    final HydraulicLink[] devices;
    final int[] deviceOfLink;
    final int[] edgeFrom;
    final int[] edgeTo;
    final int[] edgeEntry;

    /** The pipes: first those of the edges, edge by edge and in the direction of each, and then those of the branches. */
    final List<HydraulicLink.Pipe> pipes = new ArrayList<>();
    /** By edge, and once more for the branches: the first of its pipes. */
    final int[] firstPipe;
    /** By pipe: the nodes that its flow leaves and enters. A branch's flow goes away from the core. */
    final int[] nodeBefore;

    final int[] nodeAfter;
    /** By pipe: its edge, or {@link #NONE} in a branch. */
    final int[] edgeOfPipe;

    final int[] pipeOfLink;

    public PreparedModel(HydraulicModel model) {
        this(model, Set.of());
    }

    /**
     * The {@code switched} links are those that a caller will open and close, beside the pumps and the valves.
     *
     * @throws InvalidModelException if a valve cannot hold its pressure where it is
     */
    public PreparedModel(HydraulicModel model, Set<Integer> switched) {
        this.model = model;
        Devices.checkRegulators(model);
        boolean[] isDevice = Devices.of(model, switched);
        Reduction reduction = new Reduction(model, Devices.watchedNodes(model), isDevice);
        int[] deviceLinks = IntStream.range(0, isDevice.length)
                .filter(link -> isDevice[link])
                .toArray();
        devices = Arrays.stream(deviceLinks).mapToObj(model.links()::get).toArray(HydraulicLink[]::new);
        deviceOfLink = inverse(deviceLinks, isDevice.length);
        List<Reduction.Chain> edges = new ArrayList<>();
        for (int link : deviceLinks) {
            HydraulicLink device = model.links().get(link);
            edges.add(new Reduction.Chain(
                    new int[] {device.from(), device.to()},
                    device instanceof HydraulicLink.Pipe ? new int[] {link} : new int[0]));
        }
        edges.addAll(reduction.chains);

        int[] junctions = Arrays.stream(model.nodesOf(HydraulicNode.Junction.class))
                .filter(node -> reduction.inCore[node])
                .toArray();
        unknowns = junctions.length;
        ordering = new Ordering(neighbours(junctions, edges));
        tanks = model.tanks().toArray(HydraulicNode.Tank[]::new);
        nodeOfCore = Stream.of(
                        Arrays.stream(inverse(ordering.turn, unknowns))
                                .map(junction -> junctions[junction])
                                .toArray(),
                        model.nodesOf(HydraulicNode.Tank.class),
                        model.nodesOf(HydraulicNode.Reservoir.class))
                .flatMapToInt(Arrays::stream)
                .toArray();
        coreOfNode = inverse(nodeOfCore, model.nodes().size());
        edgeFrom = edges.stream().mapToInt(edge -> coreOfNode[edge.nodes()[0]]).toArray();
        edgeTo = edges.stream().mapToInt(edge -> coreOfNode[lastNode(edge)]).toArray();
        edgeEntry = IntStream.range(0, edges.size())
                .map(edge -> entry(edgeFrom[edge], edgeTo[edge]))
                .toArray();

        int pipeCount = model.linksOf(HydraulicLink.Pipe.class).length;
        firstPipe = new int[edges.size() + 1];
        nodeBefore = new int[pipeCount];
        nodeAfter = new int[pipeCount];
        edgeOfPipe = new int[pipeCount];
        pipeOfLink = new int[isDevice.length];
        for (int edge = 0; edge < edges.size(); edge++) {
            Reduction.Chain chain = edges.get(edge);
            for (int i = 0; i < chain.pipes().length; i++) {
                addPipe(chain.pipes()[i], edge, chain.nodes()[i], chain.nodes()[i + 1]);
            }
            firstPipe[edge + 1] = pipes.size();
        }
        reduction.branches.forEach(branch -> addPipe(branch.pipe(), NONE, branch.parent(), branch.node()));
    }

    public HydraulicModel model() {
        return model;
    }

    /** A measure of the work in one trial. */
    public int size() {
        return firstBranchPipe() + edgeFrom.length + ordering.row.length;
    }

    int firstBranchPipe() {
        return firstPipe[edgeFrom.length];
    }

    /** The tank that a core node is, or {@link #NONE}. */
    int tankAt(int core) {
        return core >= unknowns && core < unknowns + tanks.length ? core - unknowns : NONE;
    }

    private void addPipe(int link, int edge, int before, int after) {
        pipeOfLink[link] = pipes.size();
        edgeOfPipe[pipes.size()] = edge;
        nodeBefore[pipes.size()] = before;
        nodeAfter[pipes.size()] = after;
        pipes.add((HydraulicLink.Pipe) model.links().get(link));
    }

    private int entry(int from, int to) {
        return from == to ? RING : Math.max(from, to) >= unknowns ? TO_KNOWN_HEAD : ordering.entry(from, to);
    }

    private int[][] neighbours(int[] junctions, List<Reduction.Chain> edges) {
        int[] place = inverse(junctions, model.nodes().size());
        List<IntStream.Builder> lists =
                Stream.generate(IntStream::builder).limit(junctions.length).toList();
        for (Reduction.Chain edge : edges) {
            int from = place[edge.nodes()[0]];
            int to = place[lastNode(edge)];
            if (from != NONE && to != NONE && from != to) {
                lists.get(from).add(to);
                lists.get(to).add(from);
            }
        }
        return lists.stream()
                .map(list -> list.build().sorted().distinct().toArray())
                .toArray(int[][]::new);
    }

    private static int lastNode(Reduction.Chain edge) {
        return edge.nodes()[edge.nodes().length - 1];
    }

    /** Each number's place among the {@code chosen}, or {@link #NONE}. */
    private static int[] inverse(int[] chosen, int size) {
        int[] places = new int[size];
        Arrays.fill(places, NONE);
        for (int place = 0; place < chosen.length; place++) {
            places[chosen[place]] = place;
        }
        return places;
    }
}
