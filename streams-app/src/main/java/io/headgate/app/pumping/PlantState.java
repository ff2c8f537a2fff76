package io.headgate.app.pumping;

import static java.util.Objects.requireNonNullElse;

import io.headgate.app.epanet.EpanetSite;
import io.headgate.app.epanet.SiteModel;
import io.headgate.solvers.internal.hydraulics.Action;
import io.headgate.solvers.internal.hydraulics.Control;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import io.headgate.solvers.internal.hydraulics.PreparedModel;
import io.headgate.solvers.internal.hydraulics.Simulation;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Where a plant stands, in its model's terms.
 *
 * @param seconds the model's time
 * @param levels in metres, by the model's id of each tank
 * @param positions by asset: of the links that keep their own controls
 */
public record PlantState(int seconds, Map<String, Double> levels, Map<String, LinkPosition> positions) {
    /** Without a setting, it is fully open or closed. */
    public record LinkPosition(boolean open, @Nullable Double setting) {}

    /** A corrected simulation that starts here. Its tanks stop when they are full or empty. */
    public Simulation start(SiteModel site, PreparedModel prepared, Corrections corrections) {
        Simulation simulation = new Simulation(prepared, corrections.friction());
        restart(simulation, site, prepared, corrections);
        return simulation;
    }

    /** Brings back here a simulation that has these corrections' friction. */
    void restart(Simulation simulation, SiteModel site, PreparedModel prepared, Corrections corrections) {
        HydraulicModel model = prepared.model();
        simulation.restart(seconds);
        List<HydraulicNode.Tank> tanks = model.tanks();
        for (int tank = 0; tank < tanks.size(); tank++) {
            HydraulicNode.Tank shape = tanks.get(tank);
            simulation.setLevel(
                    tank,
                    Math.max(
                            shape.minLevel(),
                            Math.min(shape.maxLevel(), levels.getOrDefault(shape.id(), shape.startLevel()))));
        }
        for (int pump : model.linksOf(HydraulicLink.Pump.class)) {
            simulation.setVigour(
                    pump,
                    corrections
                            .vigour()
                            .getOrDefault(EpanetSite.assetId(model.links().get(pump)), 1.0));
        }
        Set<Integer> controlled = controlled(model);
        positions.forEach((asset, position) -> site.link(asset).stream()
                .filter(controlled::contains)
                .forEach(link ->
                        simulation.order(link, position.open(), requireNonNullElse(position.setting(), Double.NaN))));
        // Whatever went by the clock before now has left its link as it is now.
        model.controls().stream()
                .filter(control -> !control.watchesHead() && secondsSince(control, model) >= 0)
                .sorted(Comparator.comparingInt(control -> -secondsSince(control, model)))
                .map(Control::action)
                .filter(action ->
                        !positions.containsKey(EpanetSite.assetId(model.links().get(action.link()))))
                .forEach(action -> simulation.order(
                        action.link(),
                        action.position().open(),
                        action.position().setting()));
    }

    private int secondsSince(Control control, HydraulicModel model) {
        int since = seconds - (int) control.value();
        return control.trigger() == Control.Trigger.ELAPSED_TIME
                ? since
                : Math.floorMod(since + model.timing().clockStart(), HydraulicModel.DAY);
    }

    private static Set<Integer> controlled(HydraulicModel model) {
        return model.actions().map(Action::link).collect(Collectors.toSet());
    }

    /** Those of the links that still have controls in this model. */
    static Map<String, LinkPosition> positionsOf(HydraulicModel model, Simulation simulation) {
        Map<String, LinkPosition> positions = new TreeMap<>();
        for (int link : controlled(model)) {
            double setting = simulation.setting(link);
            positions.put(
                    EpanetSite.assetId(model.links().get(link)),
                    new LinkPosition(simulation.isSwitchedOn(link), Double.isNaN(setting) ? null : setting));
        }
        return positions;
    }
}
