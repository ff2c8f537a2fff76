package io.headgate.connectors;

import io.headgate.connectors.PlantLink.Sample;
import io.headgate.schemas.Quality;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Turns JSON messages into samples, and keeps the values of live devices fresh. */
final class MqttReader {
    private final MqttKeys keys;
    private final Payloads payloads;
    private final FreshValues values;
    private final MessageClocks clocks = new MessageClocks();
    private final List<PlantSettings.Tag> tags;
    private final Map<String, List<PlantSettings.Tag>> tagsByTopic = new HashMap<>();
    private final Map<PlantSettings.Tag, MqttDevice> deviceOf = new HashMap<>();
    private final Map<MqttDevice, List<PlantSettings.Tag>> devices = new LinkedHashMap<>();
    private final Map<String, List<MqttDevice>> devicesByTopic = new HashMap<>();
    private final List<MqttDevice> devicesWithWildcards = new ArrayList<>();
    private final Set<MqttDevice> dead = new HashSet<>();
    /** The tags with a value from the device since the link opened, or since the device last died. */
    private final Map<PlantSettings.Tag, Payloads.Reading> latest = new HashMap<>();

    private final Set<PlantSettings.Tag> ofUnknownAge = new HashSet<>();
    private final Set<String> toSubscribe = new LinkedHashSet<>();
    private final Set<String> refusedFilters = new LinkedHashSet<>();
    private final Set<String> heardTopics = new HashSet<>();

    /** A link that only writes reads its read-back topics and its devices' states, and queues them only in a trial. */
    MqttReader(PlantSettings settings, boolean reads) {
        keys = new MqttKeys(settings);
        payloads = new Payloads(settings);
        values = new FreshValues(settings.interval(), reads || keys.isTrial());
        tags = settings.tags.stream()
                .filter(tag -> reads || !keys.readBack(tag).isEmpty())
                .toList();
        Map<List<String>, MqttDevice> bySigns = new HashMap<>();
        for (PlantSettings.Tag tag : settings.tags) {
            String status = keys.statusTopic(tag);
            String alive = keys.aliveFilter(tag);
            if (!status.isEmpty() || !alive.isEmpty()) {
                MqttDevice device = bySigns.computeIfAbsent(
                        List.of(status, alive), signs -> new MqttDevice(settings, status, alive, MqttSession.now()));
                deviceOf.put(tag, device);
                devices.computeIfAbsent(device, key -> new ArrayList<>()).add(tag);
            }
        }
        for (MqttDevice device : devices.keySet()) {
            for (String filter : device.filters()) {
                toSubscribe.add(filter);
                if (filter.contains("+") || filter.contains("#")) {
                    devicesWithWildcards.add(device);
                } else {
                    devicesByTopic
                            .computeIfAbsent(filter, key -> new ArrayList<>())
                            .add(device);
                }
            }
        }
        for (PlantSettings.Tag tag : tags) {
            tagsByTopic.computeIfAbsent(topicOf(tag), key -> new ArrayList<>()).add(tag);
            toSubscribe.add(keys.readAddress(tag));
        }
    }

    /** The messages of a shared subscription come under the plain topic. */
    private String topicOf(PlantSettings.Tag tag) {
        return keys.readAddress(tag).replaceFirst("^\\$share/[^/]+/", "");
    }

    /** Subscribes to all topics at first, and later to those of a device that has returned, for their retained values. */
    void subscribe(MqttSession session) throws IOException {
        for (String filter : takeFilters()) {
            if (!session.subscribe(filter)) {
                noteRefusal(filter);
            }
        }
    }

    private synchronized List<String> takeFilters() {
        List<String> filters = List.copyOf(toSubscribe);
        toSubscribe.clear();
        return filters;
    }

    private synchronized void noteRefusal(String filter) {
        refusedFilters.add(filter);
        tags.stream()
                .filter(tag -> keys.readAddress(tag).equals(filter))
                .forEach(tag -> values.reportBad(tag, refusalOf(filter), MqttSession.now()));
    }

    private static String refusalOf(String filter) {
        return "The broker refuses a subscription to " + filter + ". Let this user read it in the broker's ACL.";
    }

    synchronized void hear(MqttSession.Message message) {
        Stream.concat(devicesByTopic.getOrDefault(message.topic(), List.of()).stream(), devicesWithWildcards.stream())
                .forEach(device -> {
                    follow(device, message.received());
                    device.hear(message);
                    follow(device, message.received());
                });
        List<PlantSettings.Tag> ofTopic = tagsByTopic.get(message.topic());
        if (ofTopic == null) {
            return;
        }
        heardTopics.add(message.topic());
        List<Payloads.Reading> readings = payloads.read(ofTopic, message);
        if (message.retained()) {
            // A later subscription brings a retained value again, which may be older than one heard since.
            readings.stream()
                    .filter(reading -> !latest.containsKey(reading.sample().tag()))
                    .toList()
                    .forEach(reading -> takeRetained(reading, message.received()));
        } else {
            readings.forEach(reading -> takeNew(reading, message.received()));
            readings.stream()
                    .filter(Payloads.Reading::dated)
                    .reduce((older, newer) -> newer)
                    .ifPresent(newest -> clocks.note(
                            "the device on " + message.topic(), newest.sample().time(), message.received()));
        }
    }

