package io.headgate.connectors;

import static java.util.Objects.requireNonNull;

import io.headgate.schemas.Quality;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.eclipse.milo.opcua.sdk.client.OpcUaClient;
import org.eclipse.milo.opcua.sdk.client.OpcUaClientConfigBuilder;
import org.eclipse.milo.opcua.sdk.client.identity.AnonymousProvider;
import org.eclipse.milo.opcua.sdk.client.identity.UsernameProvider;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.security.SecurityPolicy;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import org.eclipse.milo.opcua.stack.core.types.enumerated.MessageSecurityMode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.util.CertificateUtil;
import org.eclipse.milo.opcua.stack.core.util.EndpointUtil;
import org.jspecify.annotations.Nullable;

/** Polls an OPC UA server. A subscription would say nothing of a steady value, which a site would then take for stale. */
final class OpcUaLink implements PlantLink {
    private static final int NODES_A_READ = 500;

    private static final Map<NodeId, Object> BY_TYPE = Map.of(
            NodeIds.Boolean,
            false,
            NodeIds.Float,
            0f,
            NodeIds.Int16,
            (short) 0,
            NodeIds.UInt16,
            UShort.MIN,
            NodeIds.Int32,
            0,
            NodeIds.UInt32,
            UInteger.MIN,
            NodeIds.Int64,
            0L);

    private final PlantSettings settings;
    private final OpcUaClient client;
    private final Map<String, Instant> changedAt = new HashMap<>();
    /** What each written node held at first, which gives its type. */
    private final Map<String, Object> examples = new HashMap<>();

    private Instant nextRead = Instant.MIN;

    OpcUaLink(PlantSettings settings) throws IOException, GeneralSecurityException {
        this.settings = settings;
        URI url = URI.create(settings.getString("url"));
        boolean encrypted = settings.isEncrypted();
        Consumer<OpcUaClientConfigBuilder> security = encrypted ? certificates(settings) : builder -> {};
        try {
            client = OpcUaClient.create(
                    url.toString(),
                    // A server often names itself by a host that only it knows.
                    endpoints -> endpoints.stream()
                            .filter(endpoint -> (encrypted ? SecurityPolicy.Basic256Sha256 : SecurityPolicy.None)
                                            .getUri()
                                            .equals(endpoint.getSecurityPolicyUri())
                                    && endpoint.getSecurityMode()
                                            == (encrypted
                                                    ? MessageSecurityMode.SignAndEncrypt
                                                    : MessageSecurityMode.None))
                            .findFirst()
                            .map(endpoint -> EndpointUtil.updateUrl(endpoint, url.getHost(), url.getPort())),
                    transport -> {},
                    security.andThen(builder -> builder.setApplicationName(LocalizedText.english("Headgate"))
                            .setRequestTimeout(UInteger.valueOf(PATIENCE.toMillis()))
                            .setIdentityProvider(
                                    settings.getString("username").isEmpty()
                                            ? new AnonymousProvider()
                                            : new UsernameProvider(
                                                    settings.getString("username"),
                                                    settings.getPassword("password")
                                                            .value()))));
        } catch (UaException e) {
            throw new IOException(e.getMessage(), e);
        }
        try {
            client.connect();
        } catch (UaException e) {
            close();
            throw new IOException(e.getMessage(), e);
        }
    }

    private static Consumer<OpcUaClientConfigBuilder> certificates(PlantSettings settings)
            throws IOException, GeneralSecurityException {
        List<Certificate> trusted = settings.serverCertificates();
        KeyStore store = settings.keyStore();
        String alias = store.aliases().nextElement();
        X509Certificate own = (X509Certificate) store.getCertificate(alias);
        KeyPair keys = new KeyPair(own.getPublicKey(), (PrivateKey) store.getKey(alias, settings.keyPassword()));
        return builder -> builder.setKeyPair(keys)
                .setCertificate(own)
                .setCertificateChain(new X509Certificate[] {own})
                .setApplicationUri(CertificateUtil.getSanUri(own).orElse("urn:headgate"))
                .setCertificateValidator((chain, uri, hosts) -> {
                    if (!trusted.contains(chain.get(0))) {
                        throw new UaException(
                                StatusCodes.Bad_CertificateUntrusted,
                                "The server's certificate is not the one in server.certificate.");
                    }
                });
    }

