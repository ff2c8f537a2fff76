/** Reading what users write: text in any usual encoding, YAML and JSON with line numbers, and units. */
@NullMarked
package io.headgate.app.input;

import org.jspecify.annotations.NullMarked;
