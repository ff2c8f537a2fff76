package io.headgate.solvers.internal.pumping;

import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.RunSummary;
import io.headgate.solvers.internal.hydraulics.Simulation;
import java.util.List;
import java.util.stream.IntStream;

/** What a model's own controls do with the links of some levers. It is a schedule's baseline, and one of its starts. */
public record OwnControls(RunSummary summary, Schedule schedule, double[] endLevels, int steps) {
    /** Runs a simulation that still has those controls over the grid's time. */
    public static OwnControls run(HydraulicModel model, Simulation simulation, TimeGrid grid, List<Lever> levers) {
        RunSummary summary = new RunSummary(model, simulation);
        Schedule schedule = new Schedule(levers.size(), grid.slots());
        int start = simulation.time();
        int steps = 0;
        boolean[] on = new boolean[levers.size()];
        for (; simulation.time() < start + grid.seconds(); steps++) {
            summary.solve();
            int from = Math.round((float) (simulation.time() - start) / grid.slotSeconds());
            for (int lever = 0; lever < on.length; lever++) {
                // A lever that slows a pump is left off.
                on[lever] = simulation.isSwitchedOn(levers.get(lever).link())
                        && !(levers.get(lever).setting() < 0);
            }
            summary.step(start + grid.seconds());
            for (int lever = 0; lever < on.length; lever++) {
                schedule.of(lever)
                        .set(from, Math.round((float) (simulation.time() - start) / grid.slotSeconds()), on[lever]);
            }
        }
        return new OwnControls(
                summary,
                schedule,
                IntStream.range(0, model.tanks().size())
                        .mapToDouble(simulation::level)
                        .toArray(),
                steps);
    }
}
