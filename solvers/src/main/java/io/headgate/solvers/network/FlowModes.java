package io.headgate.solvers.network;

import io.headgate.solvers.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ojalgo.matrix.decomposition.Eigenvalue;
import org.ojalgo.matrix.store.MatrixStore;
import org.ojalgo.matrix.store.R064Store;

/**
 * Eliminates the junctions (the paper's Appendix A), in coordinates that also decouple the tanks.
 *
 * <p>Flows that balance the junctions are {@code u = û + T v}: û is the least-norm such flow, and the orthonormal
 * columns of T span the null space of the junction incidence E. That leaves a rotation free. We spend it on making
 * {@code (B T)'(B T)} diagonal, for the tank incidence B. The flow and smoothness terms are multiples of the identity
 * in any rotation, so every quadratic in the problem becomes diagonal at once, and the Riccati recursion of the whole
 * network falls apart into one scalar recursion for each mode.
 */
final class FlowModes {
    /** The nonzero eigenvalues of a graph Laplacian on n vertices exceed 1/n², so this separates them from zero. */
    private static final double ZERO_EIGENVALUE = 1e-9;

    final int count;

    /** T, as {@code [link][mode]}. */
    final double[][] toModes;

    /** T transposed. */
    final double[][] toLinks;

    /** The diagonal of {@code (B T)'(B T)}: how strongly a mode moves the tanks. */
    final double[] tankGain;

    /** The pseudo-inverse of E, as {@code [junction][link]}: û for a unit draw at each junction. */
    final double[][] supply;

    FlowModes(Graph graph) {
        double[][] balance = graph.incidence(graph.tanks, graph.junctions);
        Spectrum ofBalance = Spectrum.ofGram(balance, graph.links);
        List<double[]> nullSpace = new ArrayList<>();
        supply = new double[graph.junctions][graph.links];
        for (int i = 0; i < graph.links; i++) {
            double[] vector = ofBalance.vectors()[i];
            if (ofBalance.values()[i] < ZERO_EIGENVALUE) {
                nullSpace.add(vector);
                continue;
            }
            for (int junction = 0; junction < graph.junctions; junction++) {
                Dense.addScaled(
                        supply[junction],
                        Dense.dot(balance[junction], vector) / ofBalance.values()[i],
                        vector);
            }
        }
        count = nullSpace.size();
        double[][] storage = graph.incidence(0, graph.tanks);
        double[][] tankResponse = new double[graph.tanks][count];
        for (int tank = 0; tank < graph.tanks; tank++) {
            for (int i = 0; i < count; i++) {
                tankResponse[tank][i] = Dense.dot(storage[tank], nullSpace.get(i));
            }
        }
        Spectrum ofStorage = Spectrum.ofGram(tankResponse, count);
        tankGain =
                Arrays.stream(ofStorage.values()).map(gain -> Math.max(0, gain)).toArray();
        toLinks = new double[count][graph.links];
        toModes = new double[graph.links][count];
        for (int mode = 0; mode < count; mode++) {
            for (int i = 0; i < count; i++) {
                Dense.addScaled(toLinks[mode], ofStorage.vectors()[mode][i], nullSpace.get(i));
            }
            for (int link = 0; link < graph.links; link++) {
                toModes[link][mode] = toLinks[mode][link];
            }
        }
    }

    /** Eigenvalues, with the orthonormal eigenvectors as rows. */
    private record Spectrum(double[] values, double[][] vectors) {
        /** Of {@code A'A}, for the rows of A. */
        static Spectrum ofGram(double[][] rows, int size) {
            Spectrum spectrum = new Spectrum(new double[size], new double[size][size]);
            if (size == 0) {
                return spectrum;
            }
            double[][] gram = new double[size][size];
            for (double[] row : rows) {
                for (int i = 0; i < size; i++) {
                    Dense.addScaled(gram[i], row[i], row);
                }
            }
            R064Store matrix = R064Store.FACTORY.make(size, size);
            for (int i = 0; i < size; i++) {
                for (int j = 0; j < size; j++) {
                    matrix.set(i, j, gram[i][j]);
                }
            }
            Eigenvalue<Double> eigen = Eigenvalue.R064.make(matrix, true);
            if (!eigen.decompose(matrix)) {
                throw new IllegalStateException("The eigenvalues of the network's incidence did not converge.");
            }
            MatrixStore<Double> values = eigen.getD();
            MatrixStore<Double> vectors = eigen.getV();
            for (int i = 0; i < size; i++) {
                spectrum.values()[i] = values.doubleValue(i, i);
                for (int j = 0; j < size; j++) {
                    spectrum.vectors()[i][j] = vectors.doubleValue(j, i);
                }
            }
            return spectrum;
        }
    }
}
