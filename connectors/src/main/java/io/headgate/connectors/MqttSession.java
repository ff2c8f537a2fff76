package io.headgate.connectors;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.hivemq.client.mqtt.MqttClient;
import com.hivemq.client.mqtt.MqttClientBuilder;
import com.hivemq.client.mqtt.MqttClientSslConfig;
import com.hivemq.client.mqtt.MqttClientSslConfigBuilder;
import com.hivemq.client.mqtt.MqttGlobalPublishFilter;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.exceptions.ConnectionFailedException;
import com.hivemq.client.mqtt.mqtt3.Mqtt3AsyncClient;
import com.hivemq.client.mqtt.mqtt3.Mqtt3ClientBuilder;
import com.hivemq.client.mqtt.mqtt3.exceptions.Mqtt3ConnAckException;
import com.hivemq.client.mqtt.mqtt3.exceptions.Mqtt3SubAckException;
import com.hivemq.client.mqtt.mqtt5.Mqtt5AsyncClient;
import com.hivemq.client.mqtt.mqtt5.Mqtt5ClientBuilder;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5ConnAckException;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5PubAckException;
import com.hivemq.client.mqtt.mqtt5.exceptions.Mqtt5SubAckException;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5PublishResult;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** One clean session with a broker, in MQTT 5 or 3.1.1. One listener hears every message, in the order of arrival. */
final class MqttSession implements AutoCloseable {
    private static final int KEEP_ALIVE_SECONDS = 10;
    /** The shortest life that a message can have: some brokers read 0 as "for ever". */
    private static final int EXPIRY_SECONDS = 1;

    private static final Duration SURVEY = Duration.ofSeconds(2);

    private final Consumer<Message> listener;
    private final MqttClient client;
    private boolean givesReasons;
    private volatile @Nullable Consumer<Message> surveyor;
    private volatile @Nullable RuntimeException listenerFailure;

    record Message(String topic, byte[] payload, boolean retained, Instant received) {}

    MqttSession(PlantSettings settings, Consumer<Message> listener) throws IOException, GeneralSecurityException {
        this.listener = listener;
        client = connect(settings);
    }

    private MqttClient connect(PlantSettings settings) throws IOException, GeneralSecurityException {
        String version = settings.getString("mqtt.version");
        if (version.equals("3.1.1")) {
            return connectVersion3(settings);
        }
        try {
            return connectVersion5(settings);
        } catch (IOException e) {
            // An older broker may refuse version 5, hang up or say nothing. One that cannot be reached has no version.
            if (version.equals("5")
                    || e instanceof InterruptedIOException
                    || e.getCause() instanceof ConnectionFailedException) {
                throw e;
            }
            return connectVersion3(settings);
        }
    }

    private MqttClient connectVersion5(PlantSettings settings) throws IOException, GeneralSecurityException {
        Mqtt5ClientBuilder builder = builder(settings).useMqttVersion5();
        if (!settings.getString("username").isEmpty()) {
            builder = builder.simpleAuth()
                    .username(settings.getString("username"))
                    .password(settings.getPassword("password").value().getBytes(UTF_8))
                    .applySimpleAuth();
        }
        Mqtt5AsyncClient made = builder.buildAsync();
        made.publishes(
                MqttGlobalPublishFilter.ALL,
                message -> hear(message.getTopic().toString(), message.getPayloadAsBytes(), message.isRetain()));
        MqttQos highest = awaitConnection(
                        made,
                        made.connectWith()
                                .cleanStart(true)
                                .keepAlive(KEEP_ALIVE_SECONDS)
                                .send())
                .getRestrictions()
                .getMaximumQos();
        givesReasons = highest != MqttQos.AT_MOST_ONCE;
        return made;
    }

