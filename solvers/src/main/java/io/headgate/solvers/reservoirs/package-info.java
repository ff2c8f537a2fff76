/**
 * Smooth objectives over linear dynamics, by the reduced gradient on a staircase basis, after Friedlander, Lyra and
 * Tavares.
 *
 * <p>The way in is {@link io.headgate.solvers.reservoirs.CascadeSolver}, which takes a {@code CascadeProblem} and returns
 * a {@code CascadeSolution}. For any other {@code StaircaseProgram}, call
 * {@link io.headgate.solvers.reservoirs.StaircaseSolver}.
 */
@NullMarked
package io.headgate.solvers.reservoirs;

import org.jspecify.annotations.NullMarked;
