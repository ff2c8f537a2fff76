/**
 * Global search over quadratic constraints, after Boddy and Johnson's GCES, and the scheduling of blends with it.
 *
 * <p>The way in is {@link io.headgate.solvers.blend.BlendSolver}, which takes a {@code BlendProblem} and returns a
 * {@code BlendSolution}. For any other {@code QuadraticSystem}, call {@link io.headgate.solvers.blend.Gces}.
 */
@NullMarked
package io.headgate.solvers.blend;

import org.jspecify.annotations.NullMarked;
