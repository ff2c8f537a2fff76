package io.headgate.app.site.plant;

import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.measure.Measurements;
import java.time.LocalTime;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/** What a backtest must know of a kind: how to simulate it, how to score it, and what to compare it with. */
public interface BacktestModel {
    /**
     * One step's part in the score.
     *
     * @param stored the water in storage at its end
     * @param throughput the water that the cost was for, in the same unit; it puts a price on what is stored
     */
    record Step(double cost, double risk, double stored, double throughput) {}

    /** What the parts of a step mean, with their units. {@code stored} is empty if the kind stores nothing. */
    record Labels(String cost, String risk, String stored) {}

    /** A controller without foresight or prices. It may remember, so each run takes its own. */
    interface Rule {
        /** Set-points by actuator, from the latest values by tag. */
        Map<String, Double> decide(Map<String, Double> readings);
    }

    Labels labels();

    /** From two reports' indicators by name. What is not known may be NaN, and then the step is not counted. */
    Step score(ToDoubleFunction<String> before, ToDoubleFunction<String> now);

    /** A simulated plant. Of what it sends, only readings are used. One that scores itself is not scored by {@link #score}. */
    Plant plant(Recorded recorded);

    /** The sensors that must have been recorded for the real operation to be scored. Empty if it cannot be. */
    default List<Sensor> requiredSensors() {
        return List.of();
    }

    /** Empty for a kind that reads nothing from a history but its series. */
    default Optional<HistoryAnalysis> analysis() {
        return Optional.empty();
    }

    /** The score of the real operation in each cycle. It is empty for a kind that is scored by its indicators. */
    default Optional<Function<Measurements, Optional<ScoredStep>>> scorer(Recorded recorded) {
        return analysis().map(analysis -> analysis.scorer(recorded));
    }

    /**
     * Where the plant is a model with its own demand and controls, the time of day at which that starts, on a Monday. Such a
     * plant runs with neither a history nor set-points.
     */
    default Optional<LocalTime> modelStart() {
        return Optional.empty();
    }

    default Optional<Rule> rule() {
        return Optional.empty();
    }

    /** The variants that are offered by name. */
    default List<String> variants() {
        return List.of();
    }

    /** The keys to change for a run that has no use for scenarios, such as one that knows the future. */
    default Map<String, Map<String, Object>> editsForCertainty() {
        return Map.of();
    }

    /** The keys that a variant changes in the site file, by section. */
    default Optional<Map<String, Map<String, Object>>> edits(String variant) {
        return Optional.empty();
    }
}
