/** Recorded data: files on their way to topics. */
@NullMarked
package io.headgate.app.history;

import org.jspecify.annotations.NullMarked;
