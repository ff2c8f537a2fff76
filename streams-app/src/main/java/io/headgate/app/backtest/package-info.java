/** Replays history through the live controllers, and compares them. Nothing here writes to a topic. */
@NullMarked
package io.headgate.app.backtest;

import org.jspecify.annotations.NullMarked;
