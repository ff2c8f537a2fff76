/** The records on Headgate's topics, generated from {@code src/main/avro}, and a serde for them. */
@NullMarked
package io.headgate.schemas;

import org.jspecify.annotations.NullMarked;
