package io.headgate.app.cli;

import io.headgate.app.kafka.Cluster;
import io.headgate.app.site.Site;
import io.headgate.schemas.Alert;
import io.headgate.schemas.OrderAnswer;
import io.headgate.schemas.Origin;
import io.headgate.schemas.Schedule;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.Severity;
import io.headgate.solvers.Wording;
import java.io.PrintWriter;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** Prints a line for each decision that changes something, each answer to an order and each alert, in the site's time. */
final class Commentary implements Consumer<SpecificRecord> {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("EEE HH:mm", Locale.ENGLISH);
    private static final int MOST_SHOWN = 6;

    private final PrintWriter out;
    private final Map<String, Site> sites = new HashMap<>();

    /** By site: the first set-point of each actuator in the latest decision, and what was last printed. */
    private final Map<String, Map<String, SetPoint>> open = new HashMap<>();

    private final Map<String, String> lastShown = new HashMap<>();

    Commentary(PrintWriter out, List<Site> shown) {
        this.out = out;
        shown.forEach(site -> sites.put(site.settings().id(), site));
    }

    @Override
    public void accept(SpecificRecord record) {
        Site site = sites.get(Cluster.siteOf(record));
        if (site == null) {
            return;
        }
        if (record instanceof SetPoint setPoint) {
            collect(site, setPoint);
        } else if (record instanceof Schedule schedule) {
            schedule.getOrders().stream()
                    .filter(OrderAnswer::getNews)
                    .forEach(answer -> print(site, schedule.getStart(), shown(site, answer)));
        } else if (record instanceof Alert alert && alert.getSeverity() != Severity.INFO) {
            print(site, alert.getTime(), alert.getSeverity() + " " + alert.getCode() + ": " + alert.getMessage());
        }
    }

    private void collect(Site site, SetPoint setPoint) {
        Map<String, SetPoint> decision = open.computeIfAbsent(setPoint.getSite(), id -> new LinkedHashMap<>());
        decision.values().removeIf(earlier -> earlier.getDecisionId() != setPoint.getDecisionId());
        if (decision.putIfAbsent(setPoint.getAsset(), setPoint) == null
                && decision.size() == site.actuators().size()) {
            boolean oneUnit =
                    decision.values().stream().allMatch(one -> one.getUnit().equals(setPoint.getUnit()));
            List<String> values = decision.values().stream()
                    .filter(one -> decision.size() <= MOST_SHOWN || one.getValue() != 0)
                    .map(one -> shown(one) + (oneUnit ? "" : " " + one.getUnit()))
                    .toList();
            String text = values.isEmpty()
                    ? "all at 0"
                    : String.join("  ", values.subList(0, Math.min(MOST_SHOWN, values.size())))
                            + (values.size() > MOST_SHOWN ? " ..." : "");
            if (!text.equals(lastShown.put(setPoint.getSite(), text))) {
                print(
                        site,
                        setPoint.getValidFrom(),
                        String.format(
                                        Locale.ROOT,
                                        "#%-3d %s %s",
                                        setPoint.getDecisionId(),
                                        text,
                                        oneUnit ? setPoint.getUnit() : "")
                                .strip());
            }
        }
    }

    private static String shown(SetPoint setPoint) {
        String origin = setPoint.getOrigin() == Origin.SOLVER
                ? ""
                : " (" + setPoint.getOrigin().name().toLowerCase(Locale.ROOT) + ")";
        return String.format(
                Locale.ROOT,
                setPoint.getValue() != 0 && Math.abs(setPoint.getValue()) < 1 ? "%s %5.3f%s" : "%s %5.1f%s",
                setPoint.getAsset(),
                setPoint.getValue(),
                origin);
    }

    private static String shown(Site site, OrderAnswer answer) {
        String asked = answer.getRequestedStart() == null ? "" : " for " + local(site, answer.getRequestedStart());
        String outcome = answer.getStart() == null
                ? answer.getStatus().name().toLowerCase(Locale.ROOT)
                : "starts " + local(site, answer.getStart());
        String text = answer.getOrderId() + ", " + Wording.number(answer.getFlow()) + " " + answer.getUnit() + " at "
                + answer.getAsset() + asked + ": " + outcome + ". " + answer.getReason();
        return text.replaceAll("\\p{Cc}", "?").strip();
    }

    private void print(Site site, Instant time, String text) {
        out.println(local(site, time) + "  " + site.settings().id() + "  " + text);
    }

    private static String local(Site site, Instant time) {
        return TIME.format(time.atZone(site.settings().zone()));
    }
}
