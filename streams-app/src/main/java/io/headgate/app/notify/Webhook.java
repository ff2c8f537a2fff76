package io.headgate.app.notify;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.app.input.BadInputException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.util.Base64;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** Where messages are posted. The URL is a secret, so no message, exception or log line holds any part of it. */
public final class Webhook {
    static final Duration PATIENCE = Duration.ofSeconds(10);

    private static final int HIGHEST_PORT = 65_535;

    private final HttpRequest.Builder request;
    private final Duration patience;
    private final HttpClient client;

    /**
     * @param place the option, variable or file that gave the URL
     * @throws BadInputException if it is not an HTTP or HTTPS URL
     */
    public Webhook(String place, String url) {
        this(place, url, PATIENCE);
    }

    Webhook(String place, String url, Duration patience) {
        this.patience = patience;
        try {
            URI address = new URI(url);
            if (address.getPort() > HIGHEST_PORT) {
                throw unusable(place);
            }
            request = HttpRequest.newBuilder(address).timeout(patience).header("Content-Type", "application/json");
            String user = address.getUserInfo();
            if (user != null) {
                request.header("Authorization", "Basic " + Base64.getEncoder().encodeToString(user.getBytes(UTF_8)));
            }
        } catch (URISyntaxException | IllegalArgumentException e) {
            // The cause is left out because it quotes the URL.
            throw unusable(place);
        }
        client = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    }

    private static BadInputException unusable(String place) {
        return new BadInputException(
                place,
                "the webhook is not an HTTP or HTTPS URL. It is not shown, because it may hold a secret.",
                "Give one URL like https://chat.example.org/hooks/KEY, with any spaces written as %20.");
    }

    Outcome post(String json) {
        CompletableFuture<HttpResponse<Void>> answer = client.sendAsync(
                request.copy().POST(HttpRequest.BodyPublishers.ofString(json)).build(),
                HttpResponse.BodyHandlers.discarding());
        try {
            // The request's own time limit ends with the headers, and a body may never end.
            return outcomeOf(answer.get(patience.toMillis(), TimeUnit.MILLISECONDS));
        } catch (ExecutionException e) {
            return failureOf(e.getCause());
        } catch (TimeoutException e) {
            return failureOf(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return new Outcome.Failed("had not answered when Headgate stopped.");
        } finally {
            answer.cancel(true);
        }
    }

    private static Outcome failureOf(@Nullable Throwable cause) {
        if (cause instanceof TimeoutException || cause instanceof HttpTimeoutException) {
            return new Outcome.Failed("did not answer in time. Check the receiver and any firewall.");
        }
        if (cause instanceof SSLException) {
            return new Outcome.Failed("failed the TLS handshake. Check that Java trusts its certificate.");
        }
        return new Outcome.Failed("cannot be reached. Check its host and port, and that the receiver is running.");
    }

    private static Outcome outcomeOf(HttpResponse<Void> response) {
        int status = response.statusCode();
        if (status / 100 == 2) {
            return new Outcome.Delivered();
        }
        boolean tooLarge = status == 413;
        String remedy;
        if (tooLarge) {
            remedy = "Messages will hold fewer alerts.";
        } else if (status / 100 == 3) {
            remedy = "Redirects are not followed, so give the final URL.";
        } else if (status / 100 == 4 && status != 429) {
            remedy = "Check the URL and its key.";
        } else {
            remedy = "Check the receiver.";
        }
        Duration retryAfter = response.headers()
                .firstValue("Retry-After")
                .filter(seconds -> seconds.matches("\\d{1,9}"))
                .map(seconds -> Duration.ofSeconds(Long.parseLong(seconds)))
                .orElse(Duration.ZERO);
        return new Outcome.Failed("answered with status " + status + ". " + remedy, retryAfter, tooLarge);
    }
}
