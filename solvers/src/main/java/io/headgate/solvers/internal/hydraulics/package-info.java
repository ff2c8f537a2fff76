/**
 * Internal: extended-period hydraulics by Todini and Pilati's global gradient method, with the formulas and the status
 * rules of the EPANET 2.2 manual. Lengths are in metres, flows in m³/s and times in seconds.
 *
 * <p>A {@code HydraulicModel} is the data, a {@code PreparedModel} is what can be worked out once and shared between
 * threads, and a {@code Simulation} runs it.
 */
@NullMarked
package io.headgate.solvers.internal.hydraulics;

import org.jspecify.annotations.NullMarked;
