package io.headgate.app.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.headgate.app.Kinds;
import io.headgate.app.LiveCluster;
import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.cli.Cli;
import io.headgate.app.embedded.OutsideRegistry;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.kafka.Json;
import io.headgate.app.kafka.Publisher;
import io.headgate.app.kafka.Scan;
import io.headgate.app.kafka.Tail;
import io.headgate.app.stream.Pipeline;
import io.headgate.schemas.CommandAction;
import io.headgate.schemas.Mode;
import io.headgate.schemas.OperatorCommand;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.Topic;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RemoveMembersFromConsumerGroupOptions;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.apache.kafka.metadata.authorizer.StandardAuthorizer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One real broker that has a policy and ACLs, as the clusters of users do. Each test has a prefix of its own. */
@Tag("slow")
@Timeout(180)
class UsersClusterIT {
    private static final String LOGIN =
            "org.apache.kafka.common.security.plain.PlainLoginModule required" + " username=\"%s\" password=\"secret\"";

    @TempDir
    private static Path folder;

    private static Brokers brokers;
    private static OutsideRegistry registry;

    @BeforeAll
    static void start() throws Exception {
        registry = new OutsideRegistry("");
        brokers = new Brokers(folder, 1, "SASL_PLAINTEXT", """
                sasl.enabled.mechanisms=PLAIN
                sasl.mechanism.inter.broker.protocol=PLAIN
                listener.name.sasl_plaintext.plain.sasl.jaas.config=%s user_owner="secret" user_headgate="secret";
                authorizer.class.name=%s
                super.users=User:owner;User:ANONYMOUS
                create.topic.policy.class.name=%s
                """.formatted(
                        LOGIN.formatted("owner"), StandardAuthorizer.class.getName(), HostedPolicy.class.getName()));
        brokers.awaitWhole(clusterOf("owner", "any."));
    }

    @AfterAll
    static void stop() {
        brokers.close();
        registry.close();
    }

    @ParameterizedTest
    @CsvSource({HostedPolicy.CONFLUENT_CLOUD + ",52428800", HostedPolicy.MSK_SERVERLESS + ",1073741824"})
    void aSiteDecidesUnderAHostedServicesPolicy(String prefix, String segmentBytes) throws Exception {
        Cluster cluster = clusterOf("owner", prefix);
        try (Pipeline pipeline = pipelineOn(cluster);
                Admin admin = cluster.admin()) {
            send(
                    cluster,
                    Samples.site("town", Samples.SITE, SiteClock.DATA),
                    Samples.demand("town", Rig.START, 48),
                    Samples.prices("town", Rig.START, 48),
                    Samples.volume("town", Rig.START, 400));

            awaitRecord(pipeline, cluster, Topic.SET_POINTS, setPoint -> setPoint.getOrigin() == Origin.SOLVER);
            ConfigResource changelog = new ConfigResource(ConfigResource.Type.TOPIC, cluster.siteState());
            Config config =
                    admin.describeConfigs(List.of(changelog)).all().get().get(changelog);
            assertThat(config.get("cleanup.policy").value()).isEqualTo("compact");
            assertThat(config.get("segment.bytes").value()).isEqualTo(segmentBytes);
        }
    }

