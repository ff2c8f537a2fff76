/**
 * Scenario trees, and their construction from samples.
 *
 * <p>The way in is {@link io.headgate.solvers.scenario.ForwardSelection}, which reduces samples to a
 * {@link io.headgate.solvers.scenario.ScenarioTree}. A tree can also be built directly.
 */
@NullMarked
package io.headgate.solvers.scenario;

import org.jspecify.annotations.NullMarked;
