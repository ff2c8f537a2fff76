/** The second step of the loop: the demand and prices to come, from feeds or the built-in forecaster. */
@NullMarked
package io.headgate.app.site.forecast;

import org.jspecify.annotations.NullMarked;
