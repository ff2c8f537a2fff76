package io.headgate.app.simulation;

import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Publisher;
import io.headgate.app.kafka.Tail;
import io.headgate.app.site.Site;
import io.headgate.app.site.plant.Plant;
import io.headgate.schemas.Alert;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.Mode;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteDefinition;
import io.headgate.schemas.SiteStatus;
import io.headgate.schemas.Topic;
import io.headgate.solvers.Wording;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * Runs simulated plants in step with their sites: each reports, waits for the decision that follows, and moves on one
 * cycle. Like a real plant, it obeys only automatic set-points.
 */
public final class Simulator implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofMinutes(5);

    /** A site as it is sent to the sites topic, and its plant. */
    public record Subject(SiteDefinition definition, Site site, Plant plant) {}

    private final Publisher publisher;
    private final Tail outputs;
    private final Instant start;
    private final Instant end;
    private final double speed;
    private final Consumer<SpecificRecord> observer;
    private final Map<String, Loop> loops = new LinkedHashMap<>();

    private final class Loop {
        final Subject subject;
        final Set<String> awaited = new HashSet<>();
        Instant time = start;

        /** When to report next, on the wall clock; null while it waits for the site. */
        @Nullable
        Instant due;

        Instant waitingSince = Instant.now();
        /** The latest decision, and whether it was made for the plant's present time. */
        long decisionId;

        boolean current;
        boolean started;
        boolean finished;

        Loop(Subject subject) {
            this.subject = subject;
        }

        void report() {
            due = null;
            waitingSince = Instant.now();
            subject.site().actuators().forEach(actuator -> awaited.add(actuator.id()));
            for (SpecificRecord record : subject.plant().advanceTo(time)) {
                publisher.send(record);
            }
            publisher.flush();
        }

        void take(SetPoint setPoint) {
            if (setPoint.getMode() == Mode.AUTOMATIC) {
                subject.plant().set(setPoint.getAsset(), setPoint.getValidFrom(), setPoint.getValue());
            } else {
                subject.plant().handBack(setPoint.getAsset());
            }
            if (setPoint.getDecisionId() > decisionId) {
                decisionId = setPoint.getDecisionId();
                current = !setPoint.getValidFrom().isBefore(time);
            }
            if (current && awaited.remove(setPoint.getAsset()) && awaited.isEmpty()) {
                current = false;
                Duration cycle = subject.site().settings().cycle();
                finished = !time.isBefore(end);
                time = time.plus(cycle);
                due = finished ? null : waitingSince.plusMillis((long) (cycle.toMillis() / speed));
            }
        }
    }

    /**
     * Adds the sites, and switches them to automatic.
     *
     * @param speed simulated seconds a second, which may be infinite
     * @param observer sees every set-point, schedule, report and alert
     */
    public Simulator(
            Cluster cluster,
            List<Subject> subjects,
            Instant start,
            Instant end,
            double speed,
            Consumer<SpecificRecord> observer) {
        this.start = start;
        this.end = end;
        this.speed = speed;
        this.observer = observer;
        outputs = new Tail(
                cluster, List.of(Topic.SET_POINTS, Topic.SCHEDULES, Topic.KPIS, Topic.ALERTS, Topic.STATUS), false);
        publisher = new Publisher(cluster);
        for (Subject subject : subjects) {
            String id = subject.definition().getSite();
            loops.put(id, new Loop(subject));
            publisher.send(subject.definition());
            publisher.flush();
            publisher.send(new OperatorCommand(
                    id,
                    UUID.randomUUID().toString(),
                    Instant.now(),
                    "simulator",
                    CommandAction.SET_MODE,
                    Mode.AUTOMATIC,
                    null,
                    null,
                    null,
                    null,
                    null,
                    null));
        }
        publisher.flush();
    }

    /** Does what is due, waiting briefly for outputs. Returns false once every plant has reached the end. */
    public boolean advance() {
        for (SpecificRecord record : outputs.poll(Duration.ofMillis(20))) {
            take(record);
        }
        Instant now = Instant.now();
        loops.forEach((id, loop) -> {
            if (loop.due != null && !loop.due.isAfter(now)) {
                loop.report();
            } else if (loop.due == null
                    && !loop.finished
                    && loop.waitingSince.plus(PATIENCE).isBefore(now)) {
                throw new KafkaException("Site " + Wording.quote(id) + " has not answered its simulated plant for "
                        + PATIENCE.toMinutes() + " minutes.");
            }
        });
        return !loops.values().stream().allMatch(loop -> loop.finished);
    }

    /** Passes on what was committed with the last decisions, on other topics. */
    public void drain() {
        outputs.extendToEnd();
        while (!outputs.hasCaughtUp()) {
            outputs.poll(Duration.ofMillis(20)).forEach(this::show);
        }
    }

    private void show(SpecificRecord record) {
        if (!(record instanceof SiteStatus)) {
            observer.accept(record);
        }
    }

    private void take(SpecificRecord record) {
        show(record);
        Loop loop = loops.get(Cluster.siteOf(record));
        if (loop == null) {
            return;
        }
        if (record instanceof SetPoint setPoint) {
            loop.take(setPoint);
        } else if (record instanceof SiteStatus status) {
            loop.subject.plant().takeOutOfService(status.getRules());
        } else if (record instanceof Alert alert && alert.getCode().equals("command-applied") && !loop.started) {
            loop.started = true;
            loop.time = loop.subject.site().settings().cycleStart(start);
            loop.due = Instant.now();
        }
    }

    @Override
    public void close() {
        try (publisher) {
            outputs.close();
        }
    }
}
