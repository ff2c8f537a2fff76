package io.headgate.app.network;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.measure.Measurements;
import io.headgate.app.stored.BalancedDemands;
import io.headgate.app.stored.TankEstimate;
import io.headgate.app.stored.ZoneMemory;
import io.headgate.schemas.Severity;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A running site's mass balance: its memory in the site's state, and the alert where it cannot be closed. */
record LiveBalance(NetworkFile file, SiteContext context) implements DemandBalance.Memories {
    private static final String ZONE = "zone/";
    private static final String LATEST = "balance";

    /** Balances the cycle that ends now, and returns the demands that this tells. */
    Map<String, Double> close(Measurements measured) {
        Instant end = context.time();
        Instant start = end.minus(file.settings().cycle());
        List<Zone> zones = file.demands().values().stream()
                        .allMatch(demand -> measured.integral(demand.sensor()).hours() > 0)
                ? List.of()
                : Zone.all(file, measured::has);
        DemandBalance balance = new DemandBalance(file, measured, demand -> {
            double fed = context.fedDemand(demand.id()).mean(start, end);
            return Double.isNaN(fed) ? demand.usual(start, end) : fed;
        });
        Map<String, TankEstimate> estimates =
                new VolumeEstimator(file, context).previous().getTanks();
        forgetVolumes(zones, new SiteRules(file, context).tanksThatWentOutOrCameBack(start, end));
        balance.close(
                zones,
                this,
                tank -> Optional.ofNullable(estimates.get(tank.id()))
                        .filter(TankEstimate::getStuck)
                        .isEmpty());
        if (!zones.isEmpty()) {
            context.keepOnly(
                    ZONE, zones.stream().map(zone -> zone.nodes().first()).toList());
            context.save(LATEST, new BalancedDemands(end, balance.demands(), balance.obstacles()));
        }
        return balance.demands();
    }

    /** What was drained from these tanks or put into them is no demand, so their zones start again from the next level. */
    private void forgetVolumes(List<Zone> zones, Set<String> tanks) {
        for (Zone zone : zones) {
            String node = zone.nodes().first();
            if (zone.tanks().stream()
                    .flatMap(tank -> Stream.concat(Stream.of(tank.sensor()), tank.sensor().parts().stream()))
                    .anyMatch(gauge -> tanks.contains(RuleAssets.idOf(gauge)))) {
                load(node)
                        .ifPresent(memory -> save(
                                node,
                                ZoneMemory.newBuilder(memory)
                                        .setVolume(Double.NaN)
                                        .build()));
            }
        }
    }

    /** A demand's mean over the cycle that ends now, from its meter or else the balance, or NaN. */
    double lastCycle(DemandAsset demand) {
        double metered = context.meanReading(demand.sensor().tag());
        return Double.isNaN(metered)
                ? latest().map(balanced -> balanced.getDemands().get(demand.id()))
                        .orElse(Double.NaN)
                : metered;
    }

    /** Whether the site finds out afterwards what this demand was. */
    boolean observes(DemandAsset demand) {
        return context.reading(demand.sensor().tag()).isPresent() || !Double.isNaN(lastCycle(demand));
    }

    /** Says of each demand that has no feed and no meter why it cannot be learnt. */
    void watch() {
        Instant now = context.time();
        if (new VolumeEstimator(file, context).previous().getTime().equals(now)) {
            // A site's first cycle closes before all of its meters have been heard.
            return;
        }
        Map<String, String> obstacles =
                latest().map(BalancedDemands::getObstacles).orElse(Map.of());
        for (DemandAsset demand : file.demands().values()) {
            boolean fed = !Double.isNaN(context.fedDemand(demand.id())
                    .mean(now, now.plus(file.settings().cycle())));
            context.alerts()
                    .set(
                            !fed && obstacles.containsKey(demand.id()),
                            "no-balance",
                            demand.id(),
                            Severity.INFO,
                            () -> "Demand " + quote(demand.id())
                                    + " has no meter, and cannot be had from the mass balance, because "
                                    + obstacles.get(demand.id()) + ". "
                                    + (demand.profile().isPresent()
                                            ? "Its profile, or what was learnt before, stands in. "
                                            : "")
                                    + "Send those readings, or set signal: held for a meter that reports only on change.");
        }
    }

    private Optional<BalancedDemands> latest() {
        return context.load(LATEST, BalancedDemands.class)
                .filter(balanced -> balanced.getEnd().equals(file.settings().cycleStart(context.time())));
    }

    @Override
    public Optional<ZoneMemory> load(String node) {
        return context.load(ZONE + node, ZoneMemory.class);
    }

    @Override
    public void save(String node, ZoneMemory memory) {
        context.save(ZONE + node, memory);
    }
}
