package io.headgate.app.site;

import io.headgate.schemas.SolveResult;
import java.util.Map;

/** A solved case, in the two forms in which it is wanted. */
public interface Answer {
    /** Everything, as {@code headgate solve} prints it. */
    Map<String, Object> toJson();

    /** What a site needs to check and publish it. It must fit in one Kafka record. */
    SolveResult toResult(String site, long decisionId);
}
