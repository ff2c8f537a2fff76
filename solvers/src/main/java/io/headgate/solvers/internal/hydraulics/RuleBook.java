package io.headgate.solvers.internal.hydraulics;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Evaluates the model's rules between two solutions, on the last heads and flows and on the tanks as they move. */
final class RuleBook {
    /** How many premises, actions and devices it has gone through in all. */
    long work;

    private final PreparedModel prepared;
    private final Snapshot state;
    private final double[] heads;
    private final Tanks tanks;
    private final Controls controls;
    private final IntToDoubleFunction outflowOfNode;
    private final Loads loads;
    /** By falling priority, so that the first rule to name a link wins it. */
    private final Rule[] rules;

    private final @Nullable Position[] chosen;

    RuleBook(
            PreparedModel prepared,
            Snapshot state,
            double[] heads,
            Tanks tanks,
            Controls controls,
            Loads loads,
            IntToDoubleFunction outflowOfNode) {
        this.prepared = prepared;
        this.state = state;
        this.heads = heads;
        this.tanks = tanks;
        this.controls = controls;
        this.loads = loads;
        this.outflowOfNode = outflowOfNode;
        rules = prepared.model.rules().stream()
                .sorted(Comparator.comparingDouble(rule -> -rule.priority()))
                .toArray(Rule[]::new);
        chosen = new Position[prepared.devices.length];
    }

    boolean isEmpty() {
        return rules.length == 0;
    }

    /** Acts on the interval of this length that has just ended, and returns whether any link changed. */
    boolean apply(int seconds) {
        Arrays.fill(chosen, null);
        work += chosen.length;
        for (Rule rule : rules) {
            List<Action> actions = holds(rule.premises(), seconds) ? rule.then() : rule.otherwise();
            work += rule.premises().size() + (long) actions.size();
            for (int i = 0; i < actions.size(); i++) {
                int device = prepared.deviceOfLink[actions.get(i).link()];
                if (chosen[device] == null) {
                    chosen[device] = actions.get(i).position();
                }
            }
        }
        boolean changed = false;
        for (int device = 0; device < chosen.length; device++) {
            Position position = chosen[device];
            if (position != null && position.hasSetting()) {
                changed |= controls.order(device, true, position.setting());
            } else if (position != null && position.open() == state.status[device].isClosed()) {
                // Unlike a control, a rule that opens what is open leaves its speed or its setting alone.
                controls.place(device, position.open(), Double.NaN);
                changed = true;
            }
        }
        return changed;
    }

    private boolean holds(List<Rule.Premise> premises, int seconds) {
        boolean holds = true;
        for (int i = 0; i < premises.size(); i++) {
            Rule.Premise premise = premises.get(i);
            if (!holds && !premise.alternative()) {
                return false;
            }
            holds = (holds && premise.alternative()) || holds(premise, seconds);
        }
        return holds;
    }

    private boolean holds(Rule.Premise premise, int seconds) {
        double above = valueOf(premise.variable(), premise.subject()) - premise.value();
        boolean daily = premise.variable() == Rule.Variable.TIME_OF_DAY;
        if (daily || premise.variable() == Rule.Variable.ELAPSED_TIME) {
            double ago = daily && above < 0 ? above + HydraulicModel.DAY : above;
            boolean passed = ago >= 0 && ago < seconds;
            return switch (premise.relation()) {
                case EQUAL -> passed;
                case UNEQUAL -> !passed;
                case BELOW -> above < 0;
                case AT_MOST -> above <= 0;
                case ABOVE -> above > 0;
                case AT_LEAST -> above >= 0;
            };
        }
        // EPANET gives the tolerance to the strict relations, and takes it from the others. Models rely on that.
        double tolerance = premise.tolerance();
        return switch (premise.relation()) {
            case EQUAL -> Math.abs(above) <= tolerance;
            case UNEQUAL -> Math.abs(above) >= tolerance;
            case BELOW -> above <= tolerance;
            case AT_MOST -> above <= -tolerance;
            case ABOVE -> above >= -tolerance;
            case AT_LEAST -> above >= tolerance;
        };
    }

    /** NaN, for which no relation holds, if there is no such value now. */
    private double valueOf(Rule.Variable variable, int subject) {
        return switch (variable) {
            case ELAPSED_TIME -> state.time;
            case TIME_OF_DAY ->
                Math.floorMod(state.time + prepared.model.timing().clockStart(), HydraulicModel.DAY);
            case TOTAL_DEMAND -> loads.totalDemand;
            case DEMAND -> outflowOfNode.applyAsDouble(subject);
            case HEAD -> heads[prepared.coreOfNode[subject]];
            case TIME_TO_FILL -> tanks.secondsToFill(prepared.tankAt(prepared.coreOfNode[subject]));
            case TIME_TO_DRAIN -> tanks.secondsToDrain(prepared.tankAt(prepared.coreOfNode[subject]));
            case FLOW -> Math.abs(state.flow[prepared.deviceOfLink[subject]]);
            case SETTING -> state.setting[prepared.deviceOfLink[subject]];
            case STATUS -> statusOf(prepared.deviceOfLink[subject]);
        };
    }

    private double statusOf(int device) {
        LinkStatus status = state.status[device];
        // A valve that throttles, and so never has to give up its setting, is active for as long as it has one.
        boolean throttles = prepared.devices[device] instanceof HydraulicLink.Valve
                && !Devices.regulates(prepared.devices[device])
                && !Double.isNaN(state.setting[device]);
        return status.isClosed() ? Rule.CLOSED : status == LinkStatus.ACTIVE || throttles ? Rule.ACTIVE : Rule.OPEN;
    }
}
