package io.headgate.app.pumping;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.epanet.SiteModel;
import io.headgate.solvers.internal.hydraulics.HydraulicNode;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What is known for one decision, key for key as a case has it under {@code inputs.hydraulics}. Times are minutes from now.
 *
 * @param demandScales by zone and step: what multiplies the model's demand
 * @param pricePerKwh by pump's asset and step
 * @param links by asset: what each steered link brings into the plan
 * @param lastPlan by lever: the last plan's runs, moved to now
 */
public record PlanInputs(
        int stepMinutes,
        int steps,
        PlantState state,
        Corrections corrections,
        Margins margins,
        Map<String, List<Double>> demandScales,
        Map<String, List<Double>> pricePerKwh,
        Map<String, LinkPast> links,
        Map<String, List<Run>> lastPlan) {
    private static final int MAX_STEPS = 1_000;

    /**
     * A link's last day.
     *
     * @param heldMinutes for so long an override, a trip or local control keeps it {@code heldOn} or off
     */
    public record LinkPast(boolean running, List<Integer> starts, int lastSwitch, int heldMinutes, boolean heldOn) {}

    /** Why these inputs and settings are not of this model, if they are not. A person may have edited the case. */
    public Optional<String> misfit(SiteModel model, PlanSettings settings) {
        if (Stream.of(state, corrections, margins).anyMatch(Objects::isNull)
                || !(corrections.friction() > 0)
                || stepMinutes < 1
                || steps < 1
                || steps > MAX_STEPS
                || stepMinutes > 24 * 60) {
            return Optional.of("its steps, state, corrections or margins are missing or out of range.");
        }
        if (Stream.concat(demandScales.values().stream(), pricePerKwh.values().stream())
                .anyMatch(series -> series.size() < steps)) {
            return Optional.of("a series has fewer than " + steps + " values.");
        }
        return Stream.of(
                        settings.links().keySet().stream()
                                .filter(asset -> model.link(asset).isEmpty() || !links.containsKey(asset)),
                        links.keySet().stream()
                                .filter(asset -> !settings.links().containsKey(asset)),
                        settings.nodePressures().keySet().stream()
                                .filter(node -> model.node(node).isEmpty()),
                        model.hydraulics().tanks().stream()
                                .map(HydraulicNode::id)
                                .filter(tank -> !settings.tanks().containsKey(tank)
                                        || !state.levels().containsKey(tank)))
                .flatMap(names -> names)
                .findFirst()
                .map(name -> quote(name) + " is not in all of the model, the site and the inputs.");
    }
}
