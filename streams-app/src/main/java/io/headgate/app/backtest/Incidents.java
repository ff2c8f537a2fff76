package io.headgate.app.backtest;

import io.headgate.app.site.plant.ScoredStep;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The times at which one controller let a store run dry or overflow. */
final class Incidents {

    private final Map<List<Object>, Outcome.Incident> byAsset = new LinkedHashMap<>();

    void add(Instant end, ScoredStep.Store store) {
        if (store.ranDry()) {
            add(end, store.asset(), Outcome.Incident.DRY, store.unmet());
        }
        if (store.overflowed()) {
            add(end, store.asset(), Outcome.Incident.OVERFLOW, store.spilled());
        }
    }

    /** The volume is 0 where it is not known. */
    void add(Instant end, String asset, String what, double volume) {
        byAsset.merge(
                List.of(asset, what),
                new Outcome.Incident(asset, what, end.toString(), 1, volume),
                (before, now) -> new Outcome.Incident(
                        asset, what, before.first(), before.steps() + 1, before.volume() + volume));
    }

    List<Outcome.Incident> all() {
        return List.copyOf(byAsset.values());
    }
}
