/** Scenario trees, and their construction from samples. */
@NullMarked
package io.headgate.solvers.scenario;

import org.jspecify.annotations.NullMarked;
