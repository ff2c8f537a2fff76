/** The {@code reservoirs} kind: release planning for a cascade. */
@NullMarked
package io.headgate.app.reservoirs;

import org.jspecify.annotations.NullMarked;
