/**
 * Smooth objectives over linear dynamics, by the reduced gradient on a staircase basis, after Friedlander, Lyra and
 * Tavares. Start at {@link io.headgate.solvers.reservoirs.CascadeSolver} for reservoirs, and at
 * {@link io.headgate.solvers.reservoirs.StaircaseSolver} for the general method.
 */
@NullMarked
package io.headgate.solvers.reservoirs;

import org.jspecify.annotations.NullMarked;
