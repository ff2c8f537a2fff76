package io.headgate.app.stream;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.input.Attachments;
import io.headgate.app.site.SiteKinds;
import io.headgate.schemas.SolveRequest;
import io.headgate.schemas.SolveResult;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@Timeout(30)
class SolveQueueTest {
    private static final TopicPartition PARTITION = new TopicPartition("solve-requests", 0);
    private static final Instant NOW = Instant.EPOCH;
    private static final Instant DEADLINE = NOW.plusSeconds(60);

    private final CountDownLatch sending = new CountDownLatch(1);
    private final CountDownLatch acknowledged = new CountDownLatch(1);
    private final BlockingQueue<String> outcomes = new LinkedBlockingQueue<>();
    private final FaultySolver solver = new FaultySolver();
    private final SolveQueue queue = new SolveQueue(new SiteKinds(solver), 1, deadline -> Attachments.NONE, this::send);

    static Stream<Named<Consumer<SolveQueue>>> waysToGiveUp() {
        return Stream.of(
                Named.of("a newer request", queue -> queue.add(request(2), PARTITION, 1)),
                Named.of("the deadline", queue -> queue.advance(DEADLINE.plusSeconds(1))),
                Named.of("a rebalance", queue -> queue.drop(List.of(PARTITION))));
    }

    @ParameterizedTest
    @MethodSource("waysToGiveUp")
    void aResultOnItsWayIsNotCutOff(Consumer<SolveQueue> giveUp) throws InterruptedException {
        solver.release.countDown();
        start();
        sending.await();
        giveUp.accept(queue);
        acknowledged.countDown();
        assertThat(outcomes.take()).isEqualTo("sent 1");
    }

    @ParameterizedTest
    @MethodSource("waysToGiveUp")
    void aSolveThatWasGivenUpSendsNothing(Consumer<SolveQueue> giveUp) throws InterruptedException {
        acknowledged.countDown();
        start();
        giveUp.accept(queue);
        solver.release.countDown();
        // The site's next solve starts only when the thread of the first has ended.
        queue.add(request(3), PARTITION, 2);
        while (queue.hasWaiting()) {
            queue.advance(NOW);
            Thread.sleep(5);
        }
        assertThat(outcomes.take()).isEqualTo("sent 3");
    }

    @Test
    void closingWaitsForAResultOnItsWay() throws InterruptedException {
        solver.release.countDown();
        start();
        sending.await();
        CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS).execute(acknowledged::countDown);
        queue.close();
        assertThat(outcomes).containsExactly("sent 1");
    }

    @Test
    void closingDoesNotWaitForASolveThatHangs() {
        start();
        queue.close();
        assertThat(queue.firstOpen(PARTITION)).isEmpty();
        solver.release.countDown();
    }

    private void start() {
        queue.add(request(1), PARTITION, 0);
        queue.advance(NOW);
        assertThat(queue.firstOpen(PARTITION)).hasValue(0);
    }

    /** Like a producer, it waits for the broker and throws if it is interrupted. */
    private void send(SolveResult result) {
        sending.countDown();
        try {
            acknowledged.await();
            outcomes.add((Thread.interrupted() ? "interrupted " : "sent ") + result.getDecisionId());
        } catch (InterruptedException e) {
            outcomes.add("interrupted " + result.getDecisionId());
        }
    }

    /** Its solve waits to be released, and then fails for want of inputs. That is a result like any other. */
    private static SolveRequest request(long decisionId) {
        byte[] content = "{\"site\": {\"id\": \"hangs\", \"kind\": \"network\"}}".getBytes(UTF_8);
        return new SolveRequest("hangs", decisionId, DEADLINE, 0, 1, ByteBuffer.wrap(content));
    }
}
