package io.headgate.solvers.internal.hydraulics;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;

/** Seeded looped networks with branches, chains, a pump, a tank, a check valve and a reducing valve. */
final class RandomNetwork {
    private RandomNetwork() {}

    static HydraulicNode.Junction junction(String id, double elevation, double demand) {
        return new HydraulicNode.Junction(
                id,
                elevation,
                demand == 0 ? List.of() : List.of(new HydraulicNode.Demand(demand, HydraulicModel.CONSTANT)),
                0);
    }

    static HydraulicNode.Tank tank(double elevation, double level, double area) {
        return new HydraulicNode.Tank("tank", elevation, level, 0, 6, Curve.line(0, 0, 1, area), false);
    }

    /** It adds 80 − 20·(flow / design)² metres. */
    static HydraulicLink.Pump pump(int from, int to, double design) {
        PumpCurve curve = PumpCurve.through(new Curve(new double[] {0, design, 2 * design}, new double[] {80, 60, 0}));
        return new HydraulicLink.Pump(
                "pump", from, to, Position.OPEN, curve, HydraulicModel.CONSTANT, Curve.constant(0.75), Prices.flat(1));
    }

    /** Every third seed has each formula, and every fourth has emitters and pressure-driven demand. */
    static HydraulicModel of(int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        HydraulicModel.HeadLoss formula = HydraulicModel.HeadLoss.values()[seed % 3];
        boolean outlets = seed % 4 == 0;
        int count = random.nextInt(5, 60);
        List<HydraulicNode> nodes = new ArrayList<>();
        List<HydraulicLink> links = new ArrayList<>();
        for (int node = 0; node < count; node++) {
            HydraulicNode.Demand demand = new HydraulicNode.Demand(random.nextDouble(-0.005, 0.09) / count, 1);
            nodes.add(new HydraulicNode.Junction(
                    "J" + node, random.nextDouble(20), List.of(demand), outlets && node % 5 == 0 ? 1e-4 : 0));
            if (node > 0) {
                links.add(pipe(random.nextInt(Math.max(0, node - 3), node), node, formula, false, random));
            }
        }
        for (int loop = 0; loop <= count / 5; loop++) {
            int from = random.nextInt(count);
            links.add(pipe(from, (from + random.nextInt(1, count)) % count, formula, loop == 1, random));
        }
        nodes.addAll(List.of(
                tank(50, 3, 300),
                new HydraulicNode.Reservoir("well", 0, HydraulicModel.CONSTANT),
                junction("low", 0, 0.004)));
        links.add(pipe(random.nextInt(count), count, formula, false, random));
        links.add(new HydraulicLink.Valve(
                "valve",
                random.nextInt(count),
                count + 2,
                Position.at(25),
                HydraulicLink.ValveType.PRESSURE_REDUCING,
                0.1,
                0,
                Optional.empty()));
        links.add(pump(count + 1, 0, 0.08));
        Action start = new Action(links.size() - 1, Position.OPEN);
        Rule.Premise high = new Rule.Premise(false, Rule.Variable.HEAD, count, Rule.Relation.ABOVE, 54, 1e-3);
        return new HydraulicModel(
                nodes,
                links,
                List.of(new Control(start, Control.Trigger.HEAD_BELOW, count, 52)),
                List.of(new Rule(List.of(high), List.of(new Action(start.link(), Position.CLOSED)), List.of(), 0)),
                List.of(new double[] {1}, random.doubles(24, 0.4, 1.6).toArray()),
                HydraulicModel.Timing.HOURLY,
                new HydraulicModel.Options(
                        formula,
                        1e-6,
                        1,
                        0.5,
                        true,
                        outlets ? Optional.of(new HydraulicModel.PressureDriven(5, 45, 0.5)) : Optional.empty(),
                        1e-6,
                        2,
                        10));
    }

    private static HydraulicLink.Pipe pipe(
            int from, int to, HydraulicModel.HeadLoss formula, boolean checkValve, SplittableRandom random) {
        double roughness = switch (formula) {
            case HAZEN_WILLIAMS -> random.nextDouble(90, 140);
            case DARCY_WEISBACH -> random.nextDouble(1e-5, 1e-3);
            case CHEZY_MANNING -> random.nextDouble(0.009, 0.015);
        };
        boolean turned = random.nextBoolean();
        return new HydraulicLink.Pipe(
                from + "-" + to,
                turned ? to : from,
                turned ? from : to,
                Position.OPEN,
                random.nextDouble(50, 400),
                random.nextDouble(0.25, 0.4),
                roughness,
                random.nextInt(3),
                checkValve);
    }
}
