package io.headgate.app.released;

import io.headgate.app.Kinds;
import io.headgate.app.faults.Scale;
import io.headgate.schemas.OrderAction;
import io.headgate.schemas.OrderRequest;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.apache.avro.specific.SpecificRecord;

/** A kind's small example and its simulated plant. Only the recording of a release uses it. */
final class SampleSite {
    static final Instant START = Instant.parse("2026-03-02T00:00:00Z");

    final String kind;
    final SiteDefinition definition;

    private final Duration cycle;
    private final List<String> orderAssets;
    private final Function<Instant, List<SpecificRecord>> instruments;
    private final Consumer<SetPoint> actuators;
    private int cycles;

    /** The time of the plant's last report, or of its first. */
    private Instant time;

    SampleSite(String kind) {
        this.kind = kind;
        // The deadline outlasts a restart on a busy machine. The horizon and the notice leave room for an order.
        String text = Scale.smallSite(kind)
                        .replace("horizonSteps: 3", "horizonSteps: 6")
                        .replace("noticeMinutes: 30", "noticeMinutes: 60")
                + "\noperation: {deadlineSeconds: 900}\n";
        var site = Kinds.ALL.read(kind, text);
        var plant = site.simulate(1);
        definition = new SiteDefinition(site.settings().id(), text, kind + ".yaml", SiteClock.DATA);
        cycle = site.settings().cycle();
        orderAssets = site.explainer().orderAssets();
        instruments = plant::advanceTo;
        actuators = setPoint -> plant.set(setPoint.getAsset(), setPoint.getValidFrom(), setPoint.getValue());
        time = site.settings().cycleStart(START);
    }

    String id() {
        return definition.getSite();
    }

    Instant time() {
        return time;
    }

    /** The readings and forecasts of the next cycle. */
    List<SpecificRecord> report() {
        if (cycles++ > 0) {
            time = time.plus(cycle);
        }
        return instruments.apply(time).stream()
                .filter(record -> !(record instanceof OrderRequest))
                .toList();
    }

    void follow(SetPoint setPoint) {
        actuators.accept(setPoint);
    }

    /** A small order that starts four cycles from now, if this kind takes orders. */
    Optional<OrderRequest> order(String orderId) {
        return orderAssets.stream()
                .findFirst()
                .map(asset -> OrderRequest.newBuilder()
                        .setSite(id())
                        .setOrderId(orderId)
                        .setAction(OrderAction.PLACE)
                        .setIssuedAt(time)
                        .setAsset(asset)
                        .setStart(time.plus(cycle.multipliedBy(4)))
                        .setDurationMinutes(60)
                        .setFlow(5)
                        .setUnit("m3/h")
                        .build());
    }
}
