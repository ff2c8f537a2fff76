package io.headgate.solvers.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class OrToolsTest {
    private final List<String> warnings = new ArrayList<>();

    @Test
    void aLibraryThatDoesNotLoadIsReportedWithItsCauseAndItsReplacement() {
        Runnable failing = () -> {
            throw new UnsatisfiedLinkError("no jniortools");
        };

        assertThat(OrTools.loads(failing, warnings::add)).isFalse();
        assertThat(warnings).singleElement().asString().contains("no jniortools", "ojAlgo");
    }

    @Test
    void aLibraryThatLoadsIsNotMentioned() {
        assertThat(OrTools.loads(() -> {}, warnings::add)).isTrue();
        assertThat(warnings).isEmpty();
    }
}
