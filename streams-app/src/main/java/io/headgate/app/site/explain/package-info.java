/** What operators are told of a site and of its decisions. Nothing here affects a decision. */
@NullMarked
package io.headgate.app.site.explain;

import org.jspecify.annotations.NullMarked;
