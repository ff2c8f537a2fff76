package io.headgate.app.cli;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.input.BadInputException;
import io.headgate.app.site.Site;
import io.headgate.app.site.layout.ConnectorFit;
import io.headgate.schemas.LinkRole;
import io.headgate.schemas.LinkTag;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Refuses a connector that does not fit its site, before it can leave a plant half controlled. */
final class ConnectorCheck {
    private static final Pattern TAG = Pattern.compile("tag\\.(.+)\\.address");

    private ConnectorCheck() {}

    /** The site's id in a connector's properties. */
    static String siteOf(Map<String, String> properties) {
        return properties.getOrDefault("site", "").strip();
    }

    /** What the connector itself finds wrong with its properties, such as a missing key, is left for it to say. */
    static void requireFit(String file, Map<String, String> properties, Site site) {
        LinkRole role = properties.getOrDefault("connector.class", "").strip().endsWith("Sink")
                ? LinkRole.SINK
                : LinkRole.SOURCE;
        List<String> faults = new TreeSet<>(properties.keySet())
                .stream()
                        .map(TAG::matcher)
                        .filter(Matcher::matches)
                        .map(key -> key.group(1))
                        .filter(name -> properties.containsKey("tag." + name + ".unit"))
                        .map(name -> new LinkTag(
                                name,
                                properties
                                        .getOrDefault("tag." + name + ".unit", "")
                                        .strip(),
                                limit(properties, name, "min"),
                                limit(properties, name, "max"),
                                ""))
                        .flatMap(tag -> ConnectorFit.fault(site, role, tag)
                                .or(() ->
                                        role == LinkRole.SINK ? ConnectorFit.narrowRange(site, tag) : Optional.empty())
                                .stream())
                        .limit(10)
                        .toList();
        if (!faults.isEmpty()) {
            throw new BadInputException(
                    file, "it does not fit the site " + quote(site.settings().id()) + ".", String.join("\n", faults));
        }
    }

    private static @Nullable Double limit(Map<String, String> properties, String tag, String key) {
        try {
            return Double.valueOf(properties.getOrDefault("tag." + tag + "." + key, ""));
        } catch (NumberFormatException e) {
            return null;
        }
    }
}
