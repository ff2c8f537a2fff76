package io.headgate.connectors;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.hivemq.client.mqtt.MqttClientSslConfig;
import com.hivemq.client.mqtt.MqttClientSslConfigBuilder;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt3.Mqtt3AsyncClient;
import com.hivemq.client.mqtt.mqtt3.Mqtt3Client;
import com.hivemq.client.mqtt.mqtt3.Mqtt3ClientBuilder;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Collectors;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManagerFactory;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** JSON over MQTT 3.1.1, in a clean session. */
final class MqttLink implements PlantLink {
    private static final Logger LOG = LoggerFactory.getLogger(MqttLink.class);
    private static final int MAX_WAITING = 100_000;

    private final Mqtt3AsyncClient client;
    private final BlockingQueue<Sample> samples = new LinkedBlockingQueue<>(MAX_WAITING);

    MqttLink(PlantSettings settings, boolean reads) throws IOException, GeneralSecurityException {
        URI url = URI.create(settings.getString("url"));
        Mqtt3ClientBuilder builder = Mqtt3Client.builder()
                .identifier("headgate" + UUID.randomUUID().toString().substring(24))
                .serverHost(url.getHost())
                .serverPort(url.getPort());
        if (settings.isEncrypted()) {
            builder = builder.sslConfig(tls(settings));
        }
        if (!settings.getString("username").isEmpty()) {
            builder = builder.simpleAuth()
                    .username(settings.getString("username"))
                    .password(settings.getPassword("password").value().getBytes(UTF_8))
                    .applySimpleAuth();
        }
        client = builder.buildAsync();
        try {
            await(client.connectWith().cleanSession(true).keepAlive(10).send());
            if (reads) {
                subscribe(settings);
            }
        } catch (IOException e) {
            close();
            throw e;
        }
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

    private void subscribe(PlantSettings settings) throws IOException {
        Payloads payloads = new Payloads(settings.getString("time.field"), settings.getString("quality.field"));
        for (List<PlantSettings.Tag> tags : settings.tags.stream()
                .collect(Collectors.groupingBy(PlantSettings.Tag::address))
                .values()) {
            await(client.subscribeWith()
                    .topicFilter(tags.get(0).address())
                    .qos(MqttQos.AT_LEAST_ONCE)
                    .callback(message -> payloads.read(
                                    tags, message.getPayloadAsBytes(), message.isRetain(), Instant.now())
                            .forEach(this::keep))
                    .send());
        }
    }

    /** While Kafka is away, the newest readings matter most. */
    private void keep(Sample sample) {
        while (!samples.offer(sample)) {
            LOG.debug("Dropped {}", samples.poll());
        }
    }

    @Override
    public List<Sample> read() throws IOException {
        List<Sample> taken = new ArrayList<>();
        if (samples.drainTo(taken) == 0 && !client.getState().isConnected()) {
            throw new IOException("The connection was lost.");
        }
        return taken;
    }

    /** At most once and not retained, so that no broker keeps it for later. The sink repeats it with each heartbeat. */
    @Override
    public void write(String address, double value, Instant validUntil) throws IOException {
        await(client.publishWith()
                .topic(address)
                .qos(MqttQos.AT_MOST_ONCE)
                .payload(("{\"value\": " + value + ", \"validUntil\": \"" + validUntil + "\"}").getBytes(UTF_8))
                .send());
    }

    private static void await(Future<?> request) throws IOException {
        try {
            request.get(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException | TimeoutException e) {
            throw new IOException(requireNonNullElse(e.getMessage(), "No answer."), e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // A broker that is gone cannot say goodbye.
    public void close() {
        client.disconnect();
    }
}
