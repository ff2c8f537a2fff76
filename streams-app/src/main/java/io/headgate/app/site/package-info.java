/**
 * The pure core: what every site does whatever its kind. {@link io.headgate.app.site.SiteController} turns a state and
 * an event into changes and outputs. Nothing here reads a clock, does I/O or knows of Kafka.
 */
@NullMarked
package io.headgate.app.site;

import org.jspecify.annotations.NullMarked;
