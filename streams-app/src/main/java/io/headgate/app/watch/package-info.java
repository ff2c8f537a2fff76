/** The watched folder: which of its files are whole and new, how far each was imported, and which were refused. */
@NullMarked
package io.headgate.app.watch;

import org.jspecify.annotations.NullMarked;
