package io.headgate.app.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.headgate.app.Http;
import io.headgate.app.Outside;
import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.cli.Cli;
import io.headgate.app.cli.Launched;
import io.headgate.app.embedded.OutsideRegistry;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.kafka.Publisher;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
@Timeout(180)
class SecuredIT {
    @Test
    void itRunsWithSaslTlsAndARegistryPasswordAndShowsNoSecret(@TempDir Path folder) throws Exception {
        Path keys = folder.resolve("keys.p12");
        Outside.output(
                System.getProperty("java.home") + "/bin/keytool",
                "-genkeypair",
                "-keyalg",
                "RSA",
                "-dname",
                "CN=test",
                "-ext",
                "san=ip:127.0.0.1",
                "-keystore",
                keys.toString(),
                "-storepass",
                "store-s3cret");
        String login =
                "org.apache.kafka.common.security.plain.PlainLoginModule required username=\"headgate\" password=\"kafka-s3cret\"";
        String trust = "ssl.truststore.location=" + keys + "\nssl.truststore.password=store-s3cret\n";
        try (OutsideRegistry registry = new OutsideRegistry("headgate:registry-s3cret");
                Brokers brokers = new Brokers(
                        folder,
                        1,
                        "SASL_SSL",
                        trust + trust.replace("trust", "key")
                                + "sasl.enabled.mechanisms=PLAIN\nsasl.mechanism.inter.broker.protocol=PLAIN\nlistener.name.sasl_ssl.plain.sasl.jaas.config="
                                + login + " user_headgate=\"kafka-s3cret\";\n")) {
            Path config = Files.writeString(
                    folder.resolve("plant.properties"),
                    ("bootstrap.servers=" + brokers.bootstrap()
                                            + "\nsecurity.protocol=SASL_SSL\nsasl.mechanism=PLAIN\nsasl.jaas.config="
                                            + login + ";\n" + trust)
                                    .replaceAll("(?m)^", "kafka.")
                            + "topics.partitions=1\nregistry.url=" + registry.url()
                            + "\nregistry.basic.auth.user.info=headgate:registry-s3cret\n");
            Cluster cluster = new Cluster(ClusterSettings.of(ClusterSettings.read(config), Map.of()));
            brokers.awaitWhole(cluster);
            runsWithoutShowingSecrets(folder, config, cluster, login);
        }
    }

    private static void runsWithoutShowingSecrets(Path folder, Path config, Cluster cluster, String login)
            throws IOException {
        Object[] run = {
            "run",
            "--config",
            config,
            "--clock=data",
            "--metrics-port=0",
            "--console-port=0",
            Files.writeString(folder.resolve("town.yaml"), Samples.SITE)
        };
        try (Launched headgate = new Launched(
                        folder, Map.of("HEADGATE_LOG", "debug", "HEADGATE_TOKEN", "the-consoles-s3cret"), run);
                Publisher publisher = new Publisher(cluster)) {
            String site = headgate.awaitErr("Console: (\\S+)") + "api/sites/town";
            Stream.of(
                            Samples.demand("town", Rig.START, 48),
                            Samples.prices("town", Rig.START, 48),
                            Samples.volume("town", Rig.START, 400))
                    .forEach(publisher::send);
            await().atMost(Duration.ofSeconds(90))
                    .until(() -> Http.get(site, "Authorization: Bearer the-consoles-s3cret")
                            .body()
                            .contains("OPTIMAL"));

            Cli wrong = Cli.run(
                    "tail",
                    "alerts",
                    "--config",
                    config,
                    "-X",
                    "kafka.sasl.jaas.config=" + login.replace("kafka-s3cret", "wrong-s3cret") + ";");
            assertThat(wrong.err()).contains("Authentication failed");
            String shown = wrong.err()
                    + headgate.err()
                    + Http.get(site, "Authorization: Bearer the-consoles-s3cret")
                            .body()
                    + Http.get(headgate.awaitErr("metrics: (\\S+/metrics)")).body();
            assertThat(shown.lines().filter(line -> line.contains("s3cret"))).isEmpty();
        }
    }
}
