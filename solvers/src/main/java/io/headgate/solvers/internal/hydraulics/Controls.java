package io.headgate.solvers.internal.hydraulics;

import java.util.Arrays;
import java.util.function.Predicate;

/** Carries out the model's simple controls, and any other order to a link. */
final class Controls {
    private final PreparedModel prepared;
    private final Snapshot state;
    private final double[] heads;
    private final Tanks tanks;
    /** Those that watch a junction, which act within a step. The others act before it. */
    private final Control[] pressureSwitches;

    private final Control[] others;
    /** By each of the others: the tank that it watches, or {@link PreparedModel#NONE}, and its volume at the trigger. */
    private final int[] tankOf;

    private final double[] triggerVolume;

    Controls(PreparedModel prepared, Snapshot state, double[] heads, Tanks tanks) {
        this.prepared = prepared;
        this.state = state;
        this.heads = heads;
        this.tanks = tanks;
        Predicate<Control> watchesJunction =
                control -> control.watchesHead() && prepared.coreOfNode[control.node()] < prepared.unknowns;
        pressureSwitches =
                prepared.model.controls().stream().filter(watchesJunction).toArray(Control[]::new);
        others = prepared.model.controls().stream()
                .filter(watchesJunction.negate())
                .toArray(Control[]::new);
        tankOf = Arrays.stream(others)
                .mapToInt(control -> control.watchesHead()
                        ? prepared.tankAt(prepared.coreOfNode[control.node()])
                        : PreparedModel.NONE)
                .toArray();
        triggerVolume = new double[others.length];
        for (int i = 0; i < others.length; i++) {
            if (tankOf[i] != PreparedModel.NONE) {
                HydraulicNode.Tank tank = prepared.tanks[tankOf[i]];
                triggerVolume[i] = tank.volumeAt(others[i].value() - tank.elevation());
            }
        }
    }

    /** Returns whether that was a change. */
    boolean order(int device, boolean open, double setting) {
        if (!wouldChange(device, open, setting)) {
            return false;
        }
        place(device, open, setting);
        return true;
    }

    void place(int device, boolean open, double setting) {
        state.setting[device] = settingOf(device, open, setting);
        boolean regulates = !Double.isNaN(setting) && Devices.regulates(prepared.devices[device]);
        state.change(device, !open ? LinkStatus.SHUT : regulates ? LinkStatus.ACTIVE : LinkStatus.OPEN);
    }

    private double settingOf(int device, boolean open, double setting) {
        if (prepared.devices[device] instanceof HydraulicLink.Pump) {
            return !open ? 0 : Double.isNaN(setting) ? 1 : setting;
        }
        return open ? setting : Double.NaN;
    }

    private boolean wouldChange(int device, boolean open, double setting) {
        return open == (state.status[device] == LinkStatus.SHUT)
                || Double.compare(state.setting[device], settingOf(device, open, setting)) != 0;
    }

    private boolean take(Action action) {
        return order(
                prepared.deviceOfLink[action.link()],
                action.position().open(),
                action.position().setting());
    }

    void applyBeforeStep() {
        for (int i = 0; i < others.length; i++) {
            if (isDue(i)) {
                take(others[i].action());
            }
        }
    }

    private boolean isDue(int index) {
        Control control = others[index];
        int tank = tankOf[index];
        if (tank == PreparedModel.NONE) {
            return control.watchesHead() ? isPastHead(control) : secondsUntilTime(control) == 0;
        }
        // Steps are whole seconds, so a level within a second's flow of the trigger has reached it.
        double above = state.volume[tank] - triggerVolume[index];
        return (control.trigger() == Control.Trigger.HEAD_BELOW ? above : -above) <= Math.abs(state.tankInflow[tank]);
    }

    private boolean isPastHead(Control control) {
        double above = heads[prepared.coreOfNode[control.node()]] - control.value();
        return (control.trigger() == Control.Trigger.HEAD_BELOW ? above : -above) <= Feet.HEAD_TOLERANCE;
    }

    private int secondsUntilTime(Control control) {
        int seconds = (int) control.value() - state.time;
        return control.trigger() == Control.Trigger.ELAPSED_TIME
                ? seconds
                : Math.floorMod(seconds - prepared.model.timing().clockStart(), HydraulicModel.DAY);
    }

    /** Returns whether any changed a link. */
    boolean applyPressureSwitches() {
        boolean changed = false;
        for (Control control : pressureSwitches) {
            changed |= isPastHead(control) && take(control.action());
        }
        return changed;
    }

    /** Shortens a step so that it ends when the first control changes a link. */
    int cutShort(int step) {
        int seconds = step;
        for (int i = 0; i < others.length; i++) {
            Control control = others[i];
            int tank = tankOf[i];
            int sooner = seconds;
            if (!control.watchesHead()) {
                sooner = Tanks.sooner(seconds, secondsUntilTime(control));
            } else if (tank != PreparedModel.NONE
                    && (state.tankInflow[tank] > 0) == (control.trigger() == Control.Trigger.HEAD_ABOVE)) {
                sooner = Tanks.sooner(seconds, tanks.secondsUntil(tank, triggerVolume[i]));
            }
            Position position = control.action().position();
            int device = prepared.deviceOfLink[control.action().link()];
            if (sooner < seconds
                    && (state.status[device] == LinkStatus.HELD
                            || wouldChange(device, position.open(), position.setting()))) {
                seconds = sooner;
            }
        }
        return seconds;
    }
}
