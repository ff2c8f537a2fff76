package io.headgate.app.cli;

import io.headgate.app.input.BadInputException;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Publisher;
import io.headgate.app.kafka.Tail;
import io.headgate.schemas.Alert;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.Mode;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.Severity;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.Topic;
import io.headgate.solvers.Wording;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Each subcommand writes one record to an input topic, as any other producer could. */
@Command(name = "site", description = "Add, change, steer or remove a site while Headgate runs.")
final class SiteCommand {
    private static final Duration PATIENCE = Duration.ofSeconds(20);

    @Spec
    private CommandSpec spec;

    @Command(name = "put", description = "Add sites, or replace their files.")
    void put(
            @Mixin Connection connection,
            @Option(
                            names = "--clock",
                            paramLabel = "CLOCK",
                            defaultValue = "wall",
                            description = "wall (the default), or data for a replay.")
                    SiteClock clock,
            @Parameters(paramLabel = "SITE", arity = "1..*", description = "A site file.") List<Path> files) {
        List<SiteFile> sites = SiteFile.readAll(files);
        try (Publisher publisher = new Publisher(connection.connect(Topic.SITES))) {
            sites.forEach(site -> publisher.send(site.definition(clock)));
        }
        sites.forEach(site -> spec.commandLine().getErr().println("Sent " + site.source() + "."));
    }

    @Command(name = "remove", description = "Remove a site and its state. Its history stays on the topics.")
    int remove(@Mixin Connection connection, @Parameters(paramLabel = "ID") String site) {
        return send(
                connection,
                site,
                (cluster, publisher) -> publisher.removeSite(site),
                alert -> alert.getCode().equals("site-removed"));
    }

    @Command(name = "mode", description = "Switch a site to advisory or automatic.")
    int mode(
            @Mixin Connection connection,
            @Parameters(paramLabel = "ID") String site,
            @Parameters(paramLabel = "MODE") Mode mode) {
        return send(
                connection, command(site, CommandAction.SET_MODE).setMode(mode).build());
    }

    @Command(name = "override", description = "Hold an actuator at a value for a while. The solver plans around it.")
    int override(
            @Mixin Connection connection,
            @Parameters(paramLabel = "ID") String site,
            @Parameters(paramLabel = "ASSET") String asset,
            @Parameters(paramLabel = "VALUE") double value,
            @Option(
                            names = "--unit",
                            paramLabel = "UNIT",
                            description = "Of the value (default: that of the set-points).")
                    @Nullable
                    String unit,
            @Option(names = "--minutes", paramLabel = "N", description = "For this long from now.") @Nullable
                    Integer minutes,
            @Option(
                            names = "--until",
                            paramLabel = "TIME",
                            description = "Or until this time, such as 2026-03-01T14:00:00Z.")
                    @Nullable
                    Instant until) {
        if ((minutes == null) == (until == null)) {
            throw new BadInputException("An override needs one end.\nGive either --minutes or --until.");
        }
        Instant end = minutes == null ? until : Instant.now().plus(minutes, ChronoUnit.MINUTES);
        return send(
                connection,
                command(site, CommandAction.OVERRIDE)
                        .setAsset(asset)
                        .setValue(value)
                        .setUnit(unit)
                        .setUntil(end)
                        .build());
    }

    @Command(name = "release", description = "End an override early.")
    int release(
            @Mixin Connection connection,
            @Parameters(paramLabel = "ID") String site,
            @Parameters(paramLabel = "ASSET") String asset) {
        return send(
                connection, command(site, CommandAction.RELEASE).setAsset(asset).build());
    }

    @Command(name = "outage", description = "Take a pump or a tank of a network out of service for a time.")
    int outage(
            @Mixin Connection connection,
            @Parameters(paramLabel = "ID") String site,
            @Parameters(paramLabel = "ASSET") String asset,
            @Mixin When when) {
        return send(connection, when.of(command(site, CommandAction.OUTAGE).setAsset(asset)));
    }