    private MqttClient connectVersion3(PlantSettings settings) throws IOException, GeneralSecurityException {
        Mqtt3ClientBuilder builder = builder(settings).useMqttVersion3();
        if (!settings.getString("username").isEmpty()) {
            builder = builder.simpleAuth()
                    .username(settings.getString("username"))
                    .password(settings.getPassword("password").value().getBytes(UTF_8))
                    .applySimpleAuth();
        }
        Mqtt3AsyncClient made = builder.buildAsync();
        made.publishes(
                MqttGlobalPublishFilter.ALL,
                message -> hear(message.getTopic().toString(), message.getPayloadAsBytes(), message.isRetain()));
        awaitConnection(
                made,
                made.connectWith()
                        .cleanSession(true)
                        .keepAlive(KEEP_ALIVE_SECONDS)
                        .send());
        return made;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // An answer that comes too late must not leave a connection open.
    private static <T> T awaitConnection(MqttClient client, CompletableFuture<T> answer) throws IOException {
        try {
            return await(answer);
        } catch (IOException e) {
            answer.thenRun(() -> disconnect(client));
            if (e.getCause() instanceof Mqtt5ConnAckException || e.getCause() instanceof Mqtt3ConnAckException) {
                throw new IOException(e.getMessage() + " Check username, password, client.id and mqtt.version.", e);
            }
            throw e;
        }
    }

    private static MqttClientBuilder builder(PlantSettings settings) throws IOException, GeneralSecurityException {
        URI url = URI.create(settings.getString("url"));
        String id = settings.getString("client.id");
        MqttClientBuilder builder = MqttClient.builder()
                .identifier(
                        id.isEmpty() ? "headgate" + UUID.randomUUID().toString().substring(24) : id)
                .serverHost(url.getHost())
                .serverPort(url.getPort());
        return settings.isEncrypted() ? builder.sslConfig(tls(settings)) : builder;
    }

    private static MqttClientSslConfig tls(PlantSettings settings) throws IOException, GeneralSecurityException {
        MqttClientSslConfigBuilder tls = MqttClientSslConfig.builder();
        if (!settings.getString("server.certificate").isEmpty()) {
            KeyStore trusted = KeyStore.getInstance("PKCS12");
            trusted.load(null, null);
            for (Certificate certificate : settings.serverCertificates()) {
                trusted.setCertificateEntry("authority-" + trusted.size(), certificate);
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(trusted);
            tls = tls.trustManagerFactory(trust);
        }
        if (!settings.getString("keystore.location").isEmpty()) {
            KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            keys.init(settings.keyStore(), settings.keyPassword());
            tls = tls.keyManagerFactory(keys);
        }
        return tls.build();
    }

    private void hear(String topic, byte[] payload, boolean retained) {
        Message message = new Message(topic, payload, retained, now());
        try {
            listener.accept(message);
            Consumer<Message> second = surveyor;
            if (second != null) {
                second.accept(message);
            }
        } catch (RuntimeException e) {
            // The client would stop delivering in silence, and the last values would be repeated for ever.
            listenerFailure = e;
        }
    }

    /** The present, as finely as a reading's time is kept. */
    static Instant now() {
        return Instant.now().truncatedTo(ChronoUnit.MILLIS);
    }

    /** Returns false if the broker refuses. Some brokers agree, and then deliver nothing that their ACL hides. */
    boolean subscribe(String filter) throws IOException {
        try {
            Future<?> answer = client instanceof Mqtt5AsyncClient version5
                    ? version5.subscribeWith()
                            .topicFilter(filter)
                            .qos(MqttQos.AT_LEAST_ONCE)
                            .send()
                    : ((Mqtt3AsyncClient) client)
                            .subscribeWith()
                            .topicFilter(filter)
                            .qos(MqttQos.AT_LEAST_ONCE)
                            .send();
            await(answer);
            return true;
        } catch (IOException e) {
            if (e.getCause() instanceof Mqtt5SubAckException || e.getCause() instanceof Mqtt3SubAckException) {
                return false;
            }
            throw e;
        }
    }

    /** Shows a second listener what is published under a filter for two seconds. The subscription stays. */
    void survey(String filter, Consumer<Message> second) throws IOException {
        surveyor = second;
        try {
            if (subscribe(filter)) {
                waitUntil(() -> false, SURVEY);
            }
        } finally {
            surveyor = null;
        }
    }

    /** At most once and not retained, so that no broker keeps it for later. */
    void publish(String topic, byte[] payload) throws IOException {
        if (client instanceof Mqtt5AsyncClient version5) {
            Mqtt5PublishResult result =
                    await(version5.publishWith().topic(topic).payload(payload).send());
            if (result.getError().isPresent()) {
                throw failure(result.getError().get());
            }
        } else {
            await(((Mqtt3AsyncClient) client)
                    .publishWith()
                    .topic(topic)
                    .payload(payload)
                    .send());
        }
    }

    /** Whether {@link #publishForVerdict} can be used. */
    boolean givesReasons() {
        return givesReasons;
    }

    /** Publishes a message that the broker must answer and may keep for one second. Returns its reason to refuse. */
    Optional<String> publishForVerdict(String topic, byte[] payload) throws IOException {
        Mqtt5PublishResult result;
        try {
            result = await(((Mqtt5AsyncClient) client)
                    .publishWith()
                    .topic(topic)
                    .qos(MqttQos.AT_LEAST_ONCE)
                    .messageExpiryInterval(EXPIRY_SECONDS)
                    .payload(payload)
                    .send());
        } catch (IOException e) {
            return Optional.of(reasonIn(requireNonNullElse(e.getCause(), e)).orElseThrow(() -> e));
        }
        Throwable error = result.getError().orElse(null);
        return error == null ? Optional.empty() : Optional.of(reasonIn(error).orElseThrow(() -> failure(error)));
    }

    private static Optional<String> reasonIn(Throwable error) {
        return error instanceof Mqtt5PubAckException refusal
                ? Optional.of(refusal.getMqttMessage().getReasonCode().name())
                : Optional.empty();
    }

    /** Returns whether the condition came to hold in time, and throws if the connection is lost first. */
    boolean waitUntil(BooleanSupplier condition, Duration patience) throws IOException {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            requireSound();
            if (System.nanoTime() - start > patience.toNanos()) {
                return false;
            }
            try {
                Thread.sleep(5);
            } catch (InterruptedException e) {
                throw interrupted();
            }
        }
        return true;
    }

    boolean isSound() {
        return listenerFailure == null && client.getState().isConnected();
    }

    void requireSound() throws IOException {
        RuntimeException failure = listenerFailure;
        if (failure != null) {
            throw new IOException("A message could not be handled: " + failure, failure);
        }
        if (!isSound()) {
            throw new IOException(
                    "The connection was lost. Check the broker, and that no other client has the same client.id.");
        }
    }

    private static <T> T await(Future<T> request) throws IOException {
        try {
            return request.get(PlantLink.PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            throw failure(requireNonNullElse(e.getCause(), e));
        } catch (TimeoutException e) {
            throw new IOException("No answer. Check the broker and the way to it.", e);
        } catch (InterruptedException e) {
            throw interrupted();
        }
    }

    private static IOException failure(Throwable cause) {
        return new IOException(requireNonNullElse(cause.getMessage(), cause.toString()), cause);
    }

    private static IOException interrupted() {
        Thread.currentThread().interrupt();
        return new InterruptedIOException();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // A broker that is gone cannot say goodbye.
    private static void disconnect(MqttClient client) {
        if (client instanceof Mqtt5AsyncClient version5) {
            version5.disconnect();
        } else {
            ((Mqtt3AsyncClient) client).disconnect();
        }
    }

    @Override
    public void close() {
        disconnect(client);
    }
}
