package io.headgate.app.stream;

import io.headgate.app.input.BadInputException;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Scan;
import io.headgate.app.site.solve.CaseBytes;
import io.headgate.app.site.solve.EmbeddedAttachments;
import io.headgate.schemas.Topic;
import io.headgate.solvers.Wording;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** Finds what a decision was solved from. */
public final class PastRequests {
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    private PastRequests() {}

    /** As JSON that {@code headgate solve} reads, with the text of each file that it names. */
    public static String caseOf(Cluster cluster, String site, long decisionId) {
        // Most who ask want a recent one, and the topic may be long.
        for (Instant since : List.of(
                Instant.now().minus(2, ChronoUnit.HOURS), Instant.now().minus(7, ChronoUnit.DAYS), Instant.EPOCH)) {
            RequestParts parts = new RequestParts();
            Scan.records(cluster, Topic.SOLVE_REQUESTS, site, since, (time, part) -> {
                if (part.getDecisionId() == decisionId && !parts.isComplete()) {
                    parts.add(part);
                }
            });
            if (parts.isComplete()) {
                AttachmentStore files = new AttachmentStore(cluster);
                return EmbeddedAttachments.embed(
                        CaseBytes.text("request " + decisionId, parts.content()),
                        hash -> files.text(hash, Instant.now().plus(PATIENCE)));
            }
        }
        throw new BadInputException(
                "decision " + decisionId,
                "site " + Wording.quote(site) + " has no request for it on " + cluster.name(Topic.SOLVE_REQUESTS) + ".",
                "Take an id from its schedules. A decision that needed no solve has no case, and old requests expire.");
    }
}
