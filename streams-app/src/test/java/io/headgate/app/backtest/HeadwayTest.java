package io.headgate.app.backtest;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class HeadwayTest {
    private static final Instant START = Instant.parse("2024-01-01T00:00:00Z");

    private final List<String> lines = new ArrayList<>();
    private long seconds;
    private final Headway headway = new Headway(
            "site",
            new Period(START, START.plus(Duration.ofDays(100))),
            ZoneOffset.UTC,
            () -> seconds * 1_000_000_000,
            lines::add);

    private void reach(int day, int second) {
        seconds = second;
        headway.reached(START.plus(Duration.ofDays(day)));
    }

    @Test
    void theTimeLeftFollowsThePaceOfLateAndForgetsASlowStart() {
        reach(1, 4);
        reach(2, 10);
        reach(12, 15);
        reach(22, 20);
        reach(32, 25);
        reach(100, 60);

        assertThat(lines).hasSize(4);
        assertThat(lines.get(0)).isEqualTo("site has reached 2024-01-03: 2%, with about 8 min left");
        assertThat(lines.get(3)).isEqualTo("site has reached 2024-02-02: 32%, with about 34 s left");
    }
}
