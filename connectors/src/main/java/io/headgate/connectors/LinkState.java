package io.headgate.connectors;

import static java.util.Objects.requireNonNullElse;

import io.headgate.schemas.LinkReport;
import io.headgate.schemas.LinkRole;
import io.headgate.schemas.LinkTag;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How a task stands with its plant. The task's thread writes it, and the reporter's thread reads it. */
final class LinkState {
    /** A task that has not been round its loop for this long no longer vouches for its link. */
    private static final Duration LONGEST_SILENCE = Duration.ofSeconds(30);

    private final PlantSettings settings;
    private final Map<String, String> tagProblems = new HashMap<>();
    private @Nullable Instant lastTurn;
    private boolean connected;
    private String linkProblem = "It has not reached the plant's server yet. Check the url and the network.";
    private String heartbeatProblem = "";
    private Instant holdingUntil = Instant.MIN;

    LinkState(PlantSettings settings) {
        this.settings = settings;
    }

    synchronized void connected(String warning) {
        lastTurn = Instant.now();
        connected = true;
        linkProblem = warning;
    }

    synchronized void disconnected(String causeAndRemedy) {
        lastTurn = Instant.now();
        connected = false;
        linkProblem = causeAndRemedy;
        heartbeatProblem = "";
        holdingUntil = Instant.MIN;
        tagProblems.clear();
    }

    /** Sets a tag's problem, or clears it with an empty one. Returns whether that is a change. */
    synchronized boolean tagProblem(PlantSettings.Tag tag, String problem) {
        return !problem.equals(requireNonNullElse(tagProblems.put(tag.name(), problem), ""));
    }

    /** The claim lapses by itself, so that a writer that is held up cannot seem to be in control. */
    synchronized void holdingUntil(Instant end) {
        holdingUntil = end;
        heartbeatProblem = "";
    }

    /** Takes an empty problem when nothing is wrong, as for a site that only advises. Returns whether it is new. */
    synchronized boolean notHolding(String problem) {
        boolean changed = !problem.equals(heartbeatProblem);
        holdingUntil = Instant.MIN;
        heartbeatProblem = problem;
        return changed;
    }

    /** Whether the first attempt to reach the plant has ended, either way. */
    synchronized boolean hasTried() {
        return lastTurn != null;
    }

    synchronized LinkReport report(Instant now) {
        boolean silent =
                connected && lastTurn != null && lastTurn.plus(LONGEST_SILENCE).isBefore(now);
        String problem = silent
                ? "The connector is paused or held up. Check its state in Kafka Connect, and its log."
                : (heartbeatProblem + " " + linkProblem).strip();
        boolean working = connected && !silent;
        return new LinkReport(
                settings.getString("site"),
                settings.name(),
                settings.sink ? LinkRole.SINK : LinkRole.SOURCE,
                now,
                LinkReporter.PERIOD_SECONDS,
                working,
                working && now.isBefore(holdingUntil),
                settings.withoutSecrets(problem),
                settings.tags.stream().map(this::describe).toList());
    }

    private LinkTag describe(PlantSettings.Tag tag) {
        return new LinkTag(
                tag.name(),
                tag.unit(),
                settings.sink ? tag.min() : null,
                settings.sink ? tag.max() : null,
                settings.withoutSecrets(tagProblems.getOrDefault(tag.name(), "")));
    }
}
