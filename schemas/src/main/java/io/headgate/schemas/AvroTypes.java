package io.headgate.schemas;

import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecord;
import org.apache.avro.util.ClassSecurityValidator;

/** Access to generated classes, which Avro refuses to load by name until they are trusted. */
public final class AvroTypes {
    static {
        ClassSecurityValidator.setGlobal(ClassSecurityValidator.composite(
                ClassSecurityValidator.getGlobal(),
                type -> type.getName().startsWith("io.headgate.")
                        && (SpecificRecord.class.isAssignableFrom(type) || type.isEnum())));
    }

    private AvroTypes() {}

    /** Lets Avro load Headgate's generated classes. Call it before using another serde or a builder on them. */
    public static void trust() {
        // Loading this class has done it.
    }

    public static Schema schemaOf(Class<? extends SpecificRecord> type) {
        return SpecificData.getForClass(type).getSchema(type);
    }
}
