package io.headgate.app.site.solve;

import static java.util.Objects.requireNonNullElse;

import io.headgate.schemas.SolveResult;
import io.headgate.schemas.SolveStatus;
import io.headgate.solvers.SolveReport;
import io.headgate.solvers.Status;
import io.headgate.solvers.StopReason;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A solved case, as a kind's own record. Its components are the keys that {@code headgate solve} prints, with those of the
 * summary among them. A site reads it back with {@link WireFormat#answer}, and trusts none of it.
 */
public interface Answer {
    /**
     * The keys that every answer has.
     *
     * @param stopReason absent only from a result that another release wrote
     * @param solver the library that solved the linear and integer programs, if the method has any
     * @param reason why there is no plan, or how the plan is qualified
     */
    record Summary(
            Status status,
            @Nullable StopReason stopReason,
            @Nullable String solver,
            double solveSeconds,
            @Nullable String reason) {
        public Summary {
            // As in the topic's schema, a status that this release does not know reads as unknown.
            status = requireNonNullElse(status, Status.UNKNOWN);
        }

        /** An empty reason is left out. */
        public static Summary of(Status status, SolveReport<?> report, double seconds, String reason) {
            return new Summary(
                    status,
                    report.stopReason(),
                    report.library().orElse(null),
                    seconds,
                    reason.isEmpty() ? null : reason);
        }

        /** A result with this summary, one scenario and no series. */
        public SolveResult.Builder toResult(String site, long decisionId) {
            return SolveResult.newBuilder()
                    .setSite(site)
                    .setDecisionId(decisionId)
                    .setStatus(SolveStatus.valueOf(status.name()))
                    .setReason(requireNonNullElse(reason, ""))
                    .setScenarios(1)
                    .setSolveSeconds(solveSeconds)
                    .setSeries(List.of());
        }
    }

    Summary summary();

    /** The cost of the plan, if there is one. */
    default @Nullable Double objective() {
        return null;
    }

    /** A lower bound on the cost of any plan, if the method gives one. */
    default @Nullable Double bound() {
        return null;
    }

    /** What a site needs to check and publish it. It must fit in one Kafka record. By default it travels whole, as the details. */
    default SolveResult toResult(String site, long decisionId) {
        return summary()
                .toResult(site, decisionId)
                .setObjective(objective())
                .setBound(bound())
                .setDetails(WireFormat.text(this))
                .build();
    }
}
