package io.headgate.solvers.internal.hydraulics;

/** All that a simulation's future depends on. From the same snapshot it goes on to the same bits. */
public final class Snapshot {
    int time;
    /** By edge: the flow in its first link. */
    final double[] flow;
    /** By device, as are the two arrays after it. */
    final LinkStatus[] status;

    final double[] setting;
    /** The guess with which a device opens again. */
    final double[] flowWhenLastOpen;
    /** By tank, as is the {@code tankInflow}. */
    final double[] volume;

    final double[] tankInflow;
    /** By outlet: its flow as a share of its full flow. */
    final double[] outletShare;

    Snapshot(PreparedModel prepared, int outlets) {
        flow = new double[prepared.edgeFrom.length];
        status = new LinkStatus[prepared.devices.length];
        setting = new double[status.length];
        flowWhenLastOpen = new double[status.length];
        volume = new double[prepared.tanks.length];
        tankInflow = new double[volume.length];
        outletShare = new double[outlets];
    }

    void copyFrom(Snapshot other) {
        time = other.time;
        System.arraycopy(other.flow, 0, flow, 0, flow.length);
        System.arraycopy(other.status, 0, status, 0, status.length);
        System.arraycopy(other.setting, 0, setting, 0, setting.length);
        System.arraycopy(other.flowWhenLastOpen, 0, flowWhenLastOpen, 0, flowWhenLastOpen.length);
        System.arraycopy(other.volume, 0, volume, 0, volume.length);
        System.arraycopy(other.tankInflow, 0, tankInflow, 0, tankInflow.length);
        System.arraycopy(other.outletShare, 0, outletShare, 0, outletShare.length);
    }

    /** Changes a device's status, and returns whether that was a change. */
    boolean change(int device, LinkStatus next) {
        LinkStatus before = status[device];
        if (before == next) {
            return false;
        }
        if (before.isClosed() && !next.isClosed()) {
            // From no flow at all, Newton's method would overshoot far and take many trials to come back.
            flow[device] = flowWhenLastOpen[device];
        }
        status[device] = next;
        return true;
    }
}
