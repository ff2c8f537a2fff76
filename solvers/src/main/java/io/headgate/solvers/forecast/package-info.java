/** Demand forecasts from a series' own past. */
@NullMarked
package io.headgate.solvers.forecast;

import org.jspecify.annotations.NullMarked;
