/** What a kind implements in order to decide, and the context through which it sees the loop's steps. */
@NullMarked
package io.headgate.app.site.control;

import org.jspecify.annotations.NullMarked;
