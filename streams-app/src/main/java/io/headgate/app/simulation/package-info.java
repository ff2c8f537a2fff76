/** Closes the loop around simulated plants, through the same topics as a real one. */
@NullMarked
package io.headgate.app.simulation;

import org.jspecify.annotations.NullMarked;
