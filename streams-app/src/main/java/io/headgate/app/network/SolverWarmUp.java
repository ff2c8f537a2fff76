package io.headgate.app.network;

import io.headgate.app.input.Node;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.solvers.network.Network;
import io.headgate.solvers.network.NetworkProblem;
import io.headgate.solvers.network.NetworkSolver;
import io.headgate.solvers.network.SolverSettings;
import io.headgate.solvers.numerics.RowProduct;
import io.headgate.solvers.scenario.ScenarioTree;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/** Loads the solver on a second core while a process reads its first case, which saves a large solve a tenth of a second. */
final class SolverWarmUp {
    private static final AtomicBoolean STARTED = new AtomicBoolean();

    private SolverWarmUp() {}

    static void start(Node site, SolveOptions options) {
        if (options.threads() > 1 && !STARTED.getAndSet(true)) {
            int links = site.find("links")
                    .filter(Node::isList)
                    .map(list -> list.items().size())
                    .orElse(0);
            Thread thread = new Thread(
                    () -> {
                        RowProduct.prepare(links, !options.plainJava());
                        NetworkSolver.solve(
                                onePumpForAnHour(), SolverSettings.defaults().withMaxIterations(1));
                    },
                    "solver-warm-up");
            thread.setDaemon(true);
            thread.start();
        }
    }

    private static NetworkProblem onePumpForAnHour() {
        Network network = new Network(
                60,
                List.of("well"),
                List.of(),
                List.of(new Network.Tank("tank", 0, 1, 0)),
                List.of(new Network.Link("pump", "well", "tank", 0, 1, 1, 0, "grid")),
                List.of(),
                new Network.Weights(1, 1, 1, 1));
        return new NetworkProblem(
                network,
                new double[1],
                new double[1],
                new double[1][1],
                new double[1][0],
                ScenarioTree.certain(1, 0),
                List.of());
    }
}
