package io.headgate.app.site;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.schemas.SolveResult;
import io.headgate.schemas.SolveStatus;
import io.headgate.solvers.Status;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** An answer that is small enough to travel whole, as a result's details. */
public record JsonAnswer(Status status, Map<String, Object> json) implements Answer {
    /** An answer with only the keys that every result has. More can be put into its map. */
    public static JsonAnswer of(Status status, double seconds) {
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("status", status.name().toLowerCase(Locale.ROOT));
        json.put("solveSeconds", seconds);
        return new JsonAnswer(status, json);
    }

    @Override
    public Map<String, Object> toJson() {
        return json;
    }

    @Override
    public SolveResult toResult(String site, long decisionId) {
        return new SolveResult(
                site,
                decisionId,
                SolveStatus.valueOf(status.name()),
                json.getOrDefault("reason", "").toString(),
                (Double) json.get("objective"),
                (Double) json.get("bound"),
                1,
                (Double) json.get("solveSeconds"),
                List.of(),
                new ObjectMapper().valueToTree(json).toString());
    }
}
