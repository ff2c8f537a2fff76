package io.headgate.solvers.internal.pumping;

import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.Simulation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Prices a {@link Course} by a problem's {@link Obligations}, and says how far it breaks them. It keeps no state. */
final class Reckoning {
    /** What a period over a power cap counts for, if every pump is too many. However little it is over, it counts a third of that. */
    private static final double CAP_BREACH = 0.15;

    /** What overdrawing a source by the usual volume pumped counts for. A tank that lacks as much for two periods counts for more. */
    private static final double ALLOWANCE_BREACH = 3;

    /** What a turnover counts for that falls short by its tanks' whole range. */
    private static final double TURNOVER_BREACH = 1;

    /** One for each meter, then each power cap, then each allowance. */
    final int gauges;

    final boolean isIdle;

    /** Whether it can make a schedule cheaper. */
    final boolean givesCredit;

    private final Obligations given;
    private final Obligations.Circuit[] circuits;
    private final double[] capScales;
    private final HydraulicNode.Tank[] tanks;
    private final TimeGrid grid;
    private final double usualVolume;

    /** The {@code usualVolume} is what the pumps would lift if each ran for half of the time. */
    Reckoning(PumpingProblem problem, double usualVolume) {
        HydraulicModel model = problem.model().model();
        given = problem.obligations();
        grid = problem.grid();
        this.usualVolume = Math.max(1, usualVolume);
        tanks = model.tanks().toArray(HydraulicNode.Tank[]::new);
        circuits = Stream.concat(
                        given.meters().stream().map(Obligations.Meter::circuit),
                        given.powerCaps().stream().map(Obligations.PowerCap::circuit))
                .toArray(Obligations.Circuit[]::new);
        capScales = given.powerCaps().stream()
                .mapToDouble(cap -> Math.max(1e-3, Obligations.designKilowatts(cap.circuit(), model)))
                .toArray();
        gauges = circuits.length + given.allowances().size();
        isIdle = gauges == 0 && given.turnovers().isEmpty();
        givesCredit = given.meters().stream()
                .anyMatch(
                        meter -> Arrays.stream(meter.circuit().otherKilowatts()).anyMatch(other -> other < 0));
    }

    /** What a gauge shows in a simulation that has been solved. */
    double read(int gauge, Simulation simulation) {
        if (gauge >= circuits.length) {
            return Math.max(
                    0,
                    -simulation.outflow(
                            given.allowances().get(gauge - circuits.length).node()));
        }
        double kilowatts = 0;
        for (int i = 0; i < circuits[gauge].pumps().length; i++) {
            kilowatts += circuits[gauge].factors()[i]
                    * simulation.kilowatts(circuits[gauge].pumps()[i]);
        }
        return kilowatts;
    }

    /** A {@code smooth} cost falls with each window that is taken off a peak, so that a search can find its way down. */
    double cost(Course course, boolean smooth) {
        double cost = 0;
        for (int gauge = 0; gauge < given.meters().size(); gauge++) {
            Obligations.Meter meter = given.meters().get(gauge);
            double[] pumped = course.draws[gauge];
            double[] other = meter.circuit().otherKilowatts();
            for (int slot = 0; givesCredit && slot < other.length; slot++) {
                cost -= other[slot] < 0
                        ? meter.surplusDiscounts()[slot]
                                * Math.min(pumped[slot], -other[slot])
                                * grid.slotSeconds()
                                / HydraulicModel.HOUR
                        : 0;
            }
            for (Obligations.Peak peak : meter.peaks()) {
                cost += peak.pricePerKilowatt() * excess(peak, pumped, other, smooth);
            }
        }
        return cost;
    }

    /** The greatest excess of any window over what is paid for, or the 16-norm of the excesses. */
    private static double excess(Obligations.Peak peak, double[] pumped, double[] other, boolean smooth) {
        double greatest = 0;
        double powers = 0;
        for (int i = 0; i < peak.windows().size(); i++) {
            double excess = mean(peak.windows().get(i), pumped, other) - peak.paidKilowatts();
            if (excess > 0) {
                greatest = Math.max(greatest, excess);
                double fourth = excess * excess * excess * excess;
                powers += fourth * fourth * fourth * fourth;
            }
        }
        return smooth ? Math.sqrt(Math.sqrt(Math.sqrt(Math.sqrt(powers)))) : greatest;
    }

    private static double mean(Obligations.Window window, double[] pumped, double[] other) {
        double sum = 0;
        for (int slot = window.from(); slot < window.to(); slot++) {
            sum += Math.max(0, pumped[slot] + other[slot]);
        }
        return window.kilowattsBefore() + sum / window.slots();
    }

