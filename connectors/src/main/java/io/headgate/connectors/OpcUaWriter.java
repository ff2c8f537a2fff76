package io.headgate.connectors;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;

/** Writes to the nodes of an OPC UA server, and confirms set-points by reading them back. */
final class OpcUaWriter {
    private static final long POLL_MILLIS = 50;
    private static final int WRITABLE_BIT = 2;

    private final PlantSettings settings;
    private final OpcUaSession session;
    private final Map<String, PlantSettings.Tag> tags = new HashMap<>();
    private final Map<String, OpcUaKeys.Readback> readbacks = new HashMap<>();
    /** What each written node held at first, which gives its type. */
    private final Map<String, Object> examples = new HashMap<>();

    OpcUaWriter(PlantSettings settings, OpcUaSession session) {
        this.settings = settings;
        this.session = session;
        Map<String, String> given = settings.originalsStrings();
        for (PlantSettings.Tag tag : settings.sink ? settings.tags : List.<PlantSettings.Tag>of()) {
            tags.put(tag.address(), tag);
            readbacks.put(tag.address(), OpcUaKeys.readback(given, tag));
        }
    }

    /** Writes all before it reads any back, so that a round waits for the PLC's scan only once. */
    Map<String, String> writeAll(List<PlantLink.Write> writes, BooleanSupplier wanted) throws IOException {
        Map<String, String> refusals = new HashMap<>();
        Map<String, Object> values = new LinkedHashMap<>();
        for (PlantLink.Write write : writes) {
            try {
                values.put(
                        write.address(), OpcUaValues.like(exampleOf(write.address()), write.value(), write.address()));
            } catch (PlantLink.WriteRefusedException e) {
                refusals.put(write.address(), Failures.describe(e));
            }
        }
        Map<String, Object> accepted = new LinkedHashMap<>();
        session.write(values, wanted).forEach((address, status) -> {
            if (!status.isGood()) {
                refusals.put(address, OpcUaStatus.problem(address, status));
            } else if (!readbackOf(address).address().isEmpty()) {
                accepted.put(address, values.get(address));
            }
        });
        refusals.putAll(confirm(accepted, wanted));
        // Whoever mends a node may change its type.
        examples.keySet().removeAll(refusals.keySet());
        return refusals;
    }

    private OpcUaKeys.Readback readbackOf(String address) {
        return readbacks.getOrDefault(address, new OpcUaKeys.Readback(address, 0));
    }

    /** Returns why each write that did not show in time is in doubt. */
    private Map<String, String> confirm(Map<String, Object> written, BooleanSupplier wanted) throws IOException {
        Map<String, String> doubts = new HashMap<>();
        List<String> waiting = List.copyOf(written.keySet());
        // A read at once would still find a value that the PLC's program overwrites on its next scan.
        long pauseMillis = settings.getInt(OpcUaKeys.SCAN);
        Instant end = Instant.now().plusMillis(pauseMillis + settings.getInt(OpcUaKeys.READBACK_TIMEOUT));
        while (!waiting.isEmpty()) {
            pause(pauseMillis);
            if (!wanted.getAsBoolean()) {
                return Map.of();
            }
            boolean last = !Instant.now().isBefore(end);
            List<DataValue> values = session.values(waiting.stream()
                    .map(address -> readbackOf(address).address())
                    .toList());
            doubts.clear();
            for (int i = 0; i < waiting.size(); i++) {
                String address = waiting.get(i);
                doubt(address, requireNonNull(written.get(address)), values.get(i))
                        .ifPresent(why -> doubts.put(address, why));
            }
            waiting = last ? List.of() : List.copyOf(doubts.keySet());
            pauseMillis = POLL_MILLIS;
        }
        return doubts;
    }

    private Optional<String> doubt(String address, Object written, DataValue read) {
        OpcUaKeys.Readback readback = readbackOf(address);
        long status = read.statusCode().value();
        if (readback.address().equals(address)
                && (status == StatusCodes.Bad_NotReadable || status == StatusCodes.Bad_UserAccessDenied)) {
            // A node that may only be written has no read-back, so the server's word has to do.
            return Optional.empty();
        }
        if (!read.statusCode().isGood()) {
            return Optional.of(readbackFailed(readback, read));
        }
        return OpcUaValues.shows(read.value().value(), written, readback.tolerance())
                ? Optional.empty()
                : Optional.of("The server took " + written + ", but " + readback.address() + " reads back "
                        + read.value().value()
                        + ". Check whether the PLC limits or overwrites it, and the tag's readback and tolerance.");
    }

    private static String readbackFailed(OpcUaKeys.Readback readback, DataValue read) {
        return "A write cannot be read back: " + OpcUaStatus.problem(readback.address(), read.statusCode());
    }

    private static void pause(long millis) throws InterruptedIOException {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
    }

    /** A Boolean toggles. The heartbeat is not read back, since a watchdog may clear it. */
    void beat(String address, int count) throws IOException {
        Object example = exampleOf(address);
        Object value = OpcUaValues.like(example, example instanceof Boolean ? count % 2 : count, address);
        StatusCode status =
                requireNonNull(session.write(Map.of(address, value), () -> true).get(address));
        if (!status.isGood()) {
            examples.remove(address);
            throw new PlantLink.WriteRefusedException(OpcUaStatus.problem(address, status));
        }
    }

    Optional<String> obstacle(String address) throws IOException {
        examples.remove(address);
        try {
            Object example = exampleOf(address);
            PlantSettings.Tag tag = tags.get(address);
            OpcUaValues.like(example, tag == null ? 0 : tag.scaled(tag.min()), address);
            OpcUaValues.like(example, tag == null ? 0 : tag.scaled(tag.max()), address);
        } catch (PlantLink.WriteRefusedException e) {
            return Optional.of(Failures.describe(e));
        }
        List<DataValue> access = attributes(address, AttributeId.AccessLevel, AttributeId.UserAccessLevel);
        if (forbidsWriting(access.get(0)) || forbidsWriting(access.get(1))) {
            long status =
                    forbidsWriting(access.get(0)) ? StatusCodes.Bad_NotWritable : StatusCodes.Bad_UserAccessDenied;
            return Optional.of(OpcUaStatus.problem(address, new StatusCode(status)));
        }
        OpcUaKeys.Readback readback = readbackOf(address);
        if (readback.address().isEmpty() || readback.address().equals(address)) {
            return Optional.empty();
        }
        // Its type is asked for, since it may have no value until the first write.
        DataValue type = attributes(readback.address(), AttributeId.DataType).get(0);
        return type.statusCode().isBad() ? Optional.of(readbackFailed(readback, type)) : Optional.empty();
    }

    private static boolean forbidsWriting(DataValue accessLevel) {
        return accessLevel.value().value() instanceof Number bits && (bits.intValue() & WRITABLE_BIT) == 0;
    }

    private Object exampleOf(String address) throws IOException {
        Object example = examples.get(address);
        if (example == null) {
            List<DataValue> node = attributes(address, AttributeId.Value, AttributeId.DataType);
            if (node.get(0).value().value() == null && node.get(1).statusCode().isBad()) {
                throw new PlantLink.WriteRefusedException(
                        OpcUaStatus.problem(address, node.get(1).statusCode()));
            }
            example = OpcUaValues.example(node.get(0), node.get(1));
            examples.put(address, example);
        }
        return example;
    }

    private List<DataValue> attributes(String address, AttributeId... ids) throws IOException {
        return session.read(Stream.of(ids)
                .map(id -> new OpcUaSession.Attribute(address, id))
                .toList());
    }
}