    /** A retained message may be of any age. It counts at its own time if it has one, and now if its device is alive. */
    private void takeRetained(Payloads.Reading reading, Instant now) {
        Sample sample = reading.sample();
        MqttDevice device = deviceOf.get(sample.tag());
        if (dead.contains(device)) {
            return;
        }
        latest.put(sample.tag(), reading);
        if (reading.dated() && (device == null || sample.time().isBefore(now))) {
            values.pass(sample);
        }
        if (device != null) {
            values.hold(sample);
        } else if (!reading.dated()) {
            ofUnknownAge.add(sample.tag());
        }
    }

    private void takeNew(Payloads.Reading reading, Instant now) {
        Sample sample = reading.sample();
        Payloads.Reading before = latest.put(sample.tag(), reading);
        MqttDevice device = deviceOf.get(sample.tag());
        if (device == null) {
            ofUnknownAge.remove(sample.tag());
            values.pass(sample);
            return;
        }
        device.reported(now);
        follow(device, now);
        if (before != null
                && before.dated()
                && reading.dated()
                && sample.time().isBefore(before.sample().time())) {
            // Either this message is late or the clock was set back, so neither value can be vouched for.
            String problem = "A value on " + topicOf(sample.tag()) + " is dated before the one that came before it, so "
                    + "neither is kept fresh. If the device's clock jumps, give time.clock=receipt.";
            values.report(new Sample(sample.tag(), now, sample.value(), Quality.UNCERTAIN, problem), now);
        } else {
            values.report(sample, now);
        }
    }

    /** Acts on a death or a return. What a device said before it died counts again only if the broker has retained it. */
    private void follow(MqttDevice device, Instant now) {
        Optional<String> death = device.death(now);
        if (death.isPresent() ? !dead.add(device) : !dead.remove(device)) {
            return;
        }
        for (PlantSettings.Tag tag : devices.getOrDefault(device, List.of())) {
            if (death.isPresent()) {
                latest.remove(tag);
                values.reportBad(tag, death.get(), now);
            } else if (!latest.containsKey(tag) && tagsByTopic.containsKey(topicOf(tag))) {
                toSubscribe.add(keys.readAddress(tag));
                String problem = "The device is back, but has sent no value on " + topicOf(tag) + " since. Have it "
                        + "publish its values when it connects, or as retained.";
                values.hold(new Sample(tag, now, Double.NaN, Quality.BAD, problem));
            }
        }
    }

    /** Without a connection nothing is known of any device, so nothing is repeated. */
    synchronized List<Sample> take(boolean connected) {
        if (connected) {
            Instant now = MqttSession.now();
            devices.keySet().forEach(device -> follow(device, now));
            values.repeat(tag -> deviceOf.containsKey(tag) && deviceOf.get(tag).isAlive(now), now);
        }
        return values.take();
    }

    /** The device's last word on a tag, retained or not. */
    synchronized Optional<DeviceConfirmation.Report> latest(PlantSettings.Tag tag) {
        return Optional.ofNullable(latest.get(tag))
                .map(Payloads.Reading::sample)
                .map(sample -> new DeviceConfirmation.Report(sample.value(), sample.quality(), sample.problem()));
    }

    /** Why a write to a tag could not reach its device, or could not be read back. */
    synchronized Optional<String> obstacle(PlantSettings.Tag tag) {
        return refusedFilters.contains(keys.readBack(tag))
                ? Optional.of(refusalOf(keys.readBack(tag)))
                : Optional.ofNullable(deviceOf.get(tag)).flatMap(device -> device.death(MqttSession.now()));
    }

    synchronized Stream<String> warnings() {
        Instant now = MqttSession.now();
        return Stream.of(
                        refusedFilters.stream().findFirst().map(MqttReader::refusalOf),
                        clocks.warning(),
                        devices.keySet().stream()
                                .flatMap(device -> device.warning(now).stream())
                                .findFirst(),
                        tags.stream().flatMap(tag -> warningOf(tag).stream()).findFirst())
                .flatMap(Optional::stream);
    }

    private Optional<String> warningOf(PlantSettings.Tag tag) {
        Payloads.Reading reading = latest.get(tag);
        if (reading != null && reading.byPosition()) {
            return Optional.of("tag." + tag.name() + ".field picks an item by its place in a list, which may hold "
                    + "another tag next time. Give tag." + tag.name() + ".id instead.");
        }
        if (keys.isTrial() && ofUnknownAge.contains(tag)) {
            return Optional.of("The retained message on " + topicOf(tag) + " has no time, so a source does not count "
                    + "it. Give status.topic or alive.topic, and it counts while the device is alive.");
        }
        return reading == null
                        && !keys.id(tag).isEmpty()
                        && heardTopics.contains(topicOf(tag))
                        && values.standing(tag).isEmpty()
                ? Optional.of("No message on " + topicOf(tag) + " has had an item with the id " + keys.id(tag)
                        + " yet. Check tag." + tag.name() + ".id.")
                : Optional.empty();
    }
}
