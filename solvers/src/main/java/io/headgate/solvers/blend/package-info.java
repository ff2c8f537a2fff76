/** Global search over quadratic constraints, after Boddy and Johnson's GCES, and the scheduling of blends with it. */
@NullMarked
package io.headgate.solvers.blend;

import org.jspecify.annotations.NullMarked;
