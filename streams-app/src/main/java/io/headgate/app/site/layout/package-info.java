/** What a site file describes, whatever its kind: settings, tariffs, sensors and actuators. */
@NullMarked
package io.headgate.app.site.layout;

import org.jspecify.annotations.NullMarked;
