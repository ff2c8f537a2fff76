package io.headgate.connectors;

import io.headgate.schemas.AvroSerde;
import io.headgate.schemas.AvroTypes;
import io.headgate.schemas.RegistryUnavailableException;
import io.headgate.schemas.SchemaRegistryClient;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.apache.kafka.connect.components.Versioned;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.errors.RetriableException;
import org.apache.kafka.connect.storage.Converter;
import org.jspecify.annotations.Nullable;

/** Writes readings and reads set-points, as Avro in Confluent's wire format. It takes the registry's settings. */
public final class HeadgateConverter implements Converter, Versioned {
    private AvroSerde<SensorReading> readings;
    private AvroSerde<SetPoint> setPoints;

    @SuppressWarnings("NullAway.Init") // Connect calls configure before anything else.
    public HeadgateConverter() {}

    @Override
    public void configure(Map<String, ?> given, boolean isKey) {
        AvroTypes.trust();
        Map<String, String> settings = new HashMap<>();
        given.forEach((key, value) -> settings.put(key, String.valueOf(value)));
        SchemaRegistryClient registry = new SchemaRegistryClient(settings);
        readings = new AvroSerde<>(SensorReading.class, registry);
        setPoints = new AvroSerde<>(SetPoint.class, registry);
    }

    @Override
    public byte[] fromConnectData(String topic, Schema schema, Object value) {
        if (!(value instanceof Struct struct)) {
            throw new DataException("The value is not a struct with the fields of a SensorReading.");
        }
        return retriable(() -> readings.serializer().serialize(topic, Structs.toRecord(struct, SensorReading.class)));
    }

    @Override
    public SchemaAndValue toConnectData(String topic, byte @Nullable [] value) {
        if (value == null) {
            return SchemaAndValue.NULL;
        }
        Struct struct = Structs.of(retriable(() -> setPoints.deserializer().deserialize(topic, value)));
        return new SchemaAndValue(struct.schema(), struct);
    }

    private static <T> T retriable(Supplier<T> work) {
        try {
            return work.get();
        } catch (RegistryUnavailableException e) {
            throw new RetriableException(e);
        }
    }

    @Override
    public String version() {
        return PlantSettings.VERSION;
    }
}
