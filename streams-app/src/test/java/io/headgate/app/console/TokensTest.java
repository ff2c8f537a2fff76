package io.headgate.app.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.app.input.BadInputException;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TokensTest {
    private static final String FIRST = "0123456789abcdef";
    private static final String SECOND = "fedcba9876543210";

    @Test
    void aTokenThatStandsAloneHasNoNameAndMayOperate() {
        Tokens tokens = Tokens.parse("tokens", "#" + FIRST + "\r\n");

        assertThat(tokens.holderOf("#" + FIRST)).contains(new Tokens.Holder(null, false));
        assertThat(tokens.holderOf("")).isEmpty();
    }

    @Test
    void eachLineNamesAHolderHoweverItIsSpaced() {
        Tokens tokens = Tokens.parse(
                "tokens",
                "# Day shift\r\n" + FIRST + "\tOperate\u00a0 Ana María Ruiz \r\n\r\n  " + SECOND
                        + " read-only Wall #2");

        assertThat(tokens.holderOf(FIRST)).contains(new Tokens.Holder("Ana María Ruiz", false));
        assertThat(tokens.holderOf(SECOND)).contains(new Tokens.Holder("Wall #2", true));
        assertThat(tokens.holderOf(FIRST + "0")).isEmpty();
    }

    @Test
    void aFaultIsPlacedWithoutShowingAToken() {
        Map.of(
                        "",
                        "tokens: the token is too short",
                        "# nobody\n# yet",
                        "tokens: there are only comments",
                        FIRST + "\n" + SECOND,
                        "line 1: the token is not followed",
                        "\n" + FIRST + " readonly Ana",
                        "line 2: the token is not followed",
                        "Ana operate " + FIRST,
                        "line 1: the token is too short",
                        FIRST + " operate Mar\uFFFDa",
                        "line 1: the name is not valid UTF-8",
                        FIRST + " operate " + "a".repeat(200),
                        "line 1: the name is too long",
                        FIRST + " operate Ana\n" + FIRST + " read-only Ben",
                        "line 2: an earlier line")
                .forEach((text, fault) -> assertThatThrownBy(() -> Tokens.parse("tokens", text))
                        .isInstanceOf(BadInputException.class)
                        .hasMessageContaining(fault)
                        .hasMessageNotContainingAny(FIRST, SECOND));
    }
}
