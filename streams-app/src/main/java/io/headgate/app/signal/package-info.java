/**
 * What a tag's values mean between their times. Live operation and the backtest both integrate tags here, so the two
 * cannot book different volumes for the same readings.
 */
@NullMarked
package io.headgate.app.signal;

import org.jspecify.annotations.NullMarked;
