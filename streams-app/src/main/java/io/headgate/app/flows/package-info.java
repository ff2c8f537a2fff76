/** Plans a flow model under a bill and operating rules, with the real run periods of pumps that are on or off. */
@NullMarked
package io.headgate.app.flows;

import org.jspecify.annotations.NullMarked;
