package io.headgate.connectors;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** JSON over MQTT. Only {@link #write} publishes. */
final class MqttLink implements PlantLink {
    private final PlantSettings settings;
    private final MqttKeys keys;
    private final Map<String, PlantSettings.Tag> tagsByAddress = new HashMap<>();
    private final MqttReader reader;
    private final MqttWriter writer;
    private final DeviceConfirmation confirmation;
    private final MqttSession session;

    MqttLink(PlantSettings settings, boolean reads) throws IOException, GeneralSecurityException {
        this.settings = settings;
        keys = new MqttKeys(settings);
        settings.tags.forEach(tag -> tagsByAddress.put(tag.address(), tag));
        reader = new MqttReader(settings, reads);
        writer = new MqttWriter(settings);
        confirmation = new DeviceConfirmation(keys);
        session = reads ? connect() : connectToWrite();
        try {
            reader.subscribe(session);
        } catch (IOException | RuntimeException e) {
            session.close();
            throw e;
        }
    }

    private MqttSession connect() throws IOException, GeneralSecurityException {
        return new MqttSession(settings, message -> {
            writer.hear(message);
            reader.hear(message);
        });
    }

    /** Some brokers hang up on a user who subscribes where it may only write. Such a user can still write. */
    private MqttSession connectToWrite() throws IOException, GeneralSecurityException {
        MqttSession first = connect();
        try {
            writer.listen(first);
            return first;
        } catch (IOException | RuntimeException e) {
            first.close();
            if (e instanceof InterruptedIOException) {
                throw e;
            }
            return connect();
        }
    }

    @Override
    public List<Sample> read() throws IOException {
        if (session.isSound()) {
            reader.subscribe(session);
        }
        List<Sample> taken = reader.take(session.isSound());
        if (taken.isEmpty()) {
            session.requireSound();
        }
        return taken;
    }

    @Override
    public void write(String address, double value, Instant validUntil) throws IOException {
        session.requireSound();
        reader.subscribe(session);
        Optional<String> obstacle = writeObstacle(address);
        if (obstacle.isPresent()) {
            throw new WriteRefusedException(address + " was not written. " + obstacle.get());
        }
        writer.write(session, address, value, validUntil);
        PlantSettings.Tag tag = tagsByAddress.get(address);
        if (tag != null && hasReadBack(address)) {
            double tolerance = keys.tolerance(tag);
            confirmation.await(
                    session,
                    address,
                    value,
                    shown -> Math.abs(shown - value) <= tolerance || shown == Math.round(value),
                    keys.readBack(tag),
                    () -> reader.latest(tag));
        }
    }

    private boolean hasReadBack(String address) {
        PlantSettings.Tag tag = tagsByAddress.get(address);
        return tag != null && !keys.readBack(tag).isEmpty();
    }

    /** MQTT has no way to ask whether a topic may be written, so a denial by the ACL shows only at a write. */
    @Override
    public Optional<String> writeObstacle(String address) {
        if (address.startsWith("$SYS/") || address.startsWith("$share/")) {
            return Optional.of("The broker keeps this topic for itself. Give the topic that the device subscribes to.");
        }
        return Optional.ofNullable(tagsByAddress.get(address)).flatMap(reader::obstacle);
    }

    /** Lists what is retained or published within two seconds, with a line for each item of a list. */
    @Override
    public List<String> browse(int most) throws IOException {
        Payloads payloads = new Payloads(settings);
        ConcurrentSkipListMap<String, String> found = new ConcurrentSkipListMap<>();
        session.survey("#", message -> {
            Map<String, String> lines = new HashMap<>();
            payloads.itemsById(Payloads.parse(message.payload()))
                    .forEach((id, items) -> lines.put(
                            message.topic() + "  id=" + id,
                            Payloads.excerpt(items.get(items.size() - 1).toString())));
            found.putAll(lines.isEmpty() ? Map.of(message.topic(), Payloads.excerpt(message.payload())) : lines);
            while (found.size() > Math.max(0, most)) {
                found.pollLastEntry();
            }
        });
        return found.entrySet().stream()
                .limit(Math.max(0, most))
                .map(one -> Payloads.printable(one.getKey()) + "  " + one.getValue())
                .toList();
    }

    @Override
    public Optional<String> warning() {
        List<String> unconfirmed = writer.unconfirmed().stream()
                .filter(address -> !hasReadBack(address))
                .toList();
        Stream<String> ofWrites = unconfirmed.stream()
                .limit(1)
                .map(first -> "Writes to " + first
                        + (unconfirmed.size() > 1 ? " and " + (unconfirmed.size() - 1) + " more" : "")
                        + " cannot be confirmed: the sink does not hear its own messages, and the broker may be "
                        + "dropping them. Let this user publish and subscribe there, or use a broker with MQTT 5.");
        return Optional.of(Stream.concat(ofWrites, reader.warnings()).collect(Collectors.joining(" ")))
                .filter(text -> !text.isEmpty());
    }

    @Override
    public void close() {
        session.close();
    }
}
