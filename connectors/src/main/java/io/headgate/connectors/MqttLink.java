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
    private final boolean reads;
    private final MqttWriter writer;
    private final DeviceConfirmation confirmation;
    private MqttReader reader;
    private MqttSession session;
    private boolean hasWritten;

    MqttLink(PlantSettings settings, boolean reads) throws IOException, GeneralSecurityException {
        this.settings = settings;
        this.reads = reads;
        keys = new MqttKeys(settings);
        settings.tags.forEach(tag -> tagsByAddress.put(tag.address(), tag));
        writer = new MqttWriter(settings);
        confirmation = new DeviceConfirmation(keys);
        reader = new MqttReader(settings, reads);
        session = connect(settings, reader, writer);
    }

    private static MqttSession connect(PlantSettings settings, MqttReader reader, MqttWriter writer)
            throws IOException, GeneralSecurityException {
        MqttSession opened = new MqttSession(settings, message -> {
            writer.hear(message);
            reader.hear(message);
        });
        try {
            reader.subscribe(opened);
            return opened;
        } catch (IOException | RuntimeException e) {
            opened.close();
            throw e;
        }
    }

    /** Some brokers hang up on a user who subscribes where it may only write. Such a user can still write. */
    private void listenForEchoes() throws IOException {
        try {
            writer.listen(session);
        } catch (InterruptedIOException e) {
            throw e;
        } catch (IOException e) {
            session.close();
            writer.forgetSubscriptions();
            reader = new MqttReader(settings, reads);
            try {
                session = connect(settings, reader, writer);
            } catch (GeneralSecurityException unreadable) {
                throw new IOException(unreadable);
            }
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
        if (!hasWritten) {
            hasWritten = true;
            listenForEchoes();
        }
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
