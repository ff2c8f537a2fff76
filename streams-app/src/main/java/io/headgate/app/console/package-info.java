/** The web console and its HTTP API. It learns from the output topics, and acts through the input topics. */
@NullMarked
package io.headgate.app.console;

import org.jspecify.annotations.NullMarked;
