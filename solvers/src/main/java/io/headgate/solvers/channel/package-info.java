/**
 * Shifts rigid load profiles in time so that a linear system's outputs stay within limits at every instant, after Lang,
 * Cantoni, Farokhi and Shames.
 *
 * <p>The way in is {@link io.headgate.solvers.channel.Scheduler}, which takes a {@code SchedulingProblem} and returns a
 * {@code Scheduling}. {@link io.headgate.solvers.channel.Channel} is the irrigation model,
 * {@link io.headgate.solvers.channel.Admission} fits new orders into a standing schedule, and
 * {@link io.headgate.solvers.channel.Certificate} checks a schedule.
 */
@NullMarked
package io.headgate.solvers.channel;

import org.jspecify.annotations.NullMarked;
