/** The {@code blend} kind: sources mixed to quality limits. */
@NullMarked
package io.headgate.app.blend;

import org.jspecify.annotations.NullMarked;