    double breach(Course course) {
        double breach = 0;
        for (int i = 0; i < capScales.length; i++) {
            Obligations.PowerCap cap = given.powerCaps().get(i);
            double[] pumped = course.draws[given.meters().size() + i];
            for (int slot = cap.from(); slot < cap.to(); slot++) {
                // Other load that is over the cap by itself is not the pumps' doing.
                double over = Math.min(pumped[slot], over(cap, pumped, slot)) / capScales[i];
                breach += over > 1e-6 ? CAP_BREACH * (1 + 2 * over) / 3 / grid.slotsPerPeriod() : 0;
            }
        }
        for (int i = 0; i < given.allowances().size(); i++) {
            breach += ALLOWANCE_BREACH * Math.max(0, overdrawn(i, course)) / usualVolume;
        }
        for (Obligations.Turnover turnover : given.turnovers()) {
            double range = 0;
            for (int tank : turnover.tanks()) {
                range += tanks[tank].volumeAt(tanks[tank].maxLevel()) - tanks[tank].volumeAt(tanks[tank].minLevel());
            }
            breach += TURNOVER_BREACH * Math.max(0, lacking(turnover, course)) / Math.max(1e-3, range);
        }
        return breach;
    }

    private static double over(Obligations.PowerCap cap, double[] pumped, int slot) {
        return pumped[slot] + cap.circuit().otherKilowatts()[slot] - cap.kilowatts();
    }

    private double overdrawn(int index, Course course) {
        Obligations.Allowance allowance = given.allowances().get(index);
        double drawn = 0;
        for (int slot = allowance.from(); slot < allowance.to(); slot++) {
            drawn += course.draws[circuits.length + index][slot];
        }
        return drawn * grid.slotSeconds() - allowance.cubicMetres();
    }

    private double lacking(Obligations.Turnover turnover, Course course) {
        double least = turnover.leastSoFar();
        double greatest = turnover.greatestSoFar();
        int length = grid.slotsPerPeriod();
        for (int end = (turnover.from() + length - 1) / length; end * length <= turnover.to(); end++) {
            double volume = 0;
            for (int tank : turnover.tanks()) {
                // A swing past a tank's limits is none.
                volume += tanks[tank].volumeAt(
                        Math.max(tanks[tank].minLevel(), Math.min(tanks[tank].maxLevel(), course.levels[end][tank])));
            }
            least = Math.min(least, volume);
            greatest = Math.max(greatest, volume);
        }
        return turnover.cubicMetres() - Math.max(0, greatest - least);
    }

    List<UnmetRule> unmet(Course course) {
        List<UnmetRule> unmet = new ArrayList<>();
        for (int i = 0; i < capScales.length; i++) {
            Obligations.PowerCap cap = given.powerCaps().get(i);
            double[] pumped = course.draws[given.meters().size() + i];
            IntStream.range(cap.from(), cap.to())
                    .mapToObj(slot -> new UnmetRule(
                            cap.rule(), UnmetRule.Sort.POWER, slot * grid.slotSeconds(), over(cap, pumped, slot)))
                    .max(Comparator.comparingDouble(UnmetRule::amount))
                    .ifPresent(unmet::add);
        }
        for (int i = 0; i < given.allowances().size(); i++) {
            Obligations.Allowance allowance = given.allowances().get(i);
            unmet.add(new UnmetRule(
                    allowance.rule(),
                    UnmetRule.Sort.SOURCE,
                    allowance.to() * grid.slotSeconds(),
                    overdrawn(i, course)));
        }
        given.turnovers()
                .forEach(turnover -> unmet.add(new UnmetRule(
                        turnover.rule(),
                        UnmetRule.Sort.TURNOVER,
                        turnover.to() * grid.slotSeconds(),
                        lacking(turnover, course))));
        return unmet.stream().filter(one -> one.amount() > 1e-3).toList();
    }

    /** In kW, by the name of each peak that has a window. */
    Map<String, Double> peaks(Course course) {
        Map<String, Double> peaks = new LinkedHashMap<>();
        for (int gauge = 0; gauge < given.meters().size(); gauge++) {
            Obligations.Meter meter = given.meters().get(gauge);
            for (Obligations.Peak peak : meter.peaks()) {
                for (Obligations.Window window : peak.windows()) {
                    peaks.merge(
                            peak.name(),
                            mean(window, course.draws[gauge], meter.circuit().otherKilowatts()),
                            Math::max);
                }
            }
        }
        return peaks;
    }
}
