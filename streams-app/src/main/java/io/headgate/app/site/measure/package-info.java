/** The first step of the loop: screening readings, integrating them, and estimating what is stored. */
@NullMarked
package io.headgate.app.site.measure;

import org.jspecify.annotations.NullMarked;
