package io.headgate.connectors;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import org.eclipse.milo.opcua.sdk.client.OpcUaClient;
import org.eclipse.milo.opcua.sdk.client.SessionActivityListener;
import org.eclipse.milo.opcua.sdk.client.UaSession;
import org.eclipse.milo.opcua.stack.core.AttributeId;
import org.eclipse.milo.opcua.stack.core.NamespaceTable;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.ByteString;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.ExpandedNodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.QualifiedName;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.enumerated.BrowseDirection;
import org.eclipse.milo.opcua.stack.core.types.enumerated.BrowseResultMask;
import org.eclipse.milo.opcua.stack.core.types.enumerated.NodeClass;
import org.eclipse.milo.opcua.stack.core.types.enumerated.TimestampsToReturn;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowseDescription;
import org.eclipse.milo.opcua.stack.core.types.structured.BrowseResult;
import org.eclipse.milo.opcua.stack.core.types.structured.ReadValueId;
import org.eclipse.milo.opcua.stack.core.types.structured.ReferenceDescription;

/** A session with an OPC UA server. It resolves addresses, keeps to the server's limits, and bounds every wait. */
final class OpcUaSession implements AutoCloseable {
    private static final int MOST_NODES_A_REQUEST = 500;
    /** A small controller takes seconds over the keys of a secure channel. */
    private static final Duration CONNECT_PATIENCE = Duration.ofSeconds(20);

    private static final StatusCode UNKNOWN = new StatusCode(StatusCodes.Bad_NodeIdUnknown);

    private final OpcUaClient client;
    private final NamespaceTable namespaces;
    private int nodesPerRead = 1;
    private int nodesPerWrite = 1;
    private volatile boolean lost;

    /** One attribute of the node at an address. */
    record Attribute(String address, AttributeId id) {}

    OpcUaSession(PlantSettings settings) throws IOException, GeneralSecurityException {
        client = OpcUaClients.create(settings);
        try {
            await(client.connectAsync(), CONNECT_PATIENCE);
            // The client reconnects by itself, but a restarted server may have other namespaces, types and limits.
            client.addSessionActivityListener(new SessionActivityListener() {
                @Override
                public void onSessionInactive(UaSession session) {
                    lost = true;
                }
            });
            namespaces = await(client.readNamespaceTableAsync(), PlantLink.PATIENCE);
            nodesPerRead = limit(NodeIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerRead);
            nodesPerWrite = limit(NodeIds.Server_ServerCapabilities_OperationLimits_MaxNodesPerWrite);
        } catch (IOException | RuntimeException e) {
            close();
            throw e;
        }
    }

    private int limit(NodeId node) throws IOException {
        Object declared =
                values(List.of(node.toParseableString())).get(0).value().value();
        return declared instanceof Number most && most.longValue() > 0
                ? (int) Math.min(most.longValue(), MOST_NODES_A_REQUEST)
                : MOST_NODES_A_REQUEST;
    }

    void requireAlive() throws IOException {
        if (lost) {
            throw new IOException("The connection was lost. Check the server and the network.");
        }
    }

    /** An address in a namespace that the server lacks gives the null node, which no server has. */
    private NodeId node(String address) {
        return address.startsWith("nsu=")
                ? ExpandedNodeId.parse(address).toNodeId(namespaces).orElse(NodeId.NULL_VALUE)
                : NodeId.parse(address);
    }

    /** A node's address, by its namespace's URI, which outlasts a change of the server's configuration. */
    String addressOf(NodeId node) {
        return node.expanded()
                .absolute(namespaces)
                .map(ExpandedNodeId::toParseableString)
                .orElseGet(node::toParseableString);
    }

    Optional<NodeId> localNode(ExpandedNodeId node) {
        return node.toNodeId(namespaces);
    }

    List<DataValue> values(List<String> addresses) throws IOException {
        return read(addresses.stream()
                .map(address -> new Attribute(address, AttributeId.Value))
                .toList());
    }

