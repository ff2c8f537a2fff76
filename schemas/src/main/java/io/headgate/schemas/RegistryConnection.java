package io.headgate.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** HTTP to a schema registry: its addresses, credentials, TLS and retries. */
final class RegistryConnection {
    private static final String SSL = "schema.registry.ssl.";
    private static final String CONTENT_TYPE = "application/vnd.schemaregistry.v1+json";
    private static final long LONGEST_WAIT_MILLIS = 5_000;
    private static final Duration AWAY = Duration.ofSeconds(30);
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final Logger LOG = LoggerFactory.getLogger(RegistryConnection.class);

    private final Map<String, String> settings;
    private final List<String> urls;
    private final @Nullable String authorization;
    private final int retries;
    private final long firstWaitMillis;
    private final Duration timeout;
    private final HttpClient http;
    private final Optional<RememberedAnswers> remembered;

    /** The address that answered last. */
    private volatile int preferred;

    /** A request that the registry has answered well. */
    private volatile @Nullable Request served;

    /** Until then, an answer that is remembered is used without asking. */
    private volatile Instant awayUntil = Instant.MIN;

    /** A GET, or a POST if there is a body. */
    private record Request(String path, @Nullable String body) {}

    /** Status 0 stands for no reply at all, and the body then says why. */
    record Reply(int status, String body) {
        /** A missing node if the body is not JSON. */
        JsonNode json() {
            try {
                return JSON.readTree(body);
            } catch (JsonProcessingException e) {
                return JSON.missingNode();
            }
        }

        /** Whether asking again might give another reply. */
        boolean mayPass() {
            return status == 0 || status == 408 || status == 429 || status >= 500;
        }
    }

    RegistryConnection(Map<String, String> settings) {
        this.settings = settings;
        urls = Arrays.stream(settings.getOrDefault("schema.registry.url", "").split(",", -1))
                .map(RegistryConnection::checked)
                .toList();
        String user = settings.get("basic.auth.user.info");
        String token = settings.get("bearer.auth.token");
        if (user != null && token != null) {
            throw new ConfigException("Both basic.auth.user.info and bearer.auth.token are set. Keep one.");
        }
        if (token != null && !token.matches("[!-~]+")) {
            throw new ConfigException(
                    "bearer.auth.token is empty or holds spaces or line breaks. Give the token alone.");
        }
        authorization = user != null
                ? "Basic " + Base64.getEncoder().encodeToString(user.getBytes(UTF_8))
                : token != null ? "Bearer " + token : null;
        retries = count("max.retries", 3);
        firstWaitMillis = count("retries.wait.ms", 200);
        timeout = Duration.ofMillis(Math.max(1, count("http.read.timeout.ms", 5_000)));
        HttpClient.Builder client =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(timeout);
        if (settings.containsKey(SSL + "truststore.location") || settings.containsKey(SSL + "keystore.location")) {
            client.sslContext(tls());
        }
        http = client.build();
        remembered =
                Optional.ofNullable(settings.get("cache.folder")).map(Path::of).map(RememberedAnswers::new);
    }

    private static String checked(String given) {
        String url = given.strip().replaceAll("/+$", "");
        // The value stays out of the messages, since it may hold a password.
        if (url.contains("@")) {
            throw new ConfigException("schema.registry.url holds credentials. Move them to basic.auth.user.info.");
        }
        if (!url.matches("https?://[\\w.\\-:\\[\\]]+(/[\\w.:\\-/]*)?")
                || URI.create(url).getHost() == null) {
            throw new ConfigException("schema.registry.url is not a URL. Write it like https://registry.example:8081.");
        }
        return url;
    }

    private int count(String key, int usual) {
        String value = settings.getOrDefault(key, Integer.toString(usual)).strip();
        if (!value.matches("\\d{1,9}")) {
            throw new ConfigException(key, value, "use a whole number of 0 or more.");
        }
        return Integer.parseInt(value);
    }

    static String escaped(String subject) {
        return URLEncoder.encode(subject, UTF_8).replace("+", "%20");
    }

