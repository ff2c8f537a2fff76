/** Turns an EPANET input file into a network's site file. */
@NullMarked
package io.headgate.app.epanet;

import org.jspecify.annotations.NullMarked;
