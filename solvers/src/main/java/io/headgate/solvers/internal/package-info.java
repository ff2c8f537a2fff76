/** Internal: types that are public only so that Headgate's own packages can share them. They may change in any release. */
@NullMarked
package io.headgate.solvers.internal;

import org.jspecify.annotations.NullMarked;