    /** Sends a GET, or a POST if there is a body. While the registry is away, its earlier answer serves if there is one. */
    Reply send(String path, @Nullable String body) {
        Request request = new Request(path, body);
        String key = new TreeSet<>(urls) + path + "\n" + body;
        Optional<Reply> earlier =
                remembered.flatMap(answers -> answers.recall(key)).map(answer -> new Reply(200, answer));
        Reply reply =
                earlier.filter(any -> awayUntil.isAfter(Instant.now())).orElseGet(() -> withRetries(request, retries));
        if (reply.mayPass() && earlier.isPresent()) {
            LOG.warn(
                    "{} Its earlier answers are used meanwhile.",
                    unavailable(reply).getMessage());
            awayUntil = Instant.now().plus(AWAY);
            reply = earlier.get();
        }
        if (reply.status() == 200 && reply.json().isObject()) {
            served = request;
            String answer = reply.body();
            remembered.ifPresent(answers -> answers.remember(key, answer));
        }
        return reply;
    }

    /** Asks the registry itself. False if it has served nothing yet. */
    boolean servesWhatItServedBefore() {
        Request known = served;
        return known != null && withRetries(known, 0).status() == 200;
    }

    private Reply withRetries(Request request, int most) {
        Reply reply = new Reply(0, "it was not asked");
        try {
            for (int attempt = 0; attempt <= most; attempt++) {
                Thread.sleep(
                        attempt == 0 ? 0 : Math.min(LONGEST_WAIT_MILLIS, firstWaitMillis << Math.min(attempt - 1, 20)));
                for (int i = 0; i < urls.size(); i++) {
                    int index = (preferred + i) % urls.size();
                    reply = exchange(urls.get(index) + request.path(), request.body());
                    if (!reply.mayPass()) {
                        preferred = index;
                        return reply;
                    }
                }
            }
            return reply;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return new Reply(0, "the wait was interrupted");
        }
    }

    private Reply exchange(String url, @Nullable String body) throws InterruptedException {
        HttpRequest.Builder request =
                HttpRequest.newBuilder(URI.create(url)).timeout(timeout).header("Accept", CONTENT_TYPE);
        if (authorization != null) {
            request.header("Authorization", authorization);
        }
        if (body != null) {
            request.header("Content-Type", CONTENT_TYPE).POST(HttpRequest.BodyPublishers.ofString(body));
        }
        try {
            HttpResponse<String> response = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
            return new Reply(response.statusCode(), response.body());
        } catch (IOException e) {
            return new Reply(0, e.getClass().getSimpleName() + (e.getMessage() == null ? "" : ": " + e.getMessage()));
        }
    }

    RegistryUnavailableException unavailable(Reply reply) {
        String cause;
        if (reply.status() == 401 || reply.status() == 403) {
            cause = "it refused the credentials (HTTP " + reply.status()
                    + "). Check basic.auth.user.info or bearer.auth.token, and their rights.";
        } else if (reply.mayPass()) {
            cause = (reply.status() == 0 ? reply.body() : "HTTP " + reply.status())
                    + ". Check that it is running, and its address and certificate.";
        } else {
            cause = "it answered HTTP " + reply.status() + " without a schema. Check its address.";
        }
        return new RegistryUnavailableException(
                "Cannot use the schema registry at " + String.join(", ", urls) + ": " + cause);
    }

    private SSLContext tls() {
        try {
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(store("truststore"));
            KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            String password =
                    settings.getOrDefault(SSL + "key.password", settings.getOrDefault(SSL + "keystore.password", ""));
            keys.init(store("keystore"), password.toCharArray());
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
            return context;
        } catch (GeneralSecurityException | IOException e) {
            throw new ConfigException(
                    "Cannot load the registry's TLS stores: " + e + ". Check their location, type and password.");
        }
    }

    private @Nullable KeyStore store(String name) throws GeneralSecurityException, IOException {
        String location = settings.get(SSL + name + ".location");
        if (location == null) {
            return null;
        }
        String type = settings.getOrDefault(SSL + name + ".type", "PKCS12");
        String password = settings.get(SSL + name + ".password");
        boolean certificates = type.equals("PEM") && name.equals("truststore");
        KeyStore store = KeyStore.getInstance(certificates ? "PKCS12" : type);
        try (InputStream file = Files.newInputStream(Path.of(location))) {
            if (certificates) {
                store.load(null, null);
                for (Certificate certificate :
                        CertificateFactory.getInstance("X.509").generateCertificates(file)) {
                    store.setCertificateEntry("trusted-" + store.size(), certificate);
                }
            } else {
                store.load(file, password == null ? null : password.toCharArray());
            }
        }
        return store;
    }
}
