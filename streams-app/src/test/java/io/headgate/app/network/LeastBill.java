package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.ortools.Loader;
import com.google.ortools.linearsolver.MPConstraint;
import com.google.ortools.linearsolver.MPSolver;
import com.google.ortools.linearsolver.MPVariable;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * A bound on the bill of a {@link MeteredTown} that knows all of its demand, from an integer program that shares
 * nothing with the planner. Each hour is shared among the sets of pumps that may run, and a set may run only if the
 * peak that it makes is bought. Minimum runs and limits on starts are left out, which can only lower the bound. Pumps that overlap are charged as if they did so for a whole window.
 */
final class LeastBill {
    private static final double FREE = Double.POSITIVE_INFINITY;

    private final MeteredTown town;
    private final MPSolver solver;

    /** By set of pumps, as bits: what those of it that are on or off draw. */
    private final double[] kilowatts = new double[8];

    private LeastBill(MeteredTown town) {
        Loader.loadNativeLibraries();
        this.town = town;
        solver = MPSolver.createSolver("HIGHS");
        for (int set = 0; set < 8; set++) {
            for (int pump = town.steady(); pump < 3; pump++) {
                kilowatts[set] += (set >> pump & 1) * town.flows().get(pump) * MeteredTown.KWH_PER_M3[pump];
            }
        }
    }

    /** With the same reserves, and no less water at the end than this. */
    static double of(MeteredTown town, double[] endVolumes) {
        LeastBill program = new LeastBill(town);
        try {
            return program.solve(endVolumes);
        } finally {
            program.solver.delete();
        }
    }

    private double solve(double[] endVolumes) {
        double[][] demands = town.demands();
        Peak allHours = new Peak(MeteredTown.ALL_HOURS_PRICE);
        Peak onPeak = new Peak(MeteredTown.ON_PEAK_PRICE);
        MPVariable[] volumes = new MPVariable[2];
        Arrays.setAll(volumes, tank -> solver.makeNumVar(town.initial(tank), town.initial(tank), ""));

        for (int hour = 0; hour < town.hours(); hour++) {

            Map<Integer, MPVariable> shares = new TreeMap<>();
            MPConstraint whole = solver.makeConstraint(0, 1);
            for (int set = 1 << town.steady(); set < 8; set += 1 << town.steady()) {
                shares.put(set, solver.makeNumVar(0, 1, ""));
                whole.setCoefficient(shares.get(set), 1);
            }
            MPVariable[] flows = flows(hour, shares);
            buy(hour, shares, flows);
            allHours.watch(hour, shares, flows);
            if (town.isOnPeak(hour)) {
                onPeak.watch(hour, shares, flows);
            }
            for (int tank = 0; tank < 2; tank++) {
                MPConstraint balance = solver.makeConstraint(demands[hour][tank], demands[hour][tank]);
                balance.setCoefficient(volumes[tank], 1);
                double most = (1 - MeteredTown.MARGIN) * town.size(tank);
                double least = hour < town.hours() - 1 ? MeteredTown.RESERVE * town.size(tank) : endVolumes[tank];
                volumes[tank] = solver.makeNumVar(least, Math.max(least, most), "");
                balance.setCoefficient(volumes[tank], -1);
                balance.setCoefficient(flows[0], 1 - tank);
                balance.setCoefficient(flows[1], 1 - tank);
                balance.setCoefficient(flows[2], 2 * tank - 1);
            }
        }
        assertThat(solver.solve()).isEqualTo(MPSolver.ResultStatus.OPTIMAL);
        return solver.objective().bestBound();
    }

    private MPVariable[] flows(int hour, Map<Integer, MPVariable> shares) {
        MPVariable[] flows = new MPVariable[3];
        for (int pump = 0; pump < 3; pump++) {
            flows[pump] = solver.makeNumVar(0, town.flows().get(pump), "");

            if (pump >= town.steady()) {
                MPConstraint duty = solver.makeConstraint(0, 0);
                duty.setCoefficient(flows[pump], -1 / town.flows().get(pump));
                int bit = pump;
                shares.forEach((set, share) -> duty.setCoefficient(share, set >> bit & 1));
            }
        }
        return flows;
    }

    /** An hour's energy is no less than its mean power, nor than what each set draws beyond a surplus. */
    private void buy(int hour, Map<Integer, MPVariable> shares, MPVariable[] flows) {
        double other = town.other(hour);
        MPVariable bought = solver.makeNumVar(0, FREE, "");
        solver.objective().setCoefficient(bought, town.price(hour));
        MPConstraint mean = solver.makeConstraint(other, FREE);
        mean.setCoefficient(bought, 1);
        IntStream.range(0, 3).forEach(pump -> mean.setCoefficient(flows[pump], -MeteredTown.KWH_PER_M3[pump]));
        if (other < 0) {
            MPConstraint beyond = solver.makeConstraint(0, FREE);
            beyond.setCoefficient(bought, 1);
            shares.forEach((set, share) -> beyond.setCoefficient(share, -Math.max(0, other + kilowatts[set])));
        }
    }

    /** A charge's peak, with a binary for each power that the office and a set of pumps can reach. */
    private final class Peak {
        private final MPVariable peak = solver.makeNumVar(0, FREE, "");
        private final TreeMap<Double, MPVariable> bought = new TreeMap<>();

        Peak(double price) {
            solver.objective().setCoefficient(peak, price);
            for (int hour = 0; hour < 24; hour++) {
                for (double pumps : kilowatts) {
                    bought.computeIfAbsent(town.other(hour) + pumps, power -> solver.makeBoolVar(""));
                }
            }
            MPConstraint ladder = solver.makeConstraint(0, FREE);
            ladder.setCoefficient(peak, 1);
            bought.forEach((power, rung) -> {
                Map.Entry<Double, MPVariable> below = bought.lowerEntry(power);
                ladder.setCoefficient(rung, (below == null ? 0 : below.getKey()) - power);
                if (below != null) {
                    MPConstraint order = solver.makeConstraint(0, FREE);
                    order.setCoefficient(below.getValue(), 1);
                    order.setCoefficient(rung, -1);
                }
            });
        }

        void watch(int hour, Map<Integer, MPVariable> shares, MPVariable[] flows) {
            MPConstraint mean = solver.makeConstraint(town.other(hour), FREE);
            mean.setCoefficient(peak, 1);
            IntStream.range(0, 3).forEach(pump -> mean.setCoefficient(flows[pump], -MeteredTown.KWH_PER_M3[pump]));
            for (int least : shares.keySet()) {
                MPConstraint allowed = solver.makeConstraint(0, FREE);
                allowed.setCoefficient(bought.get(town.other(hour) + kilowatts[least]), 1);
                shares.forEach(
                        (set, share) -> allowed.setCoefficient(share, kilowatts[set] >= kilowatts[least] ? -1 : 0));
            }
        }
    }
}
