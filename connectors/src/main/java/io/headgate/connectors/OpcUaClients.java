package io.headgate.connectors;

import java.io.IOException;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyStore;
import java.security.Security;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.eclipse.milo.opcua.sdk.client.OpcUaClient;
import org.eclipse.milo.opcua.sdk.client.OpcUaClientConfigBuilder;
import org.eclipse.milo.opcua.sdk.client.identity.AnonymousProvider;
import org.eclipse.milo.opcua.sdk.client.identity.UsernameProvider;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.security.SecurityPolicy;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.structured.EndpointDescription;
import org.eclipse.milo.opcua.stack.core.util.CertificateUtil;
import org.eclipse.milo.opcua.stack.core.util.EndpointUtil;

/** Makes an OPC UA client with the endpoint, the certificates and the user that the settings ask for. */
final class OpcUaClients {
    private OpcUaClients() {}

    static OpcUaClient create(PlantSettings settings) throws IOException, GeneralSecurityException {
        URI url = URI.create(settings.getString("url"));
        Consumer<OpcUaClientConfigBuilder> security = settings.isEncrypted() ? certificates(settings) : builder -> {};
        String user = settings.getString("username");
        List<EndpointDescription> offered = new ArrayList<>();
        try {
            return OpcUaClient.create(
                    url.toString(),
                    endpoints -> {
                        offered.addAll(endpoints);
                        Optional<EndpointDescription> chosen = choose(endpoints, settings);
                        chosen.ifPresent(OpcUaClients::provideAlgorithms);
                        // A server often names itself by a host that only it knows.
                        return chosen.map(endpoint -> EndpointUtil.updateUrl(endpoint, url.getHost(), url.getPort()));
                    },
                    transport -> {},
                    security.andThen(builder -> builder.setApplicationName(LocalizedText.english("Headgate"))
                            .setRequestTimeout(UInteger.valueOf(PlantLink.PATIENCE.toMillis()))
                            .setIdentityProvider(
                                    user.isEmpty()
                                            ? new AnonymousProvider()
                                            : new UsernameProvider(
                                                    user,
                                                    settings.getPassword("password")
                                                            .value()))));
        } catch (UaException e) {
            if (!offered.isEmpty() && choose(offered, settings).isEmpty()) {
                throw new IOException(
                        "The server does not offer the security that is set. It offers "
                                + offered.stream()
                                        .map(OpcUaClients::describe)
                                        .distinct()
                                        .collect(Collectors.joining(", "))
                                + ". Change security and " + OpcUaKeys.POLICY + ", or the server's endpoints.",
                        e);
            }
            throw OpcUaStatus.failure(e);
        }
    }

    private static Optional<EndpointDescription> choose(List<EndpointDescription> endpoints, PlantSettings settings) {
        return OpcUaKeys.policies(settings).stream()
                .flatMap(policy ->
                        endpoints.stream().filter(endpoint -> policy.getUri().equals(endpoint.getSecurityPolicyUri())))
                .filter(endpoint -> endpoint.getSecurityMode() == OpcUaKeys.mode(settings))
                .findFirst();
    }

    /** The JDK lacks this policy's signature under the name that Milo asks for. The provider comes after the JDK's own. */
    private static void provideAlgorithms(EndpointDescription endpoint) {
        if (SecurityPolicy.Aes256_Sha256_RsaPss.getUri().equals(endpoint.getSecurityPolicyUri())
                && Security.getProvider(BouncyCastleProvider.PROVIDER_NAME) == null) {
            Security.addProvider(new BouncyCastleProvider());
        }
    }

    private static String describe(EndpointDescription endpoint) {
        String policy = String.valueOf(endpoint.getSecurityPolicyUri()).replaceFirst(".*#", "");
        return switch (endpoint.getSecurityMode()) {
            case SignAndEncrypt -> "encrypt with " + policy;
            case Sign -> "sign with " + policy;
            default -> "none";
        };
    }

    private static Consumer<OpcUaClientConfigBuilder> certificates(PlantSettings settings)
            throws IOException, GeneralSecurityException {
        List<Certificate> trusted = settings.serverCertificates();
        KeyStore.PrivateKeyEntry entry = ownKey(settings);
        X509Certificate own = (X509Certificate) entry.getCertificate();
        return builder -> builder.setKeyPair(new KeyPair(own.getPublicKey(), entry.getPrivateKey()))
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

    private static KeyStore.PrivateKeyEntry ownKey(PlantSettings settings) throws IOException {
        String cause = "It holds no private key.";
        try {
            KeyStore store = settings.keyStore();
            for (String alias : Collections.list(store.aliases())) {
                if (store.entryInstanceOf(alias, KeyStore.PrivateKeyEntry.class)) {
                    return (KeyStore.PrivateKeyEntry)
                            store.getEntry(alias, new KeyStore.PasswordProtection(settings.keyPassword()));
                }
            }
        } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
            cause = Failures.describe(e);
        }
        throw new IOException("The file in keystore.location cannot be used: " + cause
                + " Check it and keystore.password, or make one with \"headgate connect FILE --make-certificate\".");
    }
}
