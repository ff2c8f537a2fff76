/** The third step of the loop: the case that goes to a worker, and the answer that comes back. */
@NullMarked
package io.headgate.app.site.solve;

import org.jspecify.annotations.NullMarked;
