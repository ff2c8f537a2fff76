package io.headgate.connectors;

import io.headgate.schemas.Mode;
import io.headgate.schemas.SetPoint;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The latest decision for one site, and which of its set-points may be written at a moment. */
final class CurrentDecision {
    private final Map<String, List<SetPoint>> byAsset = new HashMap<>();
    private long decision = -1;

    /** Returns whether it begins a newer decision. That one supersedes all before it, whatever its mode or its assets. */
    boolean take(SetPoint setPoint) {
        boolean newer = setPoint.getDecisionId() > decision;
        if (newer) {
            decision = setPoint.getDecisionId();
            byAsset.clear();
        }
        if (setPoint.getDecisionId() == decision) {
            byAsset.computeIfAbsent(setPoint.getAsset(), asset -> new ArrayList<>())
                    .add(setPoint);
        }
        return newer;
    }

    Optional<SetPoint> inForce(String asset, Instant now) {
        return byAsset.getOrDefault(asset, List.of()).stream()
                .filter(one -> one.getMode() == Mode.AUTOMATIC
                        && !now.isBefore(one.getValidFrom())
                        && now.isBefore(one.getValidUntil()))
                .reduce((earlier, later) -> later);
    }

    static boolean suits(PlantSettings.Tag tag, SetPoint setPoint) {
        return setPoint.getUnit().equals(tag.unit())
                && setPoint.getValue() >= tag.min()
                && setPoint.getValue() <= tag.max();
    }
}
