package io.headgate.solvers.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class TeamTest {
    @Test
    void everyMemberRunsOnceInEveryRound() {
        int[] counts = new int[3];
        try (Team team = new Team(3)) {
            for (int round = 0; round < 2_000; round++) {
                team.run(member -> counts[member]++);
            }
        }
        assertThat(counts).containsOnly(2_000);
    }

    @Test
    void aHelpersFailureReachesTheCaller() {
        try (Team team = new Team(2)) {
            assertThatThrownBy(() -> team.run(member -> Objects.checkIndex(member, 1)))
                    .hasCauseInstanceOf(IndexOutOfBoundsException.class);
        }
    }
}
