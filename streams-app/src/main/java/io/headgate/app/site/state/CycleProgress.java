package io.headgate.app.site.state;

import io.headgate.app.stored.Phase;
import io.headgate.app.stored.Progress;
import java.util.function.UnaryOperator;

/** Where a site is in its cycle. */
public final class CycleProgress {
    private static final String PART = "progress";
    private static final Progress NEW =
            new Progress(Moment.NEVER, Moment.NEVER, Phase.DONE, 0, 0L, Moment.NEVER, Moment.NEVER);

    private CycleProgress() {}

    public static Progress of(StateTransaction transaction) {
        return transaction.load(PART, Progress.class).orElse(NEW);
    }

    public static void update(StateTransaction transaction, UnaryOperator<Progress.Builder> change) {
        transaction.save(
                PART, change.apply(Progress.newBuilder(of(transaction))).build());
    }

    /** Drops any open request, whose answer would be for a site or overrides that no longer hold. */
    public static void decideAgain(StateTransaction transaction) {
        update(transaction, progress -> progress.setPhase(Phase.DUE));
    }
}
