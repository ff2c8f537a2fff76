package io.headgate.app.network;

import io.headgate.app.site.control.SiteContext;
import java.time.Instant;
import java.util.List;
import org.apache.avro.specific.SpecificRecord;

/** The demand of the step that has just ended: from its meter or the mass balance, or else as it was forecast, or else NaN. */
record StepDemand(NetworkFile file, SiteContext context) implements Conditions {
    double of(DemandAsset demand) {
        double known = new LiveBalance(file, context).lastCycle(demand);
        return Double.isNaN(known)
                ? file.forecast(
                        context,
                        demand.id(),
                        context.time().minus(file.settings().cycle()),
                        context.time())
                : known;
    }

    @Override
    public double[] demand(Instant time) {
        return file.demands().values().stream().mapToDouble(this::of).toArray();
    }

    @Override
    public List<SpecificRecord> forecasts(Instant time) {
        return List.of();
    }
}
