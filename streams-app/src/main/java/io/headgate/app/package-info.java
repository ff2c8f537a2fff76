/** The program as a whole: its kinds of site, and a running service. Nothing under this package is a public API. */
@NullMarked
package io.headgate.app;

import org.jspecify.annotations.NullMarked;
