/** The last step of the loop: checked set-points, fallbacks, and operators' modes and overrides. */
@NullMarked
package io.headgate.app.site.actuate;

import org.jspecify.annotations.NullMarked;
