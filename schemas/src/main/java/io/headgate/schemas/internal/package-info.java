/** Shared by Headgate's own modules. It is no API. */
@NullMarked
package io.headgate.schemas.internal;

import org.jspecify.annotations.NullMarked;
