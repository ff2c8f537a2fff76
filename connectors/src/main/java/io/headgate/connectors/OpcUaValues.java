package io.headgate.connectors;

import java.util.Map;
import org.eclipse.milo.opcua.stack.core.NodeIds;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.NodeId;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UInteger;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.UShort;
import org.jspecify.annotations.Nullable;

/** Numbers in the types that OPC UA nodes have. A type is given by an example of its values. */
final class OpcUaValues {
    private static final Map<NodeId, Object> EXAMPLES = Map.of(
            NodeIds.Boolean,
            false,
            NodeIds.Float,
            0f,
            NodeIds.Int16,
            (short) 0,
            NodeIds.UInt16,
            UShort.MIN,
            NodeIds.Int32,
            0,
            NodeIds.UInt32,
            UInteger.MIN,
            NodeIds.Int64,
            0L,
            NodeIds.String,
            "");

    /** A PLC often keeps a 32-bit number behind a node of 64 bits. */
    private static final double FLOAT_PRECISION = 1e-6;

    private OpcUaValues() {}

    /** What a node holds, or if it has had no value yet, one of its declared type. */
    static Object example(DataValue held, DataValue declaredType) {
        Object value = held.value().value();
        if (value != null) {
            return value;
        }
        return declaredType.value().value() instanceof NodeId type ? EXAMPLES.getOrDefault(type, 0.0) : 0.0;
    }

    /** NaN for anything that is not one number or a Boolean. */
    static double number(@Nullable Object value) {
        if (value instanceof Boolean on) {
            return on ? 1 : 0;
        }
        return value instanceof Number number ? number.doubleValue() : Double.NaN;
    }

    /** A value that does not fit the node's type is refused, never wrapped round. */
    static Object like(Object example, double value, String address) throws PlantLink.WriteRefusedException {
        long whole = Math.round(value);
        String type = example.getClass().getSimpleName();
        try {
            return switch (type) {
                case "Double" -> value;
                case "Float" -> Float.valueOf((float) value);
                case "Boolean" -> value > 0;
                case "Long" -> Long.valueOf(whole);
                case "Integer" -> Integer.valueOf(Math.toIntExact(whole));
                case "Short" -> Short.valueOf(Long.toString(whole));
                case "UInteger" -> UInteger.valueOf(whole);
                case "UShort" -> UShort.valueOf(Math.toIntExact(whole));
                default ->
                    throw new PlantLink.WriteRefusedException(address + " holds a " + type
                            + ". Use a node that holds a number of 16 bits or more, or a Boolean.");
            };
        } catch (ArithmeticException | NumberFormatException e) {
            throw new PlantLink.WriteRefusedException(
                    value + " does not fit the type of " + address + ". Check the tag's factor.");
        }
    }

    /** Whether a value that was read back is the one written, as nearly as its own type can hold it. */
    static boolean shows(@Nullable Object read, Object written, double tolerance) {
        double wanted = number(written);
        if (read instanceof Boolean on) {
            return on == (wanted > 0);
        }
        double gap = Math.abs(number(read) - wanted);
        if (read instanceof Double || read instanceof Float) {
            return gap <= tolerance + FLOAT_PRECISION * Math.abs(wanted);
        }
        return gap <= tolerance || gap < 1;
    }
}
