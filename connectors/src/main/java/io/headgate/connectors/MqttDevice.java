package io.headgate.connectors;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.hivemq.client.mqtt.datatypes.MqttTopic;
import com.hivemq.client.mqtt.datatypes.MqttTopicFilter;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Whether a device is alive, by its status topic, by its messages, or by both, which must then agree. Until they have
 * spoken it is neither alive nor dead.
 */
final class MqttDevice {
    private final PlantSettings settings;
    private final String statusTopic;
    private final @Nullable MqttTopicFilter aliveFilter;
    private final Duration longestSilence;
    private final Instant watchedSince;
    private @Nullable String status;
    private @Nullable Instant heardAt;

    /** Either the topic or the filter may be empty. */
    MqttDevice(PlantSettings settings, String statusTopic, String aliveFilter, Instant now) {
        this.settings = settings;
        this.statusTopic = statusTopic;
        this.aliveFilter = aliveFilter.isEmpty() ? null : MqttTopicFilter.of(aliveFilter);
        longestSilence = Duration.ofMillis(settings.getInt("alive.timeout.ms"));
        watchedSince = now;
    }

    List<String> filters() {
        return Stream.of(statusTopic, aliveFilter == null ? "" : aliveFilter.toString())
                .filter(filter -> !filter.isEmpty())
                .toList();
    }

    /** Takes any message. A retained one, a last will and a sink's own set-point are no signs of life. */
    void hear(MqttSession.Message message) {
        boolean isStatus = message.topic().equals(statusTopic);
        // A later subscription brings the retained status again, which may be older than one heard since.
        if (isStatus && (status == null || !message.retained())) {
            status = statusIn(message.payload());
        }
        if (aliveFilter != null
                && !message.retained()
                && (!isStatus || saysOnline())
                && aliveFilter.matches(MqttTopic.of(message.topic()))
                && !MqttWriter.isSetPoint(message.payload())) {
            heardAt = message.received();
        }
    }

    /** Takes a new value of one of the device's tags as a sign of life. */
    void reported(Instant now) {
        heardAt = now;
    }

    private String statusIn(byte[] payload) {
        String field = settings.getString("status.field");
        String text = field.isEmpty()
                ? new String(payload, UTF_8)
                : Payloads.parse(payload).at(field).asText();
        return Payloads.excerpt(text.strip().replace("\"", ""));
    }

    private boolean saysOnline() {
        return settings.getList("status.online").stream().anyMatch(word -> word.equalsIgnoreCase(status));
    }

    boolean isAlive(Instant now) {
        return (statusTopic.isEmpty() || status != null)
                && (aliveFilter == null || heardAt != null)
                && death(now).isEmpty();
    }

    /** Why the device is taken for dead, with the remedy. */
    Optional<String> death(Instant now) {
        if (status != null && !saysOnline()) {
            return Optional.of("The device is offline: " + statusTopic + " says \"" + status + "\". Check its power "
                    + "and its network. If that status means alive, set status.online or status.field.");
        }
        if (aliveFilter != null && now.isAfter((heardAt == null ? watchedSince : heardAt).plus(longestSilence))) {
            return Optional.of("The device is silent: nothing has come on " + aliveFilter + " for "
                    + longestSilence.toMillis() + " ms. Check its power and its network, or raise alive.timeout.ms.");
        }
        return Optional.empty();
    }

    Optional<String> warning(Instant now) {
        return !statusTopic.isEmpty() && status == null && now.isAfter(watchedSince.plusSeconds(2))
                ? Optional.of("No status has come on " + statusTopic + ", so steady values are not kept fresh. Check "
                        + "the topic and the broker's ACL, and have the device publish its status as retained.")
                : Optional.empty();
    }
}
