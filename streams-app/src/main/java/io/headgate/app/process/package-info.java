/** The {@code process} kind: steady-state set-points of a plant whose model is wrong, by ISOPE. */
@NullMarked
package io.headgate.app.process;

import org.jspecify.annotations.NullMarked;