    List<DataValue> read(List<Attribute> attributes) throws IOException {
        List<DataValue> values = new ArrayList<>();
        while (values.size() < attributes.size()) {
            List<ReadValueId> batch = attributes.stream()
                    .skip(values.size())
                    .limit(nodesPerRead)
                    .map(one -> new ReadValueId(node(one.address), one.id.uid(), null, QualifiedName.NULL_VALUE))
                    .toList();
            requireAlive();
            try {
                DataValue[] results = await(client.readAsync(0, TimestampsToReturn.Both, batch), PlantLink.PATIENCE)
                        .getResults();
                List<DataValue> answers = oneEach(results == null ? List.of() : List.of(results), batch.size());
                for (int i = 0; i < batch.size(); i++) {
                    values.add(batch.get(i).getNodeId().isNull() ? new DataValue(UNKNOWN) : answers.get(i));
                }
            } catch (IOException e) {
                nodesPerRead = smallerBatch(batch.size(), e);
            }
        }
        return values;
    }

    /** Returns the status of each write that was made. It makes no more once they are not wanted. */
    Map<String, StatusCode> write(Map<String, Object> values, BooleanSupplier wanted) throws IOException {
        Map<String, StatusCode> statuses = new LinkedHashMap<>();
        while (statuses.size() < values.size() && wanted.getAsBoolean()) {
            List<String> batch = values.keySet().stream()
                    .skip(statuses.size())
                    .limit(nodesPerWrite)
                    .toList();
            List<NodeId> nodes = batch.stream().map(this::node).toList();
            List<DataValue> data = batch.stream()
                    .map(address -> DataValue.valueOnly(new Variant(values.get(address))))
                    .toList();
            requireAlive();
            try {
                // The client holds a request back while it reconnects, so one that is late must end the link.
                List<StatusCode> answers =
                        oneEach(await(client.writeValuesAsync(nodes, data), PlantLink.PATIENCE), batch.size());
                for (int i = 0; i < batch.size(); i++) {
                    statuses.put(batch.get(i), answers.get(i));
                }
            } catch (IOException e) {
                nodesPerWrite = smallerBatch(batch.size(), e);
            }
        }
        return statuses;
    }

    private static <T> List<T> oneEach(List<T> answers, int asked) throws IOException {
        if (answers.size() != asked) {
            throw new IOException(
                    "The server gave " + answers.size() + " answers for " + asked + " nodes. Check its log.");
        }
        return answers;
    }

    /** Some servers have a limit that they do not declare. Any other failure is thrown again. */
    private static int smallerBatch(int size, IOException failure) throws IOException {
        long status =
                UaException.extractStatusCode(failure).map(StatusCode::value).orElse(0L);
        if (size > 1 && status == StatusCodes.Bad_TooManyOperations) {
            return size / 2;
        }
        throw failure;
    }

    /** The first objects and variables under a node. It asks for one node at a time, which every server allows. */
    List<ReferenceDescription> children(NodeId parent, int most) throws IOException {
        BrowseResult page = await(
                client.browseAsync(new BrowseDescription(
                        parent,
                        BrowseDirection.Forward,
                        NodeIds.HierarchicalReferences,
                        true,
                        UInteger.valueOf(NodeClass.Object.getValue() | NodeClass.Variable.getValue()),
                        UInteger.valueOf(BrowseResultMask.All.getValue()))),
                PlantLink.PATIENCE);
        List<ReferenceDescription> children = new ArrayList<>();
        while (page.getReferences() != null && page.getReferences().length > 0) {
            children.addAll(List.of(page.getReferences()));
            ByteString more = page.getContinuationPoint();
            if (more == null || more.isNullOrEmpty()) {
                break;
            }
            boolean release = children.size() >= most;
            BrowseResult[] next = await(client.browseNextAsync(release, List.of(more)), PlantLink.PATIENCE)
                    .getResults();
            if (release || next == null || next.length == 0) {
                break;
            }
            page = next[0];
        }
        return children;
    }

    private static <T> T await(Future<T> request, Duration patience) throws IOException {
        try {
            return request.get(patience.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            throw OpcUaStatus.failure(e);
        } catch (TimeoutException e) {
            throw new IOException(
                    "The server gave no answer in " + patience.toSeconds() + " s. Check it and the network.", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // A server that is gone cannot say goodbye.
    public void close() {
        client.disconnectAsync();
    }
}
