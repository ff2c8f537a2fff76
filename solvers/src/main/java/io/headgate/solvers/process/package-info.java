/**
 * Finds a plant's true steady-state optimum with a model that is wrong, by integrated system optimisation and parameter
 * estimation (ISOPE), after Abdullah. Start at {@link io.headgate.solvers.process.Optimiser}.
 */
@NullMarked
package io.headgate.solvers.process;

import org.jspecify.annotations.NullMarked;
