/**
 * Scenario-tree stochastic MPC of a drinking-water network, after Sampathirao, Sopasakis, Bemporad and Patrinos.
 * Volumes are in m³ and flows in m³/h throughout.
 *
 * <p>The way in is {@link io.headgate.solvers.network.NetworkSolver}, which takes a {@code NetworkProblem} and
 * {@code SolverSettings}, and returns a {@code NetworkSolution}.
 */
@NullMarked
package io.headgate.solvers.network;

import org.jspecify.annotations.NullMarked;
