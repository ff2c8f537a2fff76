import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import io.headgate.solvers.network.NetworkSolution;
import io.headgate.solvers.network.NetworkSolver;
import io.headgate.solvers.network.SolverSettings;
import io.headgate.solvers.scenario.ScenarioTree;
import java.util.List;

/** The solvers as a plain library: four hours of pumping, of which the second is cheap. docs/architecture.md runs it. */
public final class PlanPumping {
    private PlanPumping() {}

    public static void main(String[] arguments) {
        Network network = new Network(
                60,
                List.of("well"),
                List.of(),
                List.of(new Network.Tank("tank", 0, 500, 100)),
                List.of(new Network.Link("pump", "well", "tank", 0, 200, 0, 0.5, "grid")),
                List.of(new Network.Demand("town", "tank")),
                new Network.Weights(1, 0, 5, 25));
        double[] volumes = {150};
        double[] previousFlows = {0};
        double[][] pricePerKwh = {{0.3}, {0.1}, {0.3}, {0.3}};
        double[][] demand = {{50}, {50}, {50}, {50}};
        NetworkProblem problem = new NetworkProblem(
                network, volumes, previousFlows, pricePerKwh, demand, ScenarioTree.certain(4, 1), List.of());

        if (NetworkSolver.solve(problem, SolverSettings.defaults()) instanceof NetworkSolution.Plan plan) {
            for (double[] flows : plan.flows()) {
                System.out.println(Math.round(flows[0]) + " m3/h");
            }
        }
    }
}
