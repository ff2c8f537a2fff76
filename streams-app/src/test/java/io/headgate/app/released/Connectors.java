package io.headgate.app.released;

import java.util.ServiceLoader;
import java.util.stream.Stream;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.sink.SinkConnector;
import org.apache.kafka.connect.source.SourceConnector;
import org.apache.kafka.connect.storage.Converter;

/** Lists the plugins as Kafka Connect finds them, with their keys. */
final class Connectors {
    static final String FILE = "connectors.txt";

    private Connectors() {}

    static Listing today() {
        Listing listing = new Listing();
        plugins(SourceConnector.class).forEach(source -> describe(source, "a source", source.config(), listing));
        plugins(SinkConnector.class).forEach(sink -> describe(sink, "a sink", sink.config(), listing));
        plugins(Converter.class).forEach(converter -> describe(converter, "a converter", converter.config(), listing));
        return listing;
    }

    private static <T> Stream<T> plugins(Class<T> sort) {
        return ServiceLoader.load(sort).stream()
                .filter(provider -> provider.type().getName().startsWith("io.headgate."))
                .map(ServiceLoader.Provider::get);
    }

    private static void describe(Object plugin, String sort, ConfigDef keys, Listing listing) {
        String name = plugin.getClass().getName();
        listing.add(name, "is " + sort);
        for (ConfigDef.ConfigKey key : keys.configKeys().values()) {
            listing.add(name, key.name + " takes " + key.type);
            if (key.hasDefault()) {
                listing.add(name, key.name + " defaults to \"" + key.defaultValue + "\"");
            } else {
                listing.require(name, key.name);
            }
        }
    }
}
