package io.headgate.connectors;

import io.headgate.schemas.Quality;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.enumerated.NodeClass;
import org.eclipse.milo.opcua.stack.core.types.structured.ReferenceDescription;

/** Polls an OPC UA server. A subscription would say nothing of a steady value, which a site would then take for stale. */
final class OpcUaLink implements PlantLink {
    /** Browsing looks into at most this many nodes for each line that is asked for. */
    private static final int NODES_A_LINE = 10;

    private final PlantSettings settings;
    private final OpcUaSession session;
    private final OpcUaWriter writer;
    private final OpcUaClock clock;
    private Instant nextRead = Instant.MIN;

    private record Branch(NodeId node, String path) {}

    OpcUaLink(PlantSettings settings) throws IOException, GeneralSecurityException {
        this.settings = settings;
        session = new OpcUaSession(settings);
        writer = new OpcUaWriter(settings, session);
        clock = new OpcUaClock(settings.getString(OpcUaKeys.CLOCK), settings.interval());
    }

    @Override
    public List<Sample> read() throws IOException {
        session.requireAlive();
        if (Instant.now().isBefore(nextRead)) {
            return List.of();
        }
        nextRead = Instant.now().plus(settings.interval());
        List<DataValue> values = session.values(
                settings.tags.stream().map(PlantSettings.Tag::address).toList());
        Instant now = Instant.now();
        List<Sample> samples = new ArrayList<>();
        for (int i = 0; i < values.size(); i++) {
            PlantSettings.Tag tag = settings.tags.get(i);
            samples.add(sample(tag, values.get(i), clock.timeOf(tag.name(), values.get(i), now)));
        }
        return samples;
    }

    static Sample sample(PlantSettings.Tag tag, DataValue read, Instant time) {
        double value = OpcUaValues.number(read.value().value());
        StatusCode status = read.statusCode();
        if (!status.isGood()) {
            Quality quality = status.isBad() || !Double.isFinite(value) ? Quality.BAD : Quality.UNCERTAIN;
            return new Sample(tag, time, value, quality, OpcUaStatus.problem(tag.address(), status));
        }
        if (!Double.isFinite(value)) {
            String problem = tag.address() + " holds no number. Use a node that holds one number or a Boolean.";
            return new Sample(tag, time, value, Quality.BAD, problem);
        }
        return new Sample(tag, time, value, Quality.GOOD);
    }

    @Override
    public void write(String address, double value, Instant validUntil) throws IOException {
        String refusal = writeAll(List.of(new Write(address, value, validUntil)), () -> true)
                .get(address);
        if (refusal != null) {
            throw new WriteRefusedException(refusal);
        }
    }

    @Override
    public Map<String, String> writeAll(List<Write> writes, BooleanSupplier wanted) throws IOException {
        return writer.writeAll(writes, wanted);
    }

    @Override
    public void beat(String address, int count, Instant validUntil) throws IOException {
        writer.beat(address, count);
    }

    @Override
    public Optional<String> writeObstacle(String address) throws IOException {
        return writer.obstacle(address);
    }

    /** The variables under the Objects folder, the shallowest first, without the server's own diagnostics. */
    @Override
    public List<String> browse(int most) throws IOException {
        List<String> lines = new ArrayList<>();
        Set<NodeId> found = new HashSet<>(Set.of(NodeIds.ObjectsFolder, NodeIds.Server));
        Queue<Branch> branches = new ArrayDeque<>(List.of(new Branch(NodeIds.ObjectsFolder, "")));
        for (long opened = 0;
                !branches.isEmpty() && lines.size() < most && opened < (long) NODES_A_LINE * most;
                opened++) {
            Branch branch = branches.remove();
            for (ReferenceDescription child : session.children(branch.node, most)) {
                NodeId node = session.localNode(child.getNodeId()).orElse(null);
                if (node != null && !child.getReferenceTypeId().equals(NodeIds.HasProperty) && found.add(node)) {
                    String path = branch.path + "/" + child.getBrowseName().name();
                    branches.add(new Branch(node, path));
                    if (child.getNodeClass() == NodeClass.Variable && lines.size() < most) {
                        lines.add(session.addressOf(node) + "  " + path);
                    }
                }
            }
        }
        return lines;
    }

    /** A sink's set-points carry no time, so the plant's clocks do not matter to it. */
    @Override
    public Optional<String> warning() {
        return settings.sink ? Optional.empty() : clock.warning();
    }

    @Override
    public void close() {
        session.close();
    }
}
