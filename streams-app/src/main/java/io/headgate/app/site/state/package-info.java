/** A site's stored state, its time and its alerts, and the transaction in which one event changes them. */
@NullMarked
package io.headgate.app.site.state;

import org.jspecify.annotations.NullMarked;