    @Command(name = "limit-power", description = "Ask a network to stay under a power for a time.")
    int limitPower(
            @Mixin Connection connection,
            @Parameters(paramLabel = "ID") String site,
            @Parameters(paramLabel = "KILOWATTS") double kilowatts,
            @Option(names = "--meter", paramLabel = "METER", description = "For this meter (default: the whole site).")
                    @Nullable
                    String meter,
            @Mixin When when) {
        return send(
                connection,
                when.of(command(site, CommandAction.LIMIT_POWER).setAsset(meter).setValue(kilowatts)));
    }

    @Command(name = "cancel", description = "Cancel an outage or a limit on power, by the id in the site's answer.")
    int cancel(
            @Mixin Connection connection,
            @Parameters(paramLabel = "ID") String site,
            @Parameters(paramLabel = "COMMAND") String commandId) {
        return send(
                connection,
                command(site, CommandAction.CANCEL).setCancels(commandId).build());
    }

    /** The time for which an outage or a limit holds. */
    static final class When {
        @Option(names = "--from", paramLabel = "TIME", description = "Such as 2026-03-01T08:00:00Z (default: now).")
        private @Nullable Instant from;

        @Option(names = "--minutes", paramLabel = "N", description = "For this long from its start.")
        private @Nullable Integer minutes;

        @Option(names = "--until", paramLabel = "TIME", description = "Or until this time.")
        private @Nullable Instant until;

        OperatorCommand of(OperatorCommand.Builder command) {
            if ((minutes == null) == (until == null)) {
                throw new BadInputException("It needs one end.\nGive either --minutes or --until.");
            }
            Instant start = from == null ? Instant.now() : from;
            return command.setFrom(from)
                    .setUntil(minutes == null ? until : start.plus(minutes, ChronoUnit.MINUTES))
                    .build();
        }
    }

    private static OperatorCommand.Builder command(String site, CommandAction action) {
        return OperatorCommand.newBuilder()
                .setSite(site)
                .setCommandId(UUID.randomUUID().toString())
                .setIssuedAt(Instant.now())
                .setOperator(System.getProperty("user.name", ""))
                .setAction(action);
    }

    private int send(Connection connection, OperatorCommand command) {
        return send(
                connection,
                command.getSite(),
                (cluster, publisher) -> publisher.send(recordOf(cluster, command)),
                alert -> alert.getSubject().equals(command.getCommandId()));
    }

    /** An operator must be able to take a plant back while the registry is away. */
    private ProducerRecord<byte[], byte[]> recordOf(Cluster cluster, OperatorCommand command) {
        try {
            return cluster.toRecord(command);
        } catch (RetriableException e) {
            spec.commandLine()
                    .getErr()
                    .println("The registry is away, so the command goes as JSON. The console shows the site's answer.");
            return cluster.toJsonRecord(command);
        }
    }

    /** Waits for the site's own answer, so that the operator knows whether it took. */
    private int send(
            Connection connection, String site, BiConsumer<Cluster, Publisher> request, Predicate<Alert> isAnswer) {
        Cluster cluster = connection.connect(Topic.ALERTS);
        try (Tail alerts = new Tail(cluster, List.of(Topic.ALERTS), false)) {
            try (Publisher publisher = new Publisher(cluster)) {
                request.accept(cluster, publisher);
            }
            for (Instant end = Instant.now().plus(PATIENCE); Instant.now().isBefore(end); ) {
                for (SpecificRecord record : alerts.poll(Duration.ofMillis(200))) {
                    if (record instanceof Alert alert && alert.getSite().equals(site) && isAnswer.test(alert)) {
                        boolean done = alert.getSeverity() == Severity.INFO;
                        (done ? spec.commandLine().getOut() : spec.commandLine().getErr()).println(alert.getMessage());
                        return done ? 0 : 2;
                    }
                }
            }
        }
        throw new KafkaException("Site " + Wording.quote(site) + " did not answer in " + PATIENCE.toSeconds()
                + " s. Check the id. If Headgate is stopped, the request stays queued for when it starts.");
    }
}
