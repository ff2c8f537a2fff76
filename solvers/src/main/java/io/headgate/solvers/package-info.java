/** What every optimisation method shares: its outcomes, and how it refuses a model. */
@NullMarked
package io.headgate.solvers;

import org.jspecify.annotations.NullMarked;
