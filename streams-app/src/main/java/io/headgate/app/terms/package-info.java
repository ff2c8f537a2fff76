/** The bill and the operating rules as one plan sees them. Both planners of a network read these. */
@NullMarked
package io.headgate.app.terms;

import org.jspecify.annotations.NullMarked;
