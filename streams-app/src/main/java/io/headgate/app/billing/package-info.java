/** The bills of a recorded load: reads its files, and words the result. */
@NullMarked
package io.headgate.app.billing;

import org.jspecify.annotations.NullMarked;
