/** Drives the site controllers with Kafka Streams, and answers their solve requests. */
@NullMarked
package io.headgate.app.stream;

import org.jspecify.annotations.NullMarked;
