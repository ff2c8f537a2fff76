package io.headgate.app.network;

import io.headgate.app.site.control.SiteContext;
import io.headgate.app.site.forecast.Forecast;
import io.headgate.app.stored.DemandRecord;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.scenario.ForwardSelection;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Sample paths of forecast error, from which a worker builds the scenario tree.
 *
 * <p>They come from the forecast's own ensemble if it has one, and otherwise from how the site's past forecasts
 * differed from its demand meters or its mass balance. Either way a path covers all demands and steps at once, which
 * keeps their correlation. A demand with none of these has no error.
 */
final class ForecastErrors {
    /** With fewer past paths than this the site plans for the forecast alone. */
    private static final int FEWEST_PATHS = 8;

    /** Keeps the time that a request takes to write well inside a transaction. */
    private static final int MAX_NUMBERS = 1_500_000;

    private final NetworkFile file;
    private final SiteContext context;
    private final LiveBalance balance;
    private final Duration step;
    private final List<String> demands;

    ForecastErrors(NetworkFile file, SiteContext context) {
        this.file = file;
        this.context = context;
        balance = new LiveBalance(file, context);
        step = file.settings().cycle();
        demands = file.network().demands().stream().map(Network.Demand::id).toList();
    }

    /** Notes what the meters or the mass balance showed over the step that has just ended. */
    void rememberDemand() {
        Map<String, List<Float>> metered = new TreeMap<>();
        for (DemandAsset demand : file.demands().values()) {
            double flow = balance.lastCycle(demand);
            if (!Double.isNaN(flow)) {
                metered.put(demand.id(), List.of((float) flow));
            }
        }
        remember("metered/", context.time().minus(step), metered);
    }

    /** Notes the forecast, as {@code [demand][step]}, on which a decision is being made. */
    void rememberForecast(double[][] forecast) {
        Map<String, List<Float>> expected = new TreeMap<>();
        for (int d = 0; d < demands.size(); d++) {
            if (balance.observes(file.asset(file.network().demands().get(d)))) {
                expected.put(
                        demands.get(d),
                        Arrays.stream(forecast[d])
                                .mapToObj(flow -> (float) flow)
                                .toList());
            }
        }
        remember("expected/", context.time(), expected);
    }

    private void remember(String prefix, Instant start, Map<String, List<Float>> flows) {
        if (!flows.isEmpty()
                && file.planning().errorHistory() > 0
                && file.settings().cycleStart(start).equals(start)) {
            context.save(
                    key(prefix, start), new DemandRecord(start, file.settings().cycleMinutes(), flows));
        }
    }

    private Map<String, List<Float>> recall(String prefix, Instant start) {
        return context.load(key(prefix, start), DemandRecord.class)
                .filter(record -> record.getStart().equals(start)
                        && record.getStepMinutes() == file.settings().cycleMinutes())
                .map(DemandRecord::getFlows)
                .orElse(Map.of());
    }

    /** Records go round a ring, which bounds the state. */
    private String key(String prefix, Instant start) {
        int slots = file.planning().errorHistory() + file.planning().horizonSteps();
        return prefix + Math.floorMod(Math.floorDiv(start.getEpochSecond(), step.toSeconds()), slots);
    }

    /** As {@code [demand][sample][step]}, for this forecast. No sample takes a demand below zero. */
    double[][][] samples(double[][] forecast, int steps) {
        boolean branches = file.planning().branching().stream().anyMatch(factor -> factor > 1) && steps > 1;
        int most = branches
                ? Math.min(ForwardSelection.MAX_SAMPLES, MAX_NUMBERS / Math.max(1, steps * demands.size()))
                : 0;
        List<double[][]> paths = fromEnsemble(forecast, steps, most);
        if (paths.isEmpty()) {
            paths = fromHistory(steps, most);
        }
        double[][][] samples = new double[demands.size()][paths.size()][steps];
        for (int d = 0; d < demands.size(); d++) {
            for (int sample = 0; sample < paths.size(); sample++) {
                for (int k = 0; k < steps; k++) {
                    // Rounded to a litre an hour, which halves the request.
                    double error = Math.rint(1_000 * paths.get(sample)[d][k]) / 1_000;
                    samples[d][sample][k] = Math.max(error, -Math.max(0, forecast[d][k]));
                }
            }
        }
        return samples;
    }

    private List<double[][]> fromEnsemble(double[][] forecast, int steps, int most) {
        Instant now = context.time();
        List<Forecast> series = demands.stream().map(context::demand).toList();
        int members = series.stream()
                .mapToInt(one -> one.members(now.plus(step)))
                .filter(count -> count > 1)
                .min()
                .orElse(0);
        List<double[][]> paths = new ArrayList<>();
        for (int member = 0; member < Math.min(members, most); member++) {
            double[][] path = new double[demands.size()][steps];
            for (int k = 0; k < steps; k++) {
                Instant from = now.plus(step.multipliedBy(k));
                for (int d = 0; d < demands.size(); d++) {
                    // Where a demand's profile stands in for its forecast, it has no members.
                    double error = series.get(d).mean(from, from.plus(step), member) - forecast[d][k];
                    path[d][k] = Double.isNaN(error) ? 0 : error;
                }
            }
            paths.add(path);
        }
        return paths;
    }

    private List<double[][]> fromHistory(int steps, int most) {
        Instant cycle = file.settings().cycleStart(context.time());
        List<double[][]> paths = new ArrayList<>();
        // Paths overlap, so each step's demands are read once. They are by age in steps, and null where none was
        // metered.
        float[][] metered = new float[most == 0 ? 0 : steps + file.planning().errorHistory()][];
        for (int age = 1; age < metered.length; age++) {
            Map<String, List<Float>> flows = recall("metered/", cycle.minus(step.multipliedBy(age)));
            if (!flows.isEmpty()) {
                metered[age] = new float[demands.size()];
                for (int d = 0; d < demands.size(); d++) {
                    List<Float> flow = flows.get(demands.get(d));
                    metered[age][d] = flow == null ? Float.NaN : flow.get(0);
                }
            }
        }
        for (int age = steps; age < metered.length && paths.size() < most; age++) {
            pastErrors(recall("expected/", cycle.minus(step.multipliedBy(age))), metered, age, steps)
                    .ifPresent(paths::add);
        }
        return paths.size() < FEWEST_PATHS ? List.of() : paths;
    }

    private Optional<double[][]> pastErrors(Map<String, List<Float>> expected, float[][] metered, int age, int steps) {
        for (int k = 0; k < steps; k++) {
            if (expected.isEmpty() || metered[age - k] == null) {
                return Optional.empty();
            }
        }
        double[][] path = new double[demands.size()][steps];
        for (int d = 0; d < demands.size(); d++) {
            List<Float> forecast = expected.getOrDefault(demands.get(d), List.of());
            for (int k = 0; k < Math.min(steps, forecast.size()); k++) {
                double error = metered[age - k][d] - forecast.get(k);
                path[d][k] = Double.isNaN(error) ? 0 : error;
            }
        }
        return Optional.of(path);
    }
}
