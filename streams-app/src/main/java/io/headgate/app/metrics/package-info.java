/** The Prometheus endpoint. */
@NullMarked
package io.headgate.app.metrics;

import org.jspecify.annotations.NullMarked;
