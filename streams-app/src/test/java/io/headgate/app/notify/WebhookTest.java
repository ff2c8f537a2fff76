package io.headgate.app.notify;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.headgate.app.input.BadInputException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class WebhookTest {
    @Test
    void itPostsJsonWithTheUrlsUserAndPassword() throws IOException {
        try (Receiver receiver = new Receiver()) {
            Webhook webhook = new Webhook("test", receiver.url().replace("//", "//ann:p%40ss@"));

            assertThat(webhook.post("{}")).isEqualTo(new Outcome.Delivered());

            assertThat(receiver.requests.get(0).getFirst("Content-Type")).isEqualTo("application/json");
            assertThat(receiver.requests.get(0).getFirst("Authorization")).isEqualTo("Basic YW5uOnBAc3M=");
        }
    }

    @Test
    void aRefusalGivesItsStatusAndARedirectIsNotFollowed() throws IOException {
        try (Receiver receiver = new Receiver()) {
            Webhook webhook = new Webhook("test", receiver.url());
            for (int status : List.of(307, 404, 413, 429, 500)) {
                receiver.status = status;

                assertThat(webhook.post("{}")).isInstanceOfSatisfying(Outcome.Failed.class, failed -> {
                    assertThat(failed.problem()).contains("status " + status).doesNotContain(Receiver.SECRET);
                    assertThat(failed.retryAfter()).hasSeconds(7);
                    assertThat(failed.tooLarge()).isEqualTo(status == 413);
                });
            }
            assertThat(receiver.requests).hasSize(5);
        }
    }

    @Test
    void aSilentReceiverIsGivenUpOn() throws IOException {
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            Webhook webhook = new Webhook("test", "http://127.0.0.1:" + silent.getLocalPort(), Duration.ofMillis(200));

            assertThat(webhook.post("{}").toString()).contains("did not answer in time");
        }
    }

    @Test
    void aBadUrlIsRefusedWithoutBeingShown() {
        for (String start :
                List.of("", "ftp://127.0.0.1/", "http:///", "http://127.0.0.1/a b", "http://127.0.0.1:99999/")) {
            assertThatThrownBy(() -> new Webhook("--webhook", start + Receiver.SECRET))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageStartingWith("--webhook: ")
                    .hasMessageNotContaining(Receiver.SECRET)
                    .hasNoCause();
        }
    }
}
