package io.headgate.connectors;

import java.io.IOException;
import java.util.Optional;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.UaException;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;

/** Words an OPC UA status code, with its remedy. */
final class OpcUaStatus {
    /** The lower half of a status code holds flags, such as that a value is at its limit. */
    private static final long CODE_BITS = 0xFFFF0000L;

    private OpcUaStatus() {}

    static String name(StatusCode status) {
        return StatusCodes.lookup(status.value() & CODE_BITS)
                .map(nameAndMeaning -> nameAndMeaning[0])
                .orElse(String.format("0x%08X", status.value()));
    }

    /** Why one node could not be read or written. */
    static String problem(String address, StatusCode status) {
        String name = name(status);
        return address + " gives " + name + ". "
                + switch (name) {
                    case "Bad_NodeIdUnknown", "Bad_NodeIdInvalid" ->
                        "The server has no such node. Check the spelling and the namespace of its id.";
                    case "Bad_AttributeIdInvalid" ->
                        "The node is not a variable. Give the id of one that holds a value.";
                    case "Bad_NotWritable", "Bad_WriteNotSupported" ->
                        "Make the node writable on the server, or correct the address.";
                    case "Bad_NotReadable" -> "Make the node readable on the server, or correct the address.";
                    case "Bad_UserAccessDenied" -> "Give this connector's user the right to the node.";
                    case "Bad_TypeMismatch" -> "Use a node that holds one number or a Boolean.";
                    case "Bad_OutOfRange" -> "Make the tag's min, max and factor fit the node's range.";
                    case "Bad_NoCommunication",
                            "Bad_CommunicationError",
                            "Bad_NotConnected",
                            "Bad_WaitingForInitialData",
                            "Uncertain_NoCommunicationLastUsableValue" ->
                        "Check the link between the server and the device.";
                    default -> "Check the device, and the node on the server.";
                };
    }

    /** Why the session as a whole failed. */
    static IOException failure(Exception failure) {
        Optional<UaException> known = UaException.extract(failure);
        String name = known.map(one -> name(one.getStatusCode())).orElse("");
        String remedy = switch (name) {
            case "Bad_UserAccessDenied", "Bad_IdentityTokenRejected", "Bad_IdentityTokenInvalid" ->
                "Check the username and the password.";
            case "Bad_SecurityChecksFailed", "Bad_CertificateUntrusted", "Bad_CertificateInvalid" ->
                "Check server.certificate, and that the server trusts this client's certificate.";
            case "Bad_TooManySessions" -> "Close another client, or let the server have more sessions.";
            default -> "Check the url, the network and the server.";
        };
        return new IOException(Failures.describe(known.isPresent() ? known.get() : failure) + " " + remedy, failure);
    }
}
