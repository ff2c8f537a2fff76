package io.headgate.connectors;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.headgate.connectors.PlantLink.WriteRefusedException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Publishes set-points, and finds out whether the broker took them. It first listens for its own message, which needs
 * no more than delivery at most once. Only where it hears none does it ask for MQTT 5's verdict, since a broker may
 * hold such a message for a second.
 */
final class MqttWriter {
    private static final Pattern SET_POINT = Pattern.compile("\\{\"value\": \\S+, \"validUntil\": \"\\S+\"}");
    private static final int LONGEST_SET_POINT_BYTES = 100;
    private static final Duration SHORT_WAIT = Duration.ofSeconds(1);
    private static final Duration GLANCE = Duration.ofMillis(100);

    private final String confirmation;
    private final Map<String, Topic> topics = new LinkedHashMap<>();
    private boolean missedAnEcho;

    /** What is known of one topic. The listener's thread sets the volatile fields. */
    private static final class Topic {
        /** The next write is listened for although nothing has been heard here yet. */
        boolean untried;

        boolean unconfirmed;
        /** Something has been heard here, so this user may read it. */
        volatile boolean readable;

        volatile boolean refused;
        volatile boolean echoed;
        volatile byte[] sent = {};
    }

    MqttWriter(PlantSettings settings) {
        confirmation = settings.getString("write.confirm");
        settings.tags.forEach(tag -> topics.put(tag.address(), new Topic()));
        if (!settings.getString("heartbeat.address").isEmpty()) {
            topics.put(settings.getString("heartbeat.address"), new Topic());
        }
    }

    static boolean isSetPoint(byte[] payload) {
        return payload.length <= LONGEST_SET_POINT_BYTES
                && SET_POINT.matcher(new String(payload, UTF_8)).matches();
    }

    /** Subscribes to the topics that it will write. */
    void listen(MqttSession session) throws IOException {
        if (!confirmation.equals("none")) {
            for (Map.Entry<String, Topic> one : topics.entrySet()) {
                one.getValue().untried = session.subscribe(one.getKey());
            }
        }
    }

    /** What was heard in a session that has ended says nothing of the next. */
    void forgetSubscriptions() {
        topics.replaceAll((address, topic) -> new Topic());
    }

    void hear(MqttSession.Message message) {
        Topic topic = topics.get(message.topic());
        if (topic != null) {
            topic.readable = true;
            if (!message.retained() && Arrays.equals(topic.sent, message.payload())) {
                topic.refused = false;
                topic.echoed = true;
            }
        }
    }

    void write(MqttSession session, String address, double value, Instant validUntil) throws IOException {
        byte[] payload = ("{\"value\": " + value + ", \"validUntil\": \"" + validUntil + "\"}").getBytes(UTF_8);
        Topic topic = topics.get(address);
        if (topic == null || confirmation.equals("none")) {
            session.publish(address, payload);
            return;
        }
        boolean insists = confirmation.equals("echo");
        boolean canAsk = !insists && session.givesReasons();
        boolean listens = insists || ((topic.readable || topic.untried) && !(canAsk && topic.refused));
        topic.untried = false;
        topic.unconfirmed = false;
        topic.sent = payload;
        topic.echoed = false;
        if (listens || !canAsk) {
            session.publish(address, payload);
        }
        if (listens) {
            if (session.waitUntil(() -> topic.echoed, patience(topic, !canAsk && (insists || topic.readable)))) {
                return;
            }
            missedAnEcho = true;
        }
        if (canAsk) {
            Optional<String> reason = session.publishForVerdict(address, payload);
            topic.refused = reason.isPresent();
            if (reason.isPresent()) {
                throw new WriteRefusedException("The broker refused a write to " + address + ": " + reason.get()
                        + ". Let this user publish to it in the broker's ACL.");
            }
            // An ACL that has been narrowed to writing would otherwise cost a wait each time.
            topic.readable = topic.echoed;
        } else if (listens && (insists || topic.readable)) {
            topic.refused = true;
            throw new WriteRefusedException("The broker did not pass on a write to " + address
                    + ". Let this user publish and subscribe to it in the broker's ACL.");
        } else {
            topic.unconfirmed = true;
        }
    }

    /** The full wait is spent only where silence would be a new refusal, so that many topics cannot hold up a round. */
    private Duration patience(Topic topic, boolean silenceRefuses) {
        if (silenceRefuses && !topic.refused) {
            return PlantLink.PATIENCE;
        }
        return missedAnEcho && !topic.readable && !silenceRefuses ? GLANCE : SHORT_WAIT;
    }

    /** The topics whose latest write the broker may have dropped. */
    List<String> unconfirmed() {
        return topics.entrySet().stream()
                .filter(one -> one.getValue().unconfirmed && !one.getValue().echoed)
                .map(Map.Entry::getKey)
                .toList();
    }
}
