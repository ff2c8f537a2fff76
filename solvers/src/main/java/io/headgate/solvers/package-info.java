/**
 * The optimisation methods, as a plain library. This package has what they share: {@link io.headgate.solvers.Status} for
 * an outcome, and {@link io.headgate.solvers.InvalidModelException} for a model that is refused.
 *
 * <p>Each package below names its way in. Every public type that has been released stays in later releases, whether or not
 * it is a way in. {@code Wording} and the package {@code numerics} are helpers, and not meant for new programs. A package
 * named {@code internal} may change in any release.
 */
@NullMarked
package io.headgate.solvers;

import org.jspecify.annotations.NullMarked;
