package io.headgate.app.cli;

import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Publisher;
import io.headgate.app.kafka.Tail;
import io.headgate.app.site.Site;
import io.headgate.app.site.plant.Plant;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.Topic;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.apache.avro.specific.SpecificRecord;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/**
 * The compose file's simulated plant, which reports once a cycle on the wall clock. It follows advisory set-points too,
 * as an operator who takes the advice would. It is no command of {@code headgate}, because its readings must never reach
 * a real site.
 */
@Command(name = "trial-plant")
public final class TrialPlant implements Runnable {
    private static final long SEED = 1;
    private static final Duration POLL = Duration.ofMillis(500);

    @Mixin
    private Connection connection;

    @Parameters(paramLabel = "SITE")
    private Path file;

    private TrialPlant() {}

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new TrialPlant()).execute(arguments));
    }

    @Override
    public void run() {
        Site site = SiteFile.read(file).site();
        System.err.println(
                "The readings, demand and prices of " + site.settings().id() + " are simulated.");
        try (StopSignal stop = new StopSignal()) {
            simulate(connection.connect(Topic.SET_POINTS), site, () -> stop.within(Duration.ZERO));
        }
    }

    private static void simulate(Cluster cluster, Site site, BooleanSupplier stopped) {
        Plant plant = site.simulate(SEED);
        Instant due = site.settings().cycleStart(Instant.now());
        try (Tail setPoints = new Tail(cluster, List.of(Topic.SET_POINTS), due);
                Publisher publisher = new Publisher(cluster)) {
            while (!stopped.getAsBoolean()) {
                if (!Instant.now().isBefore(due)) {
                    plant.advanceTo(due).forEach(publisher::send);
                    publisher.flush();
                    due = due.plus(site.settings().cycle());
                }
                for (SpecificRecord record : setPoints.poll(POLL)) {
                    if (record instanceof SetPoint setPoint
                            && setPoint.getSite().equals(site.settings().id())) {
                        plant.set(setPoint.getAsset(), setPoint.getValidFrom(), setPoint.getValue());
                    }
                }
            }
        }
    }
}
