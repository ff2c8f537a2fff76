/**
 * Demand forecasts from a series' own past.
 *
 * <p>The way in is {@link io.headgate.solvers.forecast.Forecaster}, or
 * {@link io.headgate.solvers.forecast.BandedForecaster} for a forecast with a band around it.
 */
@NullMarked
package io.headgate.solvers.forecast;

import org.jspecify.annotations.NullMarked;
