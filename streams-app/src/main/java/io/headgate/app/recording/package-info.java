/**
 * A site's past, from files or from the topics: which series belongs to which asset, what its values mean, and the
 * demand that they imply. It is kept in temporary files, so the heap does not grow with it.
 */
@NullMarked
package io.headgate.app.recording;

import org.jspecify.annotations.NullMarked;
