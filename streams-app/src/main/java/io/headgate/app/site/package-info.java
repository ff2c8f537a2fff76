/**
 * The pure core: what every site does whatever its kind. A kind enters through {@link io.headgate.app.site.SiteKind}, and
 * the packages below follow the control loop: measure, forecast, solve and actuate. Nothing in them reads a clock, does
 * I/O or knows of Kafka.
 */
@NullMarked
package io.headgate.app.site;

import org.jspecify.annotations.NullMarked;
