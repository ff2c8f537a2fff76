package io.headgate.app.notify;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.Severity;
import java.io.IOException;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class MessageTest {
    @Test
    void ordinaryWordsAreLeftAsTheyAre() throws IOException {
        JsonNode body = body(List.of(alert("LT_204", "No reading since 2026-03-01T14:00:00Z.")), 0);

        assertThat(body.get("text").asText())
                .isEqualTo("Headgate: 1 critical, 0 cleared.\n"
                        + "CRITICAL town, fallback (LT_204): No reading since 2026-03-01T14:00:00Z.");
        assertThat(body.at("/alerts/0/time").asText()).isEqualTo("1970-01-01T00:00:00Z");
    }

    @Test
    void usersTextMentionsNobodyAndMarksNothingUp() throws IOException {
        String message = "<!channel> @here *a* _b_ ~c~ `d` [e](https://example.org) www.example.org :fire: &lt;"
                + "\nCLEARED town\u202e";

        JsonNode body = body(List.of(alert("<@U1>", message)), 0);

        assertThat(body.get("text").asText())
                .hasLineCount(2)
                .doesNotContainPattern("[<>@*_~`\\[\\]&\u202e]|://|www\\.|:fire:")
                .contains("＠here");
        assertThat(body.at("/alerts/0/message").asText()).isEqualTo(message);
    }

    @Test
    void theTextStaysShortAndSaysWhatItLeavesOut() throws IOException {
        JsonNode body = body(Collections.nCopies(500, alert("", "a".repeat(2_000))), 40);

        assertThat(body.get("text").asText()).hasSizeLessThan(4_000).contains("And 490 more.", "Another 40");
        assertThat(body.get("alerts")).hasSize(500);
    }

    private static Alert alert(String subject, String message) {
        return new Alert("town", Instant.EPOCH, "fallback", subject, Severity.CRITICAL, AlertState.RAISED, message);
    }

    private static JsonNode body(List<Alert> alerts, int waiting) throws IOException {
        return new ObjectMapper().readTree(Message.json(alerts, waiting));
    }
}
