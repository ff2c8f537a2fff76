/**
 * Finds a plant's true steady-state optimum with a model that is wrong, by integrated system optimisation and parameter
 * estimation (ISOPE), after Abdullah.
 *
 * <p>The way in is {@link io.headgate.solvers.process.Optimiser}, which takes a {@code ProcessModel} and a
 * {@code Method}. It either runs a whole search on a plant, or advises the next move from past observations.
 */
@NullMarked
package io.headgate.solvers.process;

import org.jspecify.annotations.NullMarked;
