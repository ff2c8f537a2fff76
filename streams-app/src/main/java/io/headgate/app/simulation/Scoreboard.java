package io.headgate.app.simulation;

import io.headgate.app.kafka.Cluster;
import io.headgate.app.site.layout.SiteSettings;
import io.headgate.schemas.KpiReport;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SetPoint;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** Counts what sites published before a time, from the output topics alone. */
public final class Scoreboard implements Consumer<SpecificRecord> {
    private final Instant end;
    private final Map<String, Score> scores = new LinkedHashMap<>();

    private record Score(String kind, Set<Long> decisions, Set<Long> fallbacks, Map<String, Double> kpis) {}

    public Scoreboard(List<SiteSettings> sites, Instant end) {
        this.end = end;
        sites.forEach(site ->
                scores.put(site.id(), new Score(site.kind(), new HashSet<>(), new HashSet<>(), new LinkedHashMap<>())));
    }

    @Override
    public void accept(SpecificRecord record) {
        Score score = scores.get(Cluster.siteOf(record));
        if (score != null
                && record instanceof SetPoint setPoint
                && setPoint.getValidFrom().isBefore(end)) {
            score.decisions().add(setPoint.getDecisionId());
            if (setPoint.getOrigin() == Origin.FALLBACK) {
                score.fallbacks().add(setPoint.getDecisionId());
            }
        } else if (score != null && record instanceof KpiReport report) {
            report.getValues().forEach(kpi -> score.kpis().put(kpi.getName(), kpi.getValue()));
        }
    }

    public record SiteSummary(String id, String kind, int decisions, int fallbacks, Map<String, Double> kpis) {}

    public List<SiteSummary> summaries() {
        return scores.entrySet().stream()
                .map(site -> new SiteSummary(
                        site.getKey(),
                        site.getValue().kind(),
                        site.getValue().decisions().size(),
                        site.getValue().fallbacks().size(),
                        site.getValue().kpis()))
                .toList();
    }
}
