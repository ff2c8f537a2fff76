package io.headgate.app.cli;

import io.headgate.app.kafka.Cluster;
import io.headgate.app.site.Site;
import io.headgate.schemas.Alert;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.Severity;
import java.io.PrintWriter;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.avro.specific.SpecificRecord;

/** Prints a line for each decision and each alert, in the site's local time. */
final class Commentary implements Consumer<SpecificRecord> {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("EEE HH:mm", Locale.ENGLISH);
    private static final int MOST_SHOWN = 6;

    private final PrintWriter out;
    private final Map<String, Site> sites = new HashMap<>();
    private final Map<String, List<SetPoint>> open = new HashMap<>();

    Commentary(PrintWriter out, List<Site> shown) {
        this.out = out;
        shown.forEach(site -> sites.put(site.settings().id(), site));
    }

    @Override
    public void accept(SpecificRecord record) {
        Site site = sites.get(Cluster.siteOf(record));
        if (site != null && record instanceof SetPoint setPoint) {
            List<SetPoint> decision = open.computeIfAbsent(setPoint.getSite(), id -> new ArrayList<>());
            decision.removeIf(earlier -> earlier.getDecisionId() != setPoint.getDecisionId());
            decision.add(setPoint);
            if (decision.size() == site.actuators().size()) {
                String values = decision.stream()
                        .limit(MOST_SHOWN)
                        .map(Commentary::shown)
                        .collect(Collectors.joining("  "));
                print(
                        site,
                        setPoint.getValidFrom(),
                        String.format(
                                Locale.ROOT,
                                "#%-3d %s%s %s",
                                setPoint.getDecisionId(),
                                values,
                                decision.size() > MOST_SHOWN ? " ..." : "",
                                setPoint.getUnit()));
            }
        } else if (site != null && record instanceof Alert alert && alert.getSeverity() != Severity.INFO) {
            print(site, alert.getTime(), alert.getSeverity() + " " + alert.getCode() + ": " + alert.getMessage());
        }
    }

    private static String shown(SetPoint setPoint) {
        String origin = setPoint.getOrigin() == Origin.SOLVER
                ? ""
                : " (" + setPoint.getOrigin().name().toLowerCase(Locale.ROOT) + ")";
        return String.format(Locale.ROOT, "%s %5.1f%s", setPoint.getAsset(), setPoint.getValue(), origin);
    }

    private void print(Site site, Instant time, String text) {
        out.println(TIME.format(time.atZone(site.settings().zone())) + "  "
                + site.settings().id() + "  " + text);
    }
}
