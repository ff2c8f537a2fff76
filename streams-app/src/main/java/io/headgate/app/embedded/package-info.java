/** The default that needs nothing installed: a real broker and a small registry in this process, on loopback. */
@NullMarked
package io.headgate.app.embedded;

import org.jspecify.annotations.NullMarked;
