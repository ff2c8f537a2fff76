/**
 * Shifts rigid load profiles in time so that a linear system's outputs stay within limits at every instant, after Lang,
 * Cantoni, Farokhi and Shames. Start at {@link io.headgate.solvers.channel.Scheduler}, and at
 * {@link io.headgate.solvers.channel.Channel} for the irrigation model.
 */
@NullMarked
package io.headgate.solvers.channel;

import org.jspecify.annotations.NullMarked;
