package io.headgate.solvers.channel;

import io.headgate.solvers.numerics.Interruption;

/** A budget of arithmetic, counted roughly in multiplications, so that where it ends does not depend on the machine. */
final class WorkBudget {
    private long left;

    WorkBudget(long multiplications) {
        left = multiplications;
    }

    void add(long multiplications) {
        left -= multiplications;
    }

    /** Whether any is left. An interrupted solve also ends here. */
    boolean remains() {
        Interruption.check();
        return left > 0;
    }
}
