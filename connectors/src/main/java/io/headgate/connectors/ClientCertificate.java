package io.headgate.connectors;

import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.time.Period;
import java.util.List;
import org.apache.kafka.common.config.ConfigException;
import org.eclipse.milo.opcua.stack.core.util.SelfSignedCertificateBuilder;

/** Makes the key and the self-signed certificate by which a plant's server knows a connector. */
final class ClientCertificate {
    private static final Period VALIDITY = Period.ofYears(10);
    private static final int KEY_BITS = 2048;

    private ClientCertificate() {}

    /** Writes the key store that the settings name, and returns the file beside it that has only the certificate. */
    static Path make(PlantSettings settings) throws IOException, GeneralSecurityException {
        if (settings.getString("keystore.location").isEmpty() || settings.keyPassword().length == 0) {
            throw new ConfigException(
                    "keystore.location and keystore.password are needed for a certificate. Add them.");
        }
        Path keyStore = Path.of(settings.getString("keystore.location"));
        Path shared = Path.of(keyStore.toString().replaceFirst("\\.(p12|pfx)$", "") + ".der");
        for (Path file : List.of(keyStore, shared)) {
            if (Files.exists(file)) {
                throw new ConfigException(file + " exists, and a server may trust it. Move it away to make a new one.");
            }
        }
        KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
        generator.initialize(KEY_BITS);
        KeyPair keys = generator.generateKeyPair();
        X509Certificate certificate = sign(keys, settings.getString("site"));
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        store.setKeyEntry("headgate", keys.getPrivate(), settings.keyPassword(), new Certificate[] {certificate});
        if (keyStore.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            Files.createFile(
                    keyStore, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        }
        try (OutputStream out = Files.newOutputStream(keyStore)) {
            store.store(out, settings.keyPassword());
        }
        return Files.write(shared, certificate.getEncoded(), StandardOpenOption.CREATE_NEW);
    }

    private static X509Certificate sign(KeyPair keys, String site) throws GeneralSecurityException {
        String name = site.replaceAll("[^\\w.-]", "-");
        try {
            return new SelfSignedCertificateBuilder(keys)
                    .setCommonName("Headgate " + name)
                    .setOrganization("Headgate")
                    .setApplicationUri("urn:headgate:" + name)
                    .addDnsName(hostName())
                    .setValidityPeriod(VALIDITY)
                    .build();
        } catch (Exception e) {
            throw new GeneralSecurityException(e);
        }
    }

    private static String hostName() {
        try {
            return InetAddress.getLocalHost().getHostName();
        } catch (IOException e) {
            return "localhost";
        }
    }
}
