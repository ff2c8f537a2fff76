/** What a kind implements in order to be simulated, backtested and set against a history. */
@NullMarked
package io.headgate.app.site.plant;

import org.jspecify.annotations.NullMarked;