    @Test
    void whatTheTopicsCommandPrintsIsEnoughAndPlainJsonGoesInAndComesOut() throws Exception {
        Cluster cluster = clusterOf("headgate", "made.");
        assertThatThrownBy(() -> pipelineOn(cluster))
                .hasMessageContainingAll("made.sensor-readings", "headgate topics");
        makeAsPrinted(Cli.run("topics", "--json", "--prefix=made.", "-Xtopics.partitions=1", "-Xtopics.json=true")
                .json()
                .get(0));

        try (Pipeline pipeline = pipelineOn(cluster);
                Publisher publisher = new Publisher(cluster)) {
            publisher.send(cluster.toJsonRecord(Samples.site("town", Samples.SITE, SiteClock.DATA)));
            publisher.send(cluster.toJsonRecord(Samples.demand("town", Rig.START, 48)));
            publisher.send(cluster.toJsonRecord(Samples.prices("town", Rig.START, 48)));
            for (String value : List.of("[".repeat(900_000), """
                    {"site": "town", "tag": "tank", "time": "%s", "value": "high", "unit": "m3"}""", """
                    {"site": "town", "tag": "tank", "time": "%s", "value": 400, "unit": "m3"}""")) {
                publisher.send(new ProducerRecord<>(
                        "made.sensor-readings", value.formatted(Rig.START).getBytes(UTF_8)));
            }

            SetPoint decided =
                    awaitRecord(pipeline, cluster, Topic.SET_POINTS, setPoint -> setPoint.getOrigin() == Origin.SOLVER);
            awaitRecord(
                    pipeline,
                    cluster,
                    Topic.DEAD_LETTERS,
                    letter -> letter.getCause().contains("16 levels deep"));
            awaitRecord(
                    pipeline,
                    cluster,
                    Topic.DEAD_LETTERS,
                    letter -> letter.getCause().contains("\"value\" is \"high\""));
            await().untilAsserted(() -> {
                List<String> copies = new ArrayList<>();
                Scan.raw(
                        cluster,
                        "made.set-points-json",
                        Instant.EPOCH,
                        copy -> copies.add(new String(copy.value(), UTF_8)));
                assertThat(copies).contains(Json.text(decided));
            });
            await().atMost(Duration.ofSeconds(30))
                    .until(() -> pipeline.health().waitingFor().isEmpty()
                            && pipeline.health().faults().isEmpty());
        }
    }

    @Test
    void topicsThatWereMadeWithoutAttachmentsStillServeASiteThatNamesNoFile() throws Exception {
        JsonNode needs = Cli.run("topics", "--json", "--prefix=earlier.", "-Xtopics.partitions=1", "-Xtopics.json=true")
                .json()
                .get(0);
        for (String list : List.of("topics", "acls")) {
            needs.withArrayProperty(list)
                    .removeIf(entry -> entry.get("name").asText().equals("earlier.attachments"));
        }
        makeAsPrinted(needs);
        Cluster cluster = clusterOf("headgate", "earlier.");

        try (Pipeline pipeline = pipelineOn(cluster)) {
            send(
                    cluster,
                    Samples.site("town", Samples.SITE, SiteClock.DATA),
                    Samples.demand("town", Rig.START, 48),
                    Samples.prices("town", Rig.START, 48),
                    Samples.volume("town", Rig.START, 400));

            awaitRecord(pipeline, cluster, Topic.SET_POINTS, setPoint -> setPoint.getOrigin() == Origin.SOLVER);
        }
    }

    private static void makeAsPrinted(JsonNode needs) throws Exception {
        List<NewTopic> topics = new ArrayList<>();
        for (JsonNode topic : needs.get("topics")) {
            Map<String, String> settings = new HashMap<>();
            topic.get("required").forEachEntry((key, value) -> settings.put(key, value.asText()));
            topic.get("advised").forEachEntry((key, value) -> settings.put(key, value.asText()));
            topics.add(new NewTopic(
                            topic.get("name").asText(), needs.get("partitions").asInt(), (short) 1)
                    .configs(settings));
        }
        List<AclBinding> acls = new ArrayList<>();
        for (JsonNode acl : needs.get("acls")) {
            ResourcePattern resource = new ResourcePattern(
                    ResourceType.valueOf(acl.get("resource").asText()),
                    acl.get("name").asText(),
                    PatternType.valueOf(acl.get("pattern").asText()));
            for (JsonNode operation : acl.get("operations")) {
                acls.add(new AclBinding(
                        resource,
                        new AccessControlEntry(
                                needs.get("principal").asText(),
                                "*",
                                AclOperation.valueOf(operation.asText()),
                                AclPermissionType.ALLOW)));
            }
        }
        try (Admin owner = clusterOf("owner", "made.").admin();
                Admin headgate = clusterOf("headgate", "made.").admin()) {
            owner.createTopics(topics).all().get();
            owner.createAcls(acls).all().get();
            await().until(() -> headgate.listTopics()
                    .names()
                    .get()
                    .containsAll(topics.stream().map(NewTopic::name).toList()));
        }
    }

