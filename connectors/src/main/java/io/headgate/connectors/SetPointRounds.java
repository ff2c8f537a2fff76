package io.headgate.connectors;

import io.headgate.schemas.SetPoint;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes the set-points that are due, and decides whether the heartbeat counts. A round is made when they change and
 * again with each interval, so that a restarted server gets them back. One thread uses it.
 */
final class SetPointRounds {
    /** After a fault the heartbeat waits for this many good rounds in a row, so that control does not chatter. */
    static final int ROUNDS_TO_RESUME = 3;

    private static final Logger LOG = LoggerFactory.getLogger(SetPointRounds.class);
    /** It fits any register, and is even, so that a Boolean still toggles when the count starts again. */
    private static final int HEARTBEAT_PERIOD = 30_000;

    private final PlantSettings settings;
    private final LinkState state;
    private final String heartbeat;
    private Map<PlantSettings.Tag, SetPoint> lastRound = Map.of();
    private Instant nextRound = Instant.MIN;
    private Instant nextProbe = Instant.MIN;
    private int roundsToWait;
    private int beats;
    /** Why the last heartbeat was refused, or empty. Good rounds of set-points do not show that to be mended. */
    private String heartbeatRefusal = "";

    /** Where the set-points come from. */
    interface Decisions {
        /** The automatic set-points that are valid now. */
        Map<PlantSettings.Tag, SetPoint> due();

        /** Whether the broker confirms that no newer decision waits. */
        boolean isLatest();
    }

    SetPointRounds(PlantSettings settings, LinkState state) {
        this.settings = settings;
        this.state = state;
        heartbeat = settings.getString("heartbeat.address");
    }

    void turn(PlantLink link, Decisions decisions) throws IOException {
        try {
            Map<PlantSettings.Tag, SetPoint> due = decisions.due();
            if (due.isEmpty()) {
                standBy(link, decisions);
            } else if (!due.equals(lastRound) || !Instant.now().isBefore(nextRound)) {
                if (nextRound.equals(Instant.MIN)) {
                    // The wait for Kafka's confirmation is counted from here.
                    nextRound = Instant.now();
                }
                if (decisions.isLatest()) {
                    round(link, due, () -> decisions.due().equals(due));
                } else if (isOverdue()) {
                    fault("Kafka does not confirm that the set-points are the latest, so none is written."
                            + " Check the broker, the kafka.* settings, and that the connector is not paused.");
                    requireConnected(link);
                }
            }
        } catch (IOException | RuntimeException e) {
            if (!lastRound.isEmpty()) {
                roundsToWait = ROUNDS_TO_RESUME;
            }
            lastRound = Map.of();
            nextRound = Instant.MIN;
            nextProbe = Instant.MIN;
            throw e;
        }
    }

    private boolean isOverdue() {
        return Instant.now().isAfter(nextRound.plus(PlantLink.PATIENCE));
    }

    /** While there is nothing to write, finds out what would stand in the way, so that it is known before a hand-over. */
    private void standBy(PlantLink link, Decisions decisions) throws IOException {
        if (!lastRound.isEmpty()) {
            // A decision that has only partly arrived is not a hand-back.
            if (!isOverdue() && (!decisions.isLatest() || !decisions.due().isEmpty())) {
                return;
            }
            state.notHolding("");
            nextProbe = Instant.MIN;
        }
        lastRound = Map.of();
        nextRound = Instant.MIN;
        if (Instant.now().isBefore(nextProbe)) {
            return;
        }
        requireConnected(link);
        state.notHolding(link.writeObstacle(heartbeat)
                .map(SetPointRounds::heartbeatRefused)
                .orElse(""));
        for (PlantSettings.Tag tag : settings.tags) {
            note(tag, link.writeObstacle(tag.address()).orElse(""));
            if (!decisions.due().isEmpty()) {
                return;
            }
        }
        nextProbe = Instant.now().plusSeconds(LinkReporter.PERIOD_SECONDS);
    }

