package io.headgate.app.site;

import io.headgate.schemas.SolveResult;
import java.util.List;
import java.util.Map;
import org.apache.avro.specific.SpecificRecord;

/**
 * A parsed site file: immutable, and the control law of its kind. Whatever it must remember goes into the
 * {@link Situation}. Timing, screening of readings, modes, overrides and fallback are not its concern.
 */
public interface Site {
    SiteSettings settings();

    List<Sensor> sensors();

    List<Actuator> actuators();

    /** The ids for which it takes demand forecasts. */
    List<String> demands();

    /** The tariffs for which it takes prices. */
    List<String> tariffs();

    /** A cycle has ended: learn from it, and report indicators. Cycles may have been skipped. */
    void observe(Situation situation);

    /** Builds the case for a decision. It may be asked often while inputs are missing, so it should find that out first. */
    Preparation prepare(Situation situation);

    /** Checks the physics of an answer to the last case, trusting nothing in it. Actuator limits are checked after. */
    Review review(Situation situation, SolveResult result);

    /** A simulated plant for this site, for the demo. */
    Plant simulate(long seed);

    /** A one-line summary, then anything that is valid but deserves a second look. */
    List<String> describe();

    sealed interface Preparation {}

    /** A case file, as maps, lists, strings, numbers and arrays. */
    record Ready(Map<String, Object> caseFile) implements Preparation {}

    record Missing(String reason) implements Preparation {}

    sealed interface Review {}

    /**
     * A plan that holds.
     *
     * @param setPoints by actuator and step, from the situation's time
     * @param alsoPublish records to publish only if the plan is, such as a chained site's demand
     */
    record Accepted(Map<String, List<Double>> setPoints, List<SpecificRecord> alsoPublish) implements Review {}

    record Rejected(String reason) implements Review {}
}
