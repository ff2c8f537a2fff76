/**
 * Internal: finds when pumps and valves should be on, by simulating schedules in a hydraulic model.
 *
 * <p>{@code PumpScheduler} is the way in. It anneals on a linear estimate of the network, which it renews from
 * simulations, and then on simulations alone. Only a simulation ever says that a schedule holds.
 */
@NullMarked
package io.headgate.solvers.internal.pumping;

import org.jspecify.annotations.NullMarked;
