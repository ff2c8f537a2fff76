package io.headgate.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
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
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.apache.kafka.common.config.ConfigException;
import org.jspecify.annotations.Nullable;

/** HTTP to a schema registry: its addresses, credentials, TLS and retries. */
final class RegistryConnection {
    private static final String SSL = "schema.registry.ssl.";
    private static final String CONTENT_TYPE = "application/vnd.schemaregistry.v1+json";
    private static final long LONGEST_WAIT_MILLIS = 5_000;

    private final Map<String, String> settings;
    private final List<String> urls;
    private final @Nullable String authorization;
    private final int retries;
    private final long firstWaitMillis;
    private final Duration timeout;
    private final HttpClient http;

    /** The address that answered last. */
    private volatile int preferred;

    record Reply(int status, String body) {}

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
    }

    private static String checked(String given) {
        String url = given.strip().replaceAll("/+$", "");
        // The value stays out of the messages, since it may hold a password.
        if (url.contains("@")) {
            throw new ConfigException("schema.registry.url holds credentials. Move them to basic.auth.user.info.");
        }
        if (!url.matches("https?://[\\w.\\-:\\[\\]]+(/[\\w.\\-/]*)?")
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

    /** Sends a GET, or a POST if there is a body. Returns any reply that a retry would not change. */
    Reply send(String path, @Nullable String body) {
        String trouble = "";
        for (int attempt = 0; attempt <= retries; attempt++) {
            try {
                Thread.sleep(
                        attempt == 0 ? 0 : Math.min(LONGEST_WAIT_MILLIS, firstWaitMillis << Math.min(attempt - 1, 20)));
                for (int i = 0; i < urls.size(); i++) {
                    int index = (preferred + i) % urls.size();
                    Reply reply = exchange(urls.get(index) + path, body);
                    if (reply.status() == 401 || reply.status() == 403) {
                        throw unavailable("it refused the credentials (HTTP " + reply.status()
                                + "). Check basic.auth.user.info or bearer.auth.token.");
                    }
                    if (reply.status() > 0 && reply.status() < 500 && reply.status() != 408 && reply.status() != 429) {
                        preferred = index;
                        return reply;
                    }
                    trouble = reply.status() == 0 ? reply.body() : "HTTP " + reply.status();
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw unavailable("the wait was interrupted.");
            }
        }
        throw unavailable(trouble + ". Check that it is running, and its address and certificate.");
    }

    /** Status 0 stands for no reply at all. */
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

    RegistryUnavailableException unavailable(String cause) {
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
