/** The {@code network} kind: pump and valve flows under uncertain demand, by scenario-tree stochastic MPC. */
@NullMarked
package io.headgate.app.network;

import org.jspecify.annotations.NullMarked;
