package io.headgate.app.network;

import io.headgate.app.input.Node;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.solvers.network.Network;
import java.util.Map;

/** The operating rules of a network's site file. */
record RuleFile() {
    static RuleFile read(
            Node site,
            SiteSettings settings,
            Network network,
            Map<String, TankAsset> tanks,
            Map<String, LinkAsset> links) {
        return new RuleFile();
    }
}
