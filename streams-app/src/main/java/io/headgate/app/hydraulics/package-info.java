/** What the commands {@code simulate} and {@code schedule} work out, and how they word it. */
@NullMarked
package io.headgate.app.hydraulics;

import org.jspecify.annotations.NullMarked;
