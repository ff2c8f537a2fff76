package io.headgate.app.network;

import io.headgate.solvers.SolveReport;
import io.headgate.solvers.network.NetworkProblem;
import io.headgate.solvers.network.NetworkSolution;

/**
 * One subnetwork's problem as it was solved, and the outcome.
 *
 * @param errorScale below 1 if the error samples had to shrink for any plan to exist
 */
record SubnetworkResult(
        NetworkProblem problem, SolveReport<NetworkSolution> report, double errorScale, double seconds) {
    /** The plan, which the caller knows to exist. */
    NetworkSolution.Plan plan() {
        return (NetworkSolution.Plan) report.solution();
    }
}
