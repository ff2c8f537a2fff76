/**
 * Kernels and threads for the methods' hot loops.
 *
 * <p>Nothing here is a way in: these types are public so that the other packages can reach them. Those that have been
 * released stay, but a new shared helper belongs in a package named {@code internal}.
 */
@NullMarked
package io.headgate.solvers.numerics;

import org.jspecify.annotations.NullMarked;
