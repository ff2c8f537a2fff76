package io.headgate.solvers.channel;

import io.headgate.solvers.InvalidModelException;

/**
 * Settings of the paper's method.
 *
 * @param grid the spacing of the shifts in the first stage
 * @param tolerance how far, in cost, the first stage may end from its grid's optimum; the paper takes 5
 * @param recentre whether to run the first stage again on a grid twelve times finer around its answer, as in the paper's
 *     configuration 8
 * @param maxPrograms the most integer programs to solve
 */
public record TwoStageSettings(double grid, double tolerance, boolean recentre, int maxPrograms) {
    /**
     * Checks the settings on their own.
     *
     * @throws InvalidModelException if the grid or the tolerance is not positive
     */
    public TwoStageSettings {
        if (!(grid > 0 && tolerance > 0)) {
            throw new InvalidModelException(
                    grid > 0 ? "tolerance" : "gridMinutes",
                    "the grid and the tolerance must be positive.",
                    "The paper uses 15 minutes and 5.");
        }
    }
}
