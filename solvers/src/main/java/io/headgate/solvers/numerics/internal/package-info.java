/** Internal: numerical helpers that are public only so that Headgate can use them. They may change in any release. */
@NullMarked
package io.headgate.solvers.numerics.internal;

import org.jspecify.annotations.NullMarked;
