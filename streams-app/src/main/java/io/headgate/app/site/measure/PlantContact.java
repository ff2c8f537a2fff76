package io.headgate.app.site.measure;

import io.headgate.app.site.state.Moment;
import io.headgate.app.site.state.StateTransaction;
import io.headgate.app.stored.AccountingState;
import java.time.Instant;

/** When a site last heard from its plant, and how far it has balanced its water, by the readings' own times. */
public final class PlantContact {
    private static final String PART = "accounts";
    private static final AccountingState NEW = new AccountingState(Moment.NEVER, Moment.NEVER);

    private PlantContact() {}

    public static AccountingState state(StateTransaction transaction) {
        return transaction.load(PART, AccountingState.class).orElse(NEW);
    }

    public static void save(StateTransaction transaction, Instant heardUntil, Instant balancedUntil) {
        transaction.save(PART, new AccountingState(heardUntil, balancedUntil));
    }

    /** Whether any usable reading has come lately, which is how a site knows that a silent tag still holds. */
    public static boolean isAlive(Moment moment) {
        return !state(moment.transaction())
                .getHeardUntil()
                .plus(moment.settings().staleAfter())
                .isBefore(moment.time());
    }
}
