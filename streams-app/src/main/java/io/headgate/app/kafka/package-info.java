/** Reaching a cluster and its registry: settings, clients, topics and serdes. */
@NullMarked
package io.headgate.app.kafka;

import org.jspecify.annotations.NullMarked;
