package io.headgate.app.stream;

import static io.headgate.app.Rig.START;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BacklogTest {
    private final Backlog backlog = new Backlog(START);

    @Test
    void ticksWaitForTheQueueToShowItselfButAFreshRecordDoesNot() {
        assertThat(backlog.lasts(second(4))).isTrue();
        assertThat(backlog.includes(second(4), second(4))).isFalse();
        assertThat(backlog.lasts(second(5))).isFalse();
    }

    @Test
    void itEndsSoonAfterTheLastOldRecord() {
        assertThat(backlog.includes(START, second(100))).isTrue();
        assertThat(backlog.lasts(second(101))).isTrue();
        assertThat(backlog.lasts(second(102))).isFalse();
    }

    @Test
    void anEndlessBacklogCannotSilenceTheSites() {
        List<Boolean> held = IntStream.range(100, 200)
                .mapToObj(now -> backlog.includes(START, second(now)))
                .toList();

        assertThat(held.subList(0, 60)).containsOnly(true);
        assertThat(held.subList(60, 100)).containsOnly(false);
    }

    private static Instant second(int second) {
        return START.plusSeconds(second);
    }
}
