/** The {@code channel} kind: when each irrigation order starts, so that every pool's level holds at every instant. */
@NullMarked
package io.headgate.app.channel;

import org.jspecify.annotations.NullMarked;