    /** A read is how every protocol tells of a lost connection without a write. */
    private static void requireConnected(PlantLink link) throws IOException {
        link.read();
    }

    private void round(PlantLink link, Map<PlantSettings.Tag, SetPoint> due, BooleanSupplier stillDue)
            throws IOException {
        Instant start = Instant.now();
        boolean scheduled = !start.isBefore(nextRound);
        lastRound = due;
        List<PlantLink.Write> writes = due.entrySet().stream()
                .filter(one -> CurrentDecision.suits(one.getKey(), one.getValue()))
                .map(one -> new PlantLink.Write(
                        one.getKey().address(),
                        one.getKey().scaled(one.getValue().getValue()),
                        one.getValue().getValidUntil()))
                .toList();
        if (writes.isEmpty()) {
            requireConnected(link);
        }
        Map<String, String> refusals = link.writeAll(writes, stillDue);
        // The writes may have taken seconds. If they were cut short, the next turn starts on the newer set-points.
        if (!stillDue.getAsBoolean()) {
            roundsToWait = refusals.isEmpty() ? roundsToWait : ROUNDS_TO_RESUME;
            return;
        }
        if (scheduled || roundsToWait == 0) {
            nextRound = start.plus(settings.interval());
        }
        boolean good = true;
        for (PlantSettings.Tag tag : settings.tags) {
            String problem = problemOf(tag, due.get(tag), refusals);
            note(tag, problem);
            good &= problem.isEmpty();
        }
        if (!good) {
            fault("The heartbeat has stopped, since not every tag holds its set-point. See the tags' problems.");
            return;
        }
        // Only rounds that are an interval apart count, or a burst of decisions would cut the wait short.
        if (scheduled && roundsToWait > 0) {
            roundsToWait--;
        }
        if (roundsToWait == 0) {
            beat(link);
        } else if (!heartbeatRefusal.isEmpty()) {
            state.notHolding(heartbeatRefusal);
        } else {
            state.notHolding("The heartbeat stopped for a fault, and resumes after " + ROUNDS_TO_RESUME
                    + " good rounds of writes.");
        }
    }

    private static String problemOf(PlantSettings.Tag tag, @Nullable SetPoint setPoint, Map<String, String> refusals) {
        if (setPoint == null) {
            return "The site gives no set-point for it. Name the tag after one of the site's actuators.";
        }
        if (!CurrentDecision.suits(tag, setPoint)) {
            return "The set-point " + setPoint.getValue() + " " + setPoint.getUnit()
                    + " is not written, since the tag takes " + tag.min() + " to " + tag.max() + " " + tag.unit()
                    + ". Make the tag's unit, min and max fit the site file.";
        }
        return refusals.getOrDefault(tag.address(), "");
    }

    private void beat(PlantLink link) throws IOException {
        int count = beats % HEARTBEAT_PERIOD + 1;
        Instant nextBeat = Instant.now().plus(settings.interval());
        try {
            link.beat(heartbeat, count, nextBeat.plus(settings.interval()));
            beats = count;
            heartbeatRefusal = "";
            state.holdingUntil(nextBeat.plus(PlantLink.PATIENCE));
        } catch (PlantLink.WriteRefusedException e) {
            heartbeatRefusal = heartbeatRefused(Failures.describe(e));
            fault(heartbeatRefusal);
        }
    }

    private static String heartbeatRefused(String cause) {
        return "The heartbeat cannot be written. " + cause;
    }

    private void fault(String problem) {
        roundsToWait = ROUNDS_TO_RESUME;
        if (state.notHolding(problem)) {
            LOG.warn("{}: {}", settings.name(), settings.withoutSecrets(problem));
        }
    }

    private void note(PlantSettings.Tag tag, String problem) {
        if (state.tagProblem(tag, problem) && !problem.isEmpty()) {
            LOG.warn("{}, tag {}: {}", settings.name(), tag.name(), settings.withoutSecrets(problem));
        }
    }
}