    @Test
    void lostOffsetsUndoNoChoiceAndARestartNeedsNoRegistry() throws Exception {
        Cluster cluster = clusterOf("owner", "lost.");
        try (Pipeline pipeline = pipelineOn(cluster)) {
            send(
                    cluster,
                    Samples.site("town", Samples.SITE, SiteClock.WALL),
                    Samples.site("town", Samples.SITE + "mode: automatic\n", SiteClock.WALL));
            awaitRecord(pipeline, cluster, Topic.STATUS, status -> status.getMode() == Mode.AUTOMATIC);
            commandAndAwait(pipeline, cluster, CommandAction.SET_MODE);
        }
        try (Admin admin = cluster.admin()) {
            for (String group : List.of("lost.intake", "lost.processor")) {
                admin.removeMembersFromConsumerGroup(group, new RemoveMembersFromConsumerGroupOptions());
                await().atMost(Duration.ofSeconds(30))
                        .ignoreExceptions()
                        .untilAsserted(() ->
                                admin.deleteConsumerGroups(List.of(group)).all().get());
            }
        }
        Instant restart = Instant.now();

        registry.down = true;
        try (Pipeline pipeline = pipelineOn(clusterOf("owner", "lost."))) {
            // It follows the files that are read again, on their partition.
            send(cluster, Samples.site("next", Samples.SITE, SiteClock.WALL));
            awaitRecord(
                    pipeline, cluster, Topic.STATUS, status -> status.getSite().equals("next"));
            commandAndAwait(pipeline, cluster, CommandAction.RELEASE);
        } finally {
            registry.down = false;
        }

        List<Mode> modes = new ArrayList<>();
        Scan.records(cluster, Topic.STATUS, "town", restart, (arrival, status) -> modes.add(status.getMode()));
        assertThat(modes).containsOnly(Mode.ADVISORY);
        List<String> codes = new ArrayList<>();
        Scan.records(cluster, Topic.ALERTS, "town", restart, (arrival, alert) -> codes.add(alert.getCode()));
        assertThat(codes).doesNotContain("site-changed", "command-applied");
    }

    private static void commandAndAwait(Pipeline pipeline, Cluster cluster, CommandAction action) {
        OperatorCommand command =
                Samples.command("town", action).setMode(Mode.ADVISORY).build();
        send(cluster, command);
        awaitRecord(pipeline, cluster, Topic.ALERTS, alert -> alert.getSubject().equals(command.getCommandId()));
    }

    private static Cluster clusterOf(String user, String prefix) {
        return new Cluster(ClusterSettings.of(
                Map.of(
                        ClusterSettings.BOOTSTRAP,
                        brokers.bootstrap(),
                        ClusterSettings.REGISTRY,
                        registry.url(),
                        ClusterSettings.REGISTRY_CACHE,
                        folder.resolve(prefix + "registry").toString(),
                        ClusterSettings.PREFIX,
                        prefix,
                        ClusterSettings.PARTITIONS,
                        "1",
                        "topics.json",
                        Boolean.toString(user.equals("headgate")),
                        "kafka.security.protocol",
                        "SASL_PLAINTEXT",
                        "kafka.sasl.mechanism",
                        "PLAIN",
                        "kafka.sasl.jaas.config",
                        LOGIN.formatted(user) + ";"),
                Map.of()));
    }

    private static Pipeline pipelineOn(Cluster cluster) {
        return new Pipeline(
                cluster,
                Kinds.ALL,
                new Pipeline.Options(EnumSet.allOf(Pipeline.Role.class), "only", folder.resolve("streams"), 1),
                LiveCluster.DEAF);
    }

    private static void send(Cluster cluster, SpecificRecord... records) {
        try (Publisher publisher = new Publisher(cluster)) {
            Stream.of(records).forEach(publisher::send);
        }
    }

    private static <T extends SpecificRecord> T awaitRecord(
            Pipeline pipeline, Cluster cluster, Topic<T> topic, Predicate<T> wanted) {
        try (Tail tail = new Tail(cluster, List.of(topic), true)) {
            while (true) {
                pipeline.requireAlive();
                Optional<T> found = tail.poll(Duration.ofMillis(100)).stream()
                        .map(topic.type()::cast)
                        .filter(wanted)
                        .findFirst();
                if (found.isPresent()) {
                    return found.get();
                }
            }
        }
    }
}
