/** Kafka Connect plugins between Headgate's topics and a plant. Their class names and settings are the public surface. */
@NullMarked
package io.headgate.connectors;

import org.jspecify.annotations.NullMarked;
