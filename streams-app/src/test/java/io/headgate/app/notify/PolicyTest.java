package io.headgate.app.notify;

import static io.headgate.schemas.AlertState.CLEARED;
import static io.headgate.schemas.AlertState.NOTICE;
import static io.headgate.schemas.AlertState.RAISED;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.Severity;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The outbox and the dispatcher together, under a fake clock, with a list for the topic. */
class PolicyTest {
    private static final ObjectMapper JSON = new ObjectMapper();

    private final List<Alert> topic = new ArrayList<>();
    private final List<String> received = new ArrayList<>();
    private final List<Long> triedAtSeconds = new ArrayList<>();
    private Function<JsonNode, Outcome> answer = body -> new Outcome.Delivered();
    private Instant now = Instant.EPOCH;
    private int position;
    private Outbox outbox = new Outbox();
    private Dispatcher dispatcher = new Dispatcher(outbox, this::receive, () -> now);

    @Test
    void aFallbackThatIsRaisedForEachDecisionIsSentOnceAndThenDaily() {
        for (int hour = 0; hour < 24; hour++) {
            publish("town", RAISED);
            pass(3_600);
        }
        assertThat(received).containsExactly("RAISED town");

        publish("town", RAISED);
        pass(5);

        assertThat(received).containsExactly("RAISED town", "RAISED town");
    }

    @Test
    void aFlappingLinkIsRaisedOnceAndClearedWhenItStaysUp() {
        for (int flap = 0; flap < 100; flap++) {
            publish("town", RAISED);
            pass(20);
            publish("town", CLEARED);
            pass(40);
        }
        assertThat(received).containsExactly("RAISED town");

        pass(300);
        publish("town", RAISED);
        pass(60);

        assertThat(received).containsExactly("RAISED town", "CLEARED town", "RAISED town");
    }

    @Test
    void aThousandSitesShareTwoMessages() {
        List<String> expected = raiseMany(1_000);

        pass(600);

        assertThat(received).isEqualTo(expected);
        assertThat(triedAtSeconds).containsExactly(2L, 32L);
    }

    @Test
    void warningsAreNotSentAndACriticalNoticeIsSentHourly() {
        for (AlertState state : AlertState.values()) {
            topic.add(new Alert("town", now, "bad-reading", "tank", Severity.WARNING, state, ""));
        }
        for (int minute = 0; minute < 90; minute++) {
            publish("town", NOTICE);
            pass(60);
        }

        assertThat(received).containsExactly("NOTICE town", "NOTICE town");
    }

    @Test
    void retriesBackOffToFiveMinutesAndKeepTheOrder() {
        answer = body -> new Outcome.Failed("is away.");
        publish("town", RAISED);
        publish("town", CLEARED);
        pass(1_000);
        publish("town", RAISED);
        assertThat(dispatcher.isFailing()).isTrue();

        answer = body -> new Outcome.Delivered();
        pass(300);

        assertThat(triedAtSeconds).containsExactly(2L, 4L, 8L, 16L, 32L, 64L, 128L, 256L, 512L, 812L, 1_112L);
        assertThat(received).containsExactly("RAISED town", "CLEARED town", "RAISED town");
        assertThat(dispatcher.isFailing()).isFalse();
    }

    @Test
    void theWaitThatAReceiverAsksForIsKeptUpToAQuarterOfAnHour() {
        answer = body -> new Outcome.Failed("is busy.", Duration.ofDays(1), false);
        publish("town", RAISED);

        pass(1_000);

        assertThat(triedAtSeconds).containsExactly(2L, 902L);
    }

    @Test
    void aMessageThatIsTooLargeIsSplit() {
        answer = body -> body.get("alerts").size() > 30
                ? new Outcome.Failed("wants less.", Duration.ZERO, true)
                : new Outcome.Delivered();
        List<String> expected = raiseMany(100);

        pass(300);

        assertThat(received).isEqualTo(expected);
    }

    @Test
    void whatDoesNotFitWaitsOnTheTopic() {
        answer = body -> new Outcome.Failed("is away.");
        List<String> expected = raiseMany(Outbox.MOST_WAITING + 700);
        pass(3);
        assertThat(outbox.waitingCount()).isEqualTo(Outbox.MOST_WAITING);

        answer = body -> new Outcome.Delivered();
        pass(600);

        assertThat(received).isEqualTo(expected);
    }

    @Test
    void aRestartLosesNoClearingAndRepeatsNoRaising() {
        publish("town", RAISED);
        publish("town", CLEARED);
        publish("hill", RAISED);
        pass(10);
        publish("vale", RAISED);
        pass(1);

        restart();
        pass(600);

        assertThat(received).containsExactly("RAISED town", "RAISED hill", "RAISED vale", "CLEARED town");
    }

    @Test
    void aPartitionThatComesBackIsNotJudgedByOldKnowledge() {
        publish("town", RAISED);
        pass(60);
        outbox.release(0);
        publish("town", CLEARED);
        position = topic.size();

        publish("town", RAISED);
        pass(60);

        assertThat(received).containsExactly("RAISED town", "RAISED town");
    }

    @Test
    void afterAnyRestartsAndOutagesTheReceiverEndsWithTheTruth() {
        Random random = new Random(1);
        for (int round = 0; round < 40; round++) {
            Map<String, String> truth = new HashMap<>();
            for (int step = 0; step < 60; step++) {
                String site = round + "-" + random.nextInt(4);
                AlertState state = random.nextBoolean() ? RAISED : CLEARED;
                publish(site, state);
                truth.put(site, state + " " + site);
                boolean away = random.nextInt(20) == 0;
                answer = body -> away ? new Outcome.Failed("is away.") : new Outcome.Delivered();
                pass(1 + random.nextInt(200));
                if (random.nextInt(5) == 0) {
                    restart();
                }
            }
            answer = body -> new Outcome.Delivered();
            pass(900);

            Map<String, String> told = new HashMap<>();
            received.forEach(alert -> told.put(alert.substring(alert.indexOf(' ') + 1), alert));
            assertThat(told).containsAllEntriesOf(truth);
        }
    }

    private List<String> raiseMany(int sites) {
        IntStream.range(0, sites).forEach(site -> publish("site-" + site, RAISED));
        return IntStream.range(0, sites).mapToObj(site -> "RAISED site-" + site).toList();
    }

    private void publish(String site, AlertState state) {
        topic.add(new Alert(site, now, "fallback", "", Severity.CRITICAL, state, "There is no reading."));
    }

    private void pass(int seconds) {
        for (int second = 0; second < seconds; second++) {
            for (; position < topic.size() && outbox.hasRoom(); position++) {
                outbox.take(0, position, topic.get(position), now);
            }
            dispatcher.sendIfDue();
            now = now.plusSeconds(1);
        }
    }

    private void restart() {
        Outbox.Progress progress = outbox.progress().getOrDefault(0, new Outbox.Progress(0, 0));
        outbox = new Outbox();
        outbox.resume(0, progress);
        position = (int) progress.resumeAt();
        dispatcher = new Dispatcher(outbox, this::receive, () -> now);
    }

    private Outcome receive(String json) {
        try {
            JsonNode body = JSON.readTree(json);
            triedAtSeconds.add(now.getEpochSecond());
            Outcome outcome = answer.apply(body);
            if (outcome instanceof Outcome.Delivered) {
                received.addAll(Receiver.alertsOf(body));
            }
            return outcome;
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }
}
