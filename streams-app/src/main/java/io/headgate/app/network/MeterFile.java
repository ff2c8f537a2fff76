package io.headgate.app.network;

import io.headgate.app.input.Node;
import io.headgate.app.site.layout.SensorReader;
import io.headgate.app.site.layout.SiteSettings;
import java.util.Map;

/** The electricity meters of a network's site file. */
record MeterFile() {
    static MeterFile read(Node site, SiteSettings settings, Map<String, LinkAsset> links, SensorReader sensors) {
        return new MeterFile();
    }
}
