package io.headgate.app.network;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Kinds;
import io.headgate.app.Rig;
import io.headgate.app.SmallTown;
import io.headgate.app.input.Attachment;
import io.headgate.app.input.Attachments;
import io.headgate.app.site.SiteDefinitions;
import io.headgate.app.site.loop.Event;
import io.headgate.app.site.plant.Plant;
import io.headgate.app.stream.StoredFormat;
import io.headgate.schemas.Kpi;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.Mode;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.SolveRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;

/** A network site under a fake clock, with a simulated plant that draws {@link #demand}. In advisory mode a PLC has that plant. */
final class RunningSite implements Conditions {
    final Rig rig;
    final Plant plant;

    /** The tags that no longer report. */
    final Set<String> silent = new HashSet<>();

    private final NetworkFile file;
    private final LevelRule plc;
    private int hour;
    private boolean started;

    RunningSite(String text) {
        this(text, text, SmallTown.MODEL);
    }

    /** The plant may have another file and another model than the site. */
    RunningSite(String text, String plantText, String plantModel) {
        rig = new Rig(definition(text));
        file = ((NetworkSite) Kinds.ALL.read(
                        "town.yaml", plantText, Attachments.among(List.of(Attachment.of("town.inp", plantModel)))))
                .file();
        plant = file.hydraulics().isPresent() ? new HydraulicPlant(file, this, Map.of()) : new NetworkPlant(file, this);
        plc = new LevelRule(file);
    }

    static SiteDefinition definition(String text) {
        return SiteDefinitions.of(
                Kinds.ALL.read("town.yaml", text, ModelledTown.FILES), text, "town.yaml", SiteClock.WALL);
    }

    /** In m³/h, in an hour from the start: a daily swing, and a ripple that no profile foretells. */
    static double demand(long hour) {
        return Math.rint(72 - 24 * Math.cos(Math.PI * (hour - 2) / 12) + 5 * Math.sin(1.7 * hour));
    }

    @Override
    public double[] demand(Instant time) {
        return new double[] {demand(Duration.between(Rig.START, time).toHours())};
    }

    @Override
    public List<SpecificRecord> forecasts(Instant time) {
        return List.of();
    }

    RunningSite startingAt(int firstHour) {
        hour = firstHour;
        return this;
    }

    RunningSite run(int hours) {
        if (!started) {
            cycle(true);
            started = true;
        }
        IntStream.range(0, hours).forEach(any -> cycle(true));
        return this;
    }

    /** The plant runs on, and the site hears nothing and does nothing. */
    RunningSite stopFor(int hours) {
        IntStream.range(0, hours).forEach(any -> cycle(false));
        return this;
    }

    /** Keeps only what the state's bytes hold. */
    RunningSite restart() {
        rig.state.replaceAll((key, part) -> StoredFormat.decode(StoredFormat.encode(part)));
        rig.restart();
        return this;
    }

    private void cycle(boolean siteRuns) {
        Instant now = Rig.hour(hour++);
        List<SpecificRecord> readings = plant.advanceTo(now);
        if (plant instanceof NetworkPlant flows && file.settings().mode() == Mode.ADVISORY) {
            plc.decide(tank -> flows.volume(tank.id()), one -> started ? flows.draw(one) : 0)
                    .forEach((link, flow) -> plant.set(link, now, flow));
        }
        if (siteRuns) {
            int before = rig.outputs.size();
            rig.wall = now;
            readings.stream()
                    .filter(record -> !(record instanceof SensorReading reading && silent.contains(reading.getTag())))
                    .forEach(record -> rig.step(new Event.Received(record, now, true)));
            rig.wall = now.plusSeconds(60);
            rig.tick();
            List.copyOf(rig.outputs.subList(before, rig.outputs.size())).forEach(output -> {
                if (output instanceof SolveRequest request) {
                    rig.send(Kinds.ALL.answer(
                            request.getSite(), request.getDecisionId(), request.getContent(), 1, ModelledTown.FILES));
                }
            });
            rig.outputs.stream().skip(before).forEach(output -> {
                if (output instanceof SetPoint setPoint && setPoint.getMode() == Mode.AUTOMATIC) {
                    plant.set(setPoint.getAsset(), setPoint.getValidFrom(), setPoint.getValue());
                }
            });
            assertThat(rig.faults).isEmpty();
        }
    }

    /** Those of the last report. */
    Map<String, Double> kpis() {
        return rig.last(KpiReport.class).getValues().stream().collect(Collectors.toMap(Kpi::getName, Kpi::getValue));
    }
}
