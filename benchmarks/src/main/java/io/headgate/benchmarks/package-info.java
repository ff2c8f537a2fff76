/** Benchmarks that run Headgate and a peer one after the other, and report the ratio. Start them with benchmarks/run. */
@NullMarked
package io.headgate.benchmarks;

import org.jspecify.annotations.NullMarked;
