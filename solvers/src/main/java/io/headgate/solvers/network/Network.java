package io.headgate.solvers.network;

import static io.headgate.solvers.Wording.number;
import static io.headgate.solvers.Wording.quote;

import io.headgate.solvers.InvalidModelException;
import io.headgate.solvers.Wording;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * A flow model of a network: sources give any amount, junctions store nothing, tanks store, and links (pumps and
 * valves) carry the flows to be decided. Pressure is not modelled.
 */
public record Network(
        double stepMinutes,
        List<String> sources,
        List<String> junctions,
        List<Tank> tanks,
        List<Link> links,
        List<Demand> demands,
        Weights weights) {

    /** The set-up is dense in the links. */
    static final int MAX_ASSETS = 1_000;

    /** No real volume, flow or weight comes near this, and squares of it stay far from overflow. */
    static final double LARGEST = 1e15;

    /** Falling below {@code safetyVolume} is penalised; leaving the other two limits is penalised far more. */
    public record Tank(String id, double minVolume, double maxVolume, double safetyVolume) {
        /**
         * Volumes are in m³.
         *
         * @throws InvalidModelException if a volume is not finite, or the volumes are out of order
         */
        public Tank {
            String name = "tank " + quote(id);
            requireSane(name, "minVolume", minVolume);
            requireSane(name, "maxVolume", maxVolume);
            requireSane(name, "safetyVolume", safetyVolume);
            if (maxVolume <= minVolume) {
                throw new InvalidModelException(
                        "maxVolume",
                        name + " has maxVolume " + number(maxVolume) + ", not above minVolume " + number(minVolume)
                                + ".",
                        "Raise maxVolume, or make it a junction if it stores nothing.");
            }
            if (safetyVolume > maxVolume) {
                throw new InvalidModelException(
                        "safetyVolume",
                        name + " has safetyVolume " + number(safetyVolume) + " above maxVolume " + number(maxVolume)
                                + ".",
                        "Lower safetyVolume, or check that both are in m3.");
            }
        }
    }

    /** A cubic metre through a link costs {@code unitCost}, plus {@code kwhPerM3} at the price of its tariff. */
    public record Link(
            String id,
            String from,
            String to,
            double minFlow,
            double maxFlow,
            double unitCost,
            double kwhPerM3,
            String tariff) {
        /**
         * Flows are in m³/h.
         *
         * @throws InvalidModelException if a number is not finite, the flows are out of order, or both ends are one
         *     node
         */
        public Link {
            String name = "link " + quote(id);
            requireSane(name, "minFlow", minFlow);
            requireSane(name, "maxFlow", maxFlow);
            requireSane(name, "unitCost", unitCost);
            requireSane(name, "kwhPerM3", kwhPerM3);
            if (minFlow > maxFlow) {
                throw new InvalidModelException(
                        "minFlow",
                        name + " has minFlow " + number(minFlow) + " above maxFlow " + number(maxFlow) + ".",
                        "Lower minFlow, or check that both are in m3/h.");
            }
            if (from.equals(to)) {
                throw new InvalidModelException(
                        "to", name + " starts and ends at " + quote(to) + ".", "Connect two different nodes.");
            }
        }

        /** The cost of a cubic metre, with its energy at this price. */
        public double costPerM3(double pricePerKwh) {
            return unitCost + kwhPerM3 * pricePerKwh;
        }
    }

    /** Water drawn from a tank or a junction. */
    public record Demand(String id, String node) {}

    /** How the tanks' distances from their safety volumes, or from their limits, add up at a node of the tree. */
    public enum Penalty {
        /** The sum of the distances, so that a cubic metre costs the same whatever the other tanks lack. */
        PER_TANK,
        /** The paper's Euclidean norm. A large deficit in one tank leaves the others almost unprotected. */
        EUCLIDEAN
    }

    /** Weights of cost, of squared flow changes, and of the distances below safety and outside the volume limits. */
    public record Weights(double economic, double smoothness, double safety, double bounds, Penalty penalty) {
        /**
         * A weight of zero leaves its term out.
         *
         * @throws InvalidModelException if a weight is negative or not finite
         */
        public Weights {
            requireWeight("economic", economic);
            requireWeight("smoothness", smoothness);
            requireWeight("safety", safety);
            requireWeight("bounds", bounds);
        }

        /** Weights for the paper's {@link Penalty#EUCLIDEAN} penalty. */
        public Weights(double economic, double smoothness, double safety, double bounds) {
            this(economic, smoothness, safety, bounds, Penalty.EUCLIDEAN);
        }

        private static void requireWeight(String key, double weight) {
            requireSane("weights", key, weight);
            if (weight < 0) {
                throw new InvalidModelException(key, "weight " + key + " is " + number(weight) + ".", "Use 0 or more.");
            }
        }
    }

    /**
     * Copies the lists.
     *
     * @throws InvalidModelException if the step is not positive, there is no link, an id is repeated or unknown, or
     *     there are too many assets
     */
    public Network {
        sources = List.copyOf(sources);
        junctions = List.copyOf(junctions);
        tanks = List.copyOf(tanks);
        links = List.copyOf(links);
        demands = List.copyOf(demands);
        if (!(stepMinutes > 0 && stepMinutes < LARGEST)) {
            throw new InvalidModelException(
                    "stepMinutes", "stepMinutes is " + number(stepMinutes) + ".", "Use a positive step, such as 60.");
        }
        if (links.isEmpty()) {
            throw new InvalidModelException("links", "the network has no links.", "Add a pump or a valve to control.");
        }
        Set<String> stores = new LinkedHashSet<>();
        declare("junctions", junctions, stores);
        declare("tanks", tanks.stream().map(Tank::id).toList(), stores);
        Set<String> nodes = new LinkedHashSet<>(stores);
        declare("sources", sources, nodes);
        declare("links", links.stream().map(Link::id).toList(), new HashSet<>());
        declare("demands", demands.stream().map(Demand::id).toList(), new HashSet<>());
        for (int i = 0; i < links.size(); i++) {
            String name = "link " + quote(links.get(i).id());
            requireNode(
                    "links/" + i + "/from",
                    name + " starts at ",
                    links.get(i).from(),
                    nodes,
                    "source, junction or tank");
            requireNode("links/" + i + "/to", name + " ends at ", links.get(i).to(), nodes, "source, junction or tank");
        }
        for (int i = 0; i < demands.size(); i++) {
            String name = "demand " + quote(demands.get(i).id());
            requireNode(
                    "demands/" + i + "/node",
                    name + " draws from ",
                    demands.get(i).node(),
                    stores,
                    "junction or tank");
        }
    }

    public double stepHours() {
        return stepMinutes / 60;
    }

    private static void declare(String key, List<String> ids, Set<String> taken) {
        if (ids.size() > MAX_ASSETS) {
            throw new InvalidModelException(
                    key,
                    "there are " + ids.size() + " " + key + ", and the limit is " + MAX_ASSETS + ".",
                    "Merge pipes into pressure zones, or split the network into chained sites.");
        }
        for (int i = 0; i < ids.size(); i++) {
            if (!taken.add(ids.get(i))) {
                throw new InvalidModelException(
                        key + "/" + i, "the id " + quote(ids.get(i)) + " is used twice.", "Rename one of the two.");
            }
        }
    }

    private static void requireNode(String path, String claim, String node, Set<String> valid, String what) {
        if (!valid.contains(node)) {
            throw new InvalidModelException(
                    path, claim + quote(node) + ", which is not a " + what + ".", Wording.suggest(node, valid));
        }
    }

    static void requireSane(String owner, String key, double value) {
        if (!(Math.abs(value) <= LARGEST)) {
            throw new InvalidModelException(
                    key, owner + " has " + key + " " + number(value) + ".", "Use a finite number of at most 1e15.");
        }
    }
}
