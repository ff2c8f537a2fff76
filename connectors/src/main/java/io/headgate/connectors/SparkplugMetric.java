package io.headgate.connectors;

import static java.util.Objects.requireNonNullElse;

import io.headgate.connectors.DeviceConfirmation.Report;
import io.headgate.connectors.PlantLink.WriteRefusedException;
import io.headgate.schemas.Quality;
import java.util.Optional;
import java.util.OptionalLong;
import org.eclipse.tahu.protobuf.SparkplugBProto.DataType;
import org.eclipse.tahu.protobuf.SparkplugBProto.Payload;

/**
 * A metric as its birth declares it. Later messages may give no more than an alias and a value.
 *
 * @param member whether it lies inside a template
 * @param usesLongField whether the birth had the value in the 64-bit field; for UInt32, edge nodes differ in this
 */
record SparkplugMetric(String name, OptionalLong alias, DataType type, boolean member, boolean usesLongField) {
    private static final int GOOD_CODE = 192;
    private static final int STALE_CODE = 500;

    /** The whole numbers that a type can hold. */
    private record Range(double least, double most) {}

    static SparkplugMetric declared(String name, Payload.Metric birth, boolean member) {
        return new SparkplugMetric(
                name,
                birth.hasAlias() && !member ? OptionalLong.of(birth.getAlias()) : OptionalLong.empty(),
                requireNonNullElse(DataType.forNumber(birth.getDatatype()), DataType.Unknown),
                member,
                birth.hasLongValue());
    }

    /** NaN if the message has no number for this metric. Signed types travel in unsigned fields. */
    double valueIn(Payload.Metric metric) {
        if (metric.getIsNull()) {
            return Double.NaN;
        }
        return switch (metric.getValueCase()) {
            case INT_VALUE -> whole(metric.getIntValue());
            case LONG_VALUE -> whole(metric.getLongValue());
            case FLOAT_VALUE -> metric.getFloatValue();
            case DOUBLE_VALUE -> metric.getDoubleValue();
            case BOOLEAN_VALUE -> metric.getBooleanValue() ? 1 : 0;
            default -> Double.NaN;
        };
    }

    private double whole(long bits) {
        return switch (type) {
            case Int8 -> (byte) bits;
            case Int16 -> (short) bits;
            case Int32 -> (int) bits;
            case UInt8 -> (double) (bits & 0xFF);
            case UInt16 -> (double) (bits & 0xFFFF);
            case UInt32 -> (double) (bits & 0xFFFF_FFFFL);
            case UInt64 -> bits < 0 ? (double) bits + 0x1p64 : (double) bits;
            default -> (double) bits;
        };
    }

    Report reportIn(Payload.Metric metric) {
        double value = valueIn(metric);
        long code = qualityCode(metric).orElse(GOOD_CODE);
        Quality quality = code == STALE_CODE ? Quality.UNCERTAIN : QualityCodes.OPC_DA.read(code);
        if (quality != Quality.GOOD) {
            String problem = "The metric " + name + " has the quality " + code + (code == STALE_CODE ? " (stale)" : "")
                    + ". Check the instrument, and the edge node's link to it.";
            return new Report(value, quality, problem);
        }
        if (!Double.isFinite(value)) {
            String problem = isNumeric()
                    ? " has no value. Check the instrument."
                    : " has the type " + type + ". Choose a number or a Boolean.";
            return new Report(value, Quality.BAD, "The metric " + name + problem);
        }
        return new Report(value, Quality.GOOD, "");
    }

    /** Whether a message says anything of the value, and not only of properties such as its unit. */
    static boolean isReading(Payload.Metric metric) {
        return metric.getValueCase() != Payload.Metric.ValueCase.VALUE_NOT_SET
                || metric.getIsNull()
                || qualityCode(metric).isPresent();
    }

    private static OptionalLong qualityCode(Payload.Metric metric) {
        Payload.PropertySet properties = metric.getProperties();
        for (int i = 0; i < Math.min(properties.getKeysCount(), properties.getValuesCount()); i++) {
            if (properties.getKeys(i).equalsIgnoreCase("Quality")) {
                Payload.PropertyValue code = properties.getValues(i);
                return OptionalLong.of(code.hasLongValue() ? code.getLongValue() : code.getIntValue());
            }
        }
        return OptionalLong.empty();
    }

    private Optional<Range> range() {
        return Optional.ofNullable(
                switch (type) {
                    case Int8 -> new Range(Byte.MIN_VALUE, Byte.MAX_VALUE);
                    case Int16 -> new Range(Short.MIN_VALUE, Short.MAX_VALUE);
                    case Int32 -> new Range(Integer.MIN_VALUE, Integer.MAX_VALUE);
                    case Int64 -> new Range(-0x1p63, Math.nextDown(0x1p63));
                    case UInt8 -> new Range(0, 0xFF);
                    case UInt16 -> new Range(0, 0xFFFF);
                    case UInt32 -> new Range(0, 0x1p32 - 1);
                    case UInt64 -> new Range(0, Math.nextDown(0x1p63));
                    default -> null;
                });
    }

    private boolean isNumeric() {
        return type == DataType.Boolean || type == DataType.Float || type == DataType.Double || range().isPresent();
    }

    Optional<String> writeObstacle() {
        if (member) {
            return Optional.of("The metric " + name + " is a member of a template, which cannot be written. Have the "
                    + "edge node publish it as a plain metric.");
        }
        return isNumeric()
                ? Optional.empty()
                : Optional.of("The metric " + name + " has the type " + type + ". Choose a number or a Boolean.");
    }

    /** A heartbeat's count, which starts again at 1 where the type is too small for it. */
    double wrap(int count) {
        return range().map(range -> (count - 1) % range.most + 1).orElse((double) count);
    }

    /** The value in this metric's own type, under its alias if it has one. A Boolean is true above 0. */
    Payload.Metric command(double value) throws WriteRefusedException {
        Payload.Metric.Builder metric = Payload.Metric.newBuilder().setDatatype(type.getNumber());
        alias.ifPresentOrElse(metric::setAlias, () -> metric.setName(name));
        boolean fits = range().map(range -> value >= range.least - 0.5 && value < range.most + 0.5)
                .orElse(type != DataType.Float || Float.isFinite((float) value));
        if (!fits || !Double.isFinite(value)) {
            throw new WriteRefusedException(value + " does not fit the metric " + name + ", which has the type " + type
                    + ". Check the tag's min, max and factor.");
        }
        long whole = Math.round(value);
        return (switch (type) {
                    case Boolean -> metric.setBooleanValue(value > 0);
                    case Float -> metric.setFloatValue((float) value);
                    case Double -> metric.setDoubleValue(value);
                    case Int64, UInt64 -> metric.setLongValue(whole);
                    default -> usesLongField ? metric.setLongValue(whole) : metric.setIntValue((int) whole);
                })
                .build();
    }
}
