package io.headgate.app.site.plant;

import io.headgate.app.signal.Sort;
import io.headgate.app.site.layout.Sensor;
import io.headgate.app.site.measure.Measurements;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** What a kind can tell from a recorded history by its own physics. */
public interface HistoryAnalysis {
    /** By demand, for one cycle: its mean from the mass balance, or a clause that says why there is none. */
    record Balanced(Map<String, Double> demands, Map<String, String> obstacles) {}

    /** Works out the demands that have no meter. It remembers, so it takes a history's cycles once and in order. */
    interface Balancer {
        Balanced next(Measurements cycle);
    }

    /**
     * How closely a simulated store follows its recorded level when it is fed the recorded flows. It starts from that
     * level anew each day.
     *
     * @param typicalError the root mean square, as a share of the store's range, as is the {@code largestError}
     * @param unexplainedFlow the mean by which it loses more than the flows and demands explain, in m³/h
     * @param isDrift whether that steady loss makes most of the error
     * @param byBalance whether its demand was worked out from this very level, so that the fit tests only the filter
     */
    record Fit(
            String asset,
            double typicalError,
            double largestError,
            double unexplainedFlow,
            boolean isDrift,
            boolean byBalance) {}

    /** A new value for a key of the asset that has this id, in the list at this path of a site file. */
    record Edit(String list, String id, String key, Object value) {}

    /**
     * Something that the meters show, and the edits that bring the site file into line with it.
     *
     * @param contradiction whether the file as it stands is wrong enough to mislead a plan or a backtest
     */
    record Finding(String words, boolean contradiction, List<Edit> edits) {}

    Balancer balancer();

    /** How much the unfiltered balance jumps from one cycle to the next. Flows that are out of step with the levels raise it. */
    double roughness(List<Measurements> cycles);

    /** The score of the real operation in each cycle. It is empty where something is not known. */
    Function<Measurements, Optional<ScoredStep>> scorer(Recorded recorded);

    List<Fit> fit(Recorded recorded);

    /** The edits that give a sensor a tag if the file states none, and state its sort if that is given. */
    List<Edit> retag(Sensor sensor, String tag, Optional<Sort> sort);

    /** What the meters show of the assets' ratings. The history's demands may depend on these, through run statuses. */
    List<Finding> ratings(Recorded recorded);

    /** What the history shows of reserves and demand. */
    List<Finding> operation(Recorded recorded);
}
