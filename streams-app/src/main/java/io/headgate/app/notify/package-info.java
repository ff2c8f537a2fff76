/** Sends critical alerts, and their clearing, to a webhook. */
@NullMarked
package io.headgate.app.notify;

import org.jspecify.annotations.NullMarked;
