/** A site's hydraulic model in closed loop: how it is corrected from readings, and how it becomes a scheduling problem. */
@NullMarked
package io.headgate.app.pumping;

import org.jspecify.annotations.NullMarked;
