package io.headgate.app.stream;

import static io.headgate.app.Rig.START;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class StallsTest {
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    @Test
    void oneHeldRecordIsAStallButAMarkerThatIsNotCommittedIsNone() {
        Stalls stable = Stalls.ofStableOffsets(PATIENCE);
        Stalls commits = Stalls.ofCommits(PATIENCE);
        stable.observe("events-0", 7, 8, START);
        commits.observe("events-0", 7, 8, START);

        assertThat(stable.stuck(START.plusSeconds(60))).isEmpty();
        assertThat(stable.stuck(START.plusSeconds(61))).containsExactly("events-0");
        assertThat(commits.stuck(START.plusSeconds(61))).isEmpty();
    }

    @Test
    void aBusyPartitionAlwaysHasAnOpenTransactionAndIsNotStuck() {
        Stalls stable = Stalls.ofStableOffsets(PATIENCE);
        for (int second = 0; second <= 120; second += 3) {
            stable.observe("busy-0", second, second + 5, START.plusSeconds(second));
            stable.observe("idle-0", 9, 9, START.plusSeconds(second));
            stable.observe("hung-0", 9, second + 10, START.plusSeconds(second));
        }

        assertThat(stable.stuck(START.plusSeconds(120))).containsExactly("hung-0");
    }
}
