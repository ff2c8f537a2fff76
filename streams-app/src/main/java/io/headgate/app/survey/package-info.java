/** Sets a site file against a recorded history, and brings it into line with the meters. */
@NullMarked
package io.headgate.app.survey;

import org.jspecify.annotations.NullMarked;
