package io.headgate.app.network;

import io.headgate.app.pumping.Run;
import io.headgate.app.site.actuate.Plans;
import io.headgate.app.site.control.SiteContext;
import io.headgate.app.stored.Move;
import io.headgate.app.stored.PlannedRuns;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The last plan that a site made on its hydraulic model. */
final class LastPlan {
    static final String PART = "runs";

    private static final int DAY_MINUTES = 24 * 60;

    private final Optional<PlannedRuns> stored;

    LastPlan(SiteContext context) {
        stored = context.load(PART, PlannedRuns.class);
    }

    static PlannedRuns of(Instant start, int minutes, Map<String, List<Run>> runs, Map<String, List<Move>> speeds) {
        Map<String, List<Integer>> switches = new TreeMap<>();
        runs.forEach((lever, own) -> switches.put(
                lever,
                own.stream().flatMap(run -> Stream.of(run.from(), run.to())).toList()));
        return new PlannedRuns(start, minutes, switches, speeds);
    }

    /** As a share of full speed, for a link that is on. */
    double speedAt(String asset, Instant time) {
        return stored.map(plan -> plan.getSpeeds().get(asset))
                .map(moves -> Plans.valueAt(moves, time) / 100)
                .orElse(1.0);
    }

    /** By lever: its runs from this time on. Beyond its end a plan repeats its last day, or itself if it is shorter. */
    Map<String, List<Run>> from(Instant time) {
        Map<String, List<Run>> moved = new TreeMap<>();
        stored.ifPresent(plan -> {
            long since = Duration.between(plan.getStart(), time).toMinutes();
            int length = plan.getMinutes();
            int repeat = Math.min(DAY_MINUTES, length);
            plan.getSwitches().forEach((lever, minutes) -> {
                List<Run> runs = new ArrayList<>();
                for (int i = 0; since >= 0 && since < length && i + 1 < minutes.size(); i += 2) {
                    runs.add(new Run(minutes.get(i) - (int) since, minutes.get(i + 1) - (int) since));
                    runs.add(new Run(
                            Math.max(length, minutes.get(i) + repeat) - (int) since,
                            minutes.get(i + 1) + repeat - (int) since));
                }
                moved.put(
                        lever,
                        runs.stream()
                                .filter(run -> run.to() > Math.max(0, run.from()) && run.from() < length)
                                .toList());
            });
        });
        return moved;
    }
}
