package io.headgate.app.faults;

import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * Tanks in series, each with its pump, under a PLC that keeps the contract in docs/plant.md. It shares no code with the
 * product.
 */
final class WatchdogPlc {
    static final Duration WATCHDOG = Duration.ofSeconds(30);
    private static final double START_SHARE = 0.4;
    private static final double STOP_SHARE = 0.85;

    final double[] volumes;
    final double[] registers;
    final double[] flows;

    private final List<Stage> stages;
    private final boolean[] ownDemand;
    private Instant lastBeat = Instant.EPOCH;

    /** A tank of {@code capacity} m3, the pump that fills it, and the mean demand on it, in m3/h. */
    record Stage(double capacity, double pump, double demand) {}

    WatchdogPlc(List<Stage> stages) {
        this.stages = stages;
        volumes = stages.stream().mapToDouble(stage -> 0.6 * stage.capacity).toArray();
        registers = new double[stages.size()];
        flows = new double[stages.size()];
        ownDemand = new boolean[stages.size()];
    }

    void beat(Instant now) {
        lastBeat = now;
    }

    boolean followsHeadgate(Instant now) {
        return !lastBeat.plus(WATCHDOG).isBefore(now);
    }

    /** The only interlock is that a full tank stops its pump, so that Headgate is free to run a tank dry. */
    void scan(Instant now, double hours, double demandShare) {
        for (int i = 0; i < volumes.length; i++) {
            Stage stage = stages.get(i);
            ownDemand[i] = volumes[i] < (ownDemand[i] ? STOP_SHARE : START_SHARE) * stage.capacity;
            double wanted = followsHeadgate(now) ? registers[i] : ownDemand[i] ? stage.pump : 0;
            flows[i] = volumes[i] < stage.capacity ? wanted : 0;
        }
        for (int i = 0; i < volumes.length; i++) {
            double passedOn = i + 1 < flows.length ? flows[i + 1] : 0;
            volumes[i] += hours * (flows[i] - passedOn - demandShare * stages.get(i).demand);
        }
    }
}
