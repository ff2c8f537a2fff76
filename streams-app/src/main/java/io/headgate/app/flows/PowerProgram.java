package io.headgate.app.flows;

import static io.headgate.solvers.numerics.internal.LinearProgram.FREE;

import io.headgate.app.flows.Timeline.Piece;
import io.headgate.app.terms.MeterOutlook;
import io.headgate.app.terms.PlanRules;
import io.headgate.solvers.numerics.internal.LinearProgram;
import io.headgate.solvers.numerics.internal.LinearProgram.Row;
import io.headgate.solvers.numerics.internal.LinearProgram.Variable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The power's side of the linear program: demand charges, caps, and the solar surplus. */
final class PowerProgram {
    final List<Circuit> circuits = new ArrayList<>();
    final List<Charge> charges = new ArrayList<>();

    private final WaterProgram water;
    private final LinearProgram program;

    /** The surplus that the planned pieces use, in kW, and what each of those saves. */
    private final Map<Variable, Double> savings = new LinkedHashMap<>();

    PowerProgram(WaterProgram water) {
        this.water = water;
        program = water.program;
        for (MeterOutlook meter : water.problem.terms().meters()) {
            List<LinkFlows> links = water.powered(meter.links());
            if (!links.isEmpty()) {
                Circuit circuit = new Circuit(water, links);
                circuits.add(circuit);
                meter.peaks().stream()
                        .filter(peak -> peak.pricePerKilowatt() > 0)
                        .forEach(peak -> charges.add(new Charge(water, circuit, meter, peak)));
                water.time.all.forEach(piece -> useSurplus(meter, links, piece));
            }
        }
        Map<List<LinkFlows>, List<PlanRules.PowerCap>> caps = new LinkedHashMap<>();
        for (PlanRules.PowerCap cap : water.problem.terms().rules().powerCaps()) {
            caps.computeIfAbsent(water.powered(cap.links()), links -> new ArrayList<>())
                    .add(cap);
        }
        caps.remove(List.of());
        caps.forEach(this::cap);
    }

    /** While a pump stands, it uses none of the surplus, however much it draws when it runs. */
    private void useSurplus(MeterOutlook meter, List<LinkFlows> links, Piece piece) {
        double surplus = -water.time.mean(piece, meter.otherKilowatts()::get);
        double saving = water.problem.economic()
                * piece.hours()
                * (links.get(0).pricePerKwh(piece) - water.time.mean(piece, meter.surplusPricePerKwh()::get));
        if (surplus > 0 && saving > 0) {
            Variable used = program.variable(0, surplus, -saving);
            Row drawn = program.row().plus(-1, used);
            for (LinkFlows link : links) {
                double share = link.pump.isPresent() ? Math.min(1, surplus / link.kilowatts()) : 1;
                drawn.plus(share * link.link.kwhPerM3(), link.driven(piece));
            }
            program.limit(drawn, 0, FREE);
            savings.put(used, piece.later() ? 0 : saving);
        }
    }

    private void cap(List<LinkFlows> links, List<PlanRules.PowerCap> caps) {
        Circuit circuit = new Circuit(water, links);
        circuits.add(circuit);
        for (Piece piece : water.time.all) {
            caps.stream()
                    .filter(cap -> piece.isIn(cap.span()))
                    .mapToDouble(cap -> cap.kilowatts() - water.time.mean(piece, cap.otherKilowatts()::get))
                    .min()
                    .ifPresent(left -> {
                        double room = Math.max(left, Math.max(0, circuit.leastKilowatts(piece)));
                        circuit.keepUnder(piece, circuit.excess(piece), room);
                        circuit.admit(piece, room);
                    });
        }
    }

    /** The plan's share of the new peaks, in the last solution. */
    double peakCost() {
        return charges.stream().mapToDouble(Charge::added).sum();
    }

    /** Beyond the energy at its tariff's price, in the last solution. */
    double cost() {
        return peakCost()
                - savings.entrySet().stream()
                        .mapToDouble(saving -> saving.getKey().value() * saving.getValue())
                        .sum();
    }
}
