package io.headgate.connectors;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.mqtt5.Mqtt5BlockingClient;
import com.hivemq.client.mqtt.mqtt5.Mqtt5Client;
import com.hivemq.client.mqtt.mqtt5.message.disconnect.Mqtt5DisconnectReasonCode;
import com.hivemq.client.mqtt.mqtt5.message.publish.Mqtt5Publish;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/** A real broker on loopback. Devices may do anything, and the user "headgate" what its ACL allows. */
final class Mosquitto implements AutoCloseable {
    final int port;

    private final Path folder;
    private final Process process;
    private final List<Device> devices = new ArrayList<>();

    /** A client that stands for a device. */
    record Device(Mqtt5BlockingClient client) {
        void publish(String topic, String payload) {
            publish(topic, payload.getBytes(UTF_8), false);
        }

        void retain(String topic, String payload) {
            publish(topic, payload.getBytes(UTF_8), true);
        }

        void publish(String topic, byte[] payload, boolean retained) {
            client.publishWith()
                    .topic(topic)
                    .qos(MqttQos.AT_LEAST_ONCE)
                    .retain(retained)
                    .payload(payload)
                    .send();
        }

        void subscribe(String filter, Consumer<Mqtt5Publish> listener) {
            client.toAsync()
                    .subscribeWith()
                    .topicFilter(filter)
                    .qos(MqttQos.AT_LEAST_ONCE)
                    .retainAsPublished(true)
                    .callback(listener)
                    .send()
                    .join();
        }

        List<Mqtt5Publish> hear(String filter) {
            List<Mqtt5Publish> heard = new CopyOnWriteArrayList<>();
            subscribe(filter, heard::add);
            return heard;
        }

        /** The broker publishes the last will. */
        void die() {
            client.disconnectWith()
                    .reasonCode(Mqtt5DisconnectReasonCode.DISCONNECT_WITH_WILL_MESSAGE)
                    .send();
        }
    }

    /** Each rule is like "write out/#". */
    Mosquitto(Path folder, String... rules) throws Exception {
        this.folder = folder;
        need(starts("mosquitto", "-h"), "mosquitto is absent");
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        writeAcl(rules);
        Files.writeString(folder.resolve("mosquitto.conf"), """
                user %s
                listener %d 127.0.0.1
                allow_anonymous true
                acl_file acl
                set_tcp_nodelay true
                log_dest stderr
                log_type all
                """.formatted(System.getProperty("user.name"), port));
        process = new ProcessBuilder("mosquitto", "-c", "mosquitto.conf")
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("mosquitto.log").toFile())
                .start();
        eventually(() -> log().contains(" running"));
    }

    static void need(boolean present, String reason) {
        if (System.getenv("HEADGATE_NO_SKIPS") != null) {
            assertThat(present).as(reason).isTrue();
        }
        assumeTrue(present, reason);
    }

    static boolean starts(String... command) throws InterruptedException {
        try {
            new ProcessBuilder(command)
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .start()
                    .waitFor();
            return true;
        } catch (IOException e) {
            return false;
        }
    }

    static void eventually(Callable<Boolean> condition) throws Exception {
        long start = System.nanoTime();
        while (!condition.call()) {
            assertThat(System.nanoTime() - start).as("nanoseconds waited").isLessThan(30_000_000_000L);
            Thread.sleep(10);
        }
    }

    private void writeAcl(String... rules) throws IOException {
        StringBuilder acl = new StringBuilder("topic readwrite #\nuser device\ntopic readwrite #\nuser headgate\n");
        for (String rule : rules) {
            acl.append("topic ").append(rule).append('\n');
        }
        Files.writeString(folder.resolve("acl"), acl);
    }

    /** Changes the ACL under the clients that are connected. */
    void allow(String... rules) throws Exception {
        writeAcl(rules);
        int reloads = log().split("Reloading config").length;
        new ProcessBuilder("sh", "-c", "kill -HUP " + process.pid()).start().waitFor();
        eventually(() -> log().split("Reloading config").length > reloads);
    }

    String log() throws IOException {
        return Files.readString(folder.resolve("mosquitto.log"));
    }

    /** A device whose last will is a retained "offline" on hill/status. */
    Device device() {
        Mqtt5BlockingClient client = Mqtt5Client.builder()
                .identifier("device" + devices.size())
                .serverHost("127.0.0.1")
                .serverPort(port)
                .buildBlocking();
        client.connectWith()
                .willPublish()
                .topic("hill/status")
                .payload("offline".getBytes(UTF_8))
                .retain(true)
                .applyWillPublish()
                .send();
        devices.add(new Device(client));
        return devices.get(devices.size() - 1);
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
