/** Kernels and threads for the methods' hot loops. Internal: public only so that sibling packages can reach it. */
@NullMarked
package io.headgate.solvers.numerics;

import org.jspecify.annotations.NullMarked;
