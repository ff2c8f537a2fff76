/** The {@code headgate} command. Results go to standard output, and progress and logs to standard error. */
@NullMarked
package io.headgate.app.cli;

import org.jspecify.annotations.NullMarked;
