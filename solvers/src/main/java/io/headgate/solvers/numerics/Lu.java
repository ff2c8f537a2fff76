package io.headgate.solvers.numerics;

import org.ojalgo.matrix.decomposition.LU;
import org.ojalgo.matrix.store.R064Store;
import org.ojalgo.matrix.store.RawStore;

/** A small dense square system, factored by ojAlgo. A singular one gives solutions that are not finite. */
public final class Lu {
    private final LU<Double> factors;

    /** Factors the matrix, which may have no rows. */
    public Lu(double[][] matrix) {
        factors = LU.R064.make(matrix.length, matrix.length);
        if (matrix.length > 0) {
            factors.decompose(RawStore.wrap(matrix));
        }
    }

    /** The solution for this right side, which is left as it is. */
    public double[] solve(double[] right) {
        return right.length == 0
                ? new double[0]
                : factors.getSolution(R064Store.FACTORY.column(right)).toRawCopy1D();
    }
}
