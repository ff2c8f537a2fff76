/**
 * Scenario-tree stochastic MPC of a drinking-water network, after Sampathirao, Sopasakis, Bemporad and Patrinos.
 * Start at {@link io.headgate.solvers.network.NetworkSolver}. Volumes are in m³ and flows in m³/h throughout.
 */
@NullMarked
package io.headgate.solvers.network;

import org.jspecify.annotations.NullMarked;
