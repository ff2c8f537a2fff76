package io.headgate.app.stream;

import io.headgate.app.input.BadInputException;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.Scan;
import io.headgate.app.site.CaseBytes;
import io.headgate.schemas.Topic;
import io.headgate.solvers.Wording;

/** Finds what a decision was solved from. */
public final class PastRequests {
    private PastRequests() {}

    /** As JSON that {@code headgate solve} reads. */
    public static String caseOf(Cluster cluster, String site, long decisionId) {
        RequestParts parts = new RequestParts();
        Scan.records(cluster, Topic.SOLVE_REQUESTS, site, (time, part) -> {
            if (part.getDecisionId() == decisionId && !parts.isComplete()) {
                parts.add(part);
            }
        });
        if (!parts.isComplete()) {
            throw new BadInputException(
                    "--decision",
                    "site " + Wording.quote(site) + " has no request for decision " + decisionId + " on "
                            + cluster.name(Topic.SOLVE_REQUESTS) + ".",
                    "Take an id from its schedules. A decision that needed no solve has no case, and old requests expire.");
        }
        return CaseBytes.text("request " + decisionId, parts.content());
    }
}
