/** The decision loop, which turns a state and an event into changes and outputs by running the other steps in order. */
@NullMarked
package io.headgate.app.site.loop;

import org.jspecify.annotations.NullMarked;