    @Override
    public List<Sample> read() throws IOException {
        List<Sample> samples = new ArrayList<>();
        if (Instant.now().isBefore(nextRead)) {
            return samples;
        }
        nextRead = Instant.now().plus(settings.interval());
        for (int from = 0; from < settings.tags.size(); from += NODES_A_READ) {
            List<PlantSettings.Tag> tags =
                    settings.tags.subList(from, Math.min(settings.tags.size(), from + NODES_A_READ));
            List<DataValue> values =
                    values(tags.stream().map(tag -> NodeId.parse(tag.address())).toList());
            IntStream.range(0, tags.size())
                    .forEach(i -> samples.add(sample(tags.get(i), values.get(i), changedAt, Instant.now())));
        }
        return samples;
    }

    /** A change has the device's time. A value that stands has the time at which the server last vouched for it. */
    static Sample sample(PlantSettings.Tag tag, DataValue read, Map<String, Instant> changedAt, Instant now) {
        Object raw = read.value().value();
        double value = raw instanceof Number number
                ? number.doubleValue()
                : raw instanceof Boolean on ? (on ? 1 : 0) : Double.NaN;
        Instant vouched = timeOf(read.serverTime()).orElse(now);
        Instant changed = timeOf(read.sourceTime()).orElse(vouched);
        boolean stands = changed.equals(changedAt.put(tag.name(), changed));
        Quality quality = Double.isNaN(value) || read.statusCode().isBad()
                ? Quality.BAD
                : read.statusCode().isGood() ? Quality.GOOD : Quality.UNCERTAIN;
        return new Sample(tag, stands && vouched.isAfter(changed) ? vouched : changed, value, quality);
    }

    private static Optional<Instant> timeOf(@Nullable DateTime time) {
        return Optional.ofNullable(time).map(DateTime::getJavaInstant).filter(Instant.EPOCH::isBefore);
    }

    private List<DataValue> values(List<NodeId> nodes) throws IOException {
        try {
            return client.readValues(0, TimestampsToReturn.Both, nodes);
        } catch (UaException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    @Override
    public void write(String address, double value, Instant validUntil) throws IOException {
        List<NodeId> node = List.of(NodeId.parse(address));
        if (!examples.containsKey(address)) {
            examples.put(address, exampleOf(node.get(0)));
        }
        Variant typed = new Variant(like(requireNonNull(examples.get(address)), value, address));
        try {
            // The client holds a request back while it reconnects, so one that is late must end the link.
            StatusCode status = client.writeValuesAsync(node, List.of(DataValue.valueOnly(typed)))
                    .get(PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
                    .get(0);
            if (!status.isGood()) {
                throw new IOException("The server refused a write to " + address + ": " + status);
            }
        } catch (ExecutionException | TimeoutException e) {
            throw new IOException("No answer to a write to " + address + ": " + e, e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
    }

    /** What a node holds, or if it has had no value yet, one of its declared type. */
    private Object exampleOf(NodeId node) throws IOException {
        Object held = values(List.of(node)).get(0).value().value();
        try {
            return held != null
                    ? held
                    : BY_TYPE.getOrDefault(
                            client.getAddressSpace().getVariableNode(node).getDataType(), 0.0);
        } catch (UaException e) {
            throw new IOException("Cannot read the type of " + node.toParseableString() + ": " + e.getMessage(), e);
        }
    }

    /** A value that does not fit the node's type is refused, never wrapped round. */
    static Object like(Object example, double value, String address) throws IOException {
        long whole = Math.round(value);
        try {
            return switch (example.getClass().getSimpleName()) {
                case "Double" -> value;
                case "Float" -> Float.valueOf((float) value);
                case "Boolean" -> value > 0;
                case "Long" -> Long.valueOf(whole);
                case "Integer" -> Integer.valueOf(Math.toIntExact(whole));
                case "Short" -> Short.valueOf(Long.toString(whole));
                case "UInteger" -> UInteger.valueOf(whole);
                case "UShort" -> UShort.valueOf(Math.toIntExact(whole));
                default ->
                    throw new IOException(
                            address + " holds a " + example.getClass().getSimpleName()
                                    + ". Use a node that holds a number of 16 bits or more, or a boolean.");
            };
        } catch (ArithmeticException | NumberFormatException e) {
            throw new IOException(value + " does not fit the type of " + address + ". Check the tag's factor.", e);
        }
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // A server that is gone cannot say goodbye.
    public void close() {
        client.disconnectAsync();
    }
}
