package io.headgate.app.process;

import static java.util.Objects.requireNonNull;

import io.headgate.app.input.Node;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteKind;
import io.headgate.app.site.solve.Answer;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.solvers.process.Method;
import io.headgate.solvers.process.Observation;
import io.headgate.solvers.process.Optimiser;
import io.headgate.solvers.process.ProcessModel;
import java.util.List;
import java.util.Random;

/** Treatment processes, and any other plant with a steady state. */
public final class ProcessKind implements SiteKind {
    static final String NAME = "process";

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public Site read(Node site) {
        return new ProcessSite(ProcessFile.read(site));
    }

    @Override
    public Answer solve(Node caseFile, SolveOptions options) {
        ProcessCase given = ProcessCodec.read(caseFile, options);
        ProcessModel model = given.model();
        Method method = given.site().solver().toSolver();
        int maxMoves = given.site().solver().maxIterations();
        ProcessCase.Simulation simulation = given.inputs().simulation();
        long start = System.nanoTime();
        if (simulation == null) {
            List<Observation> history = requireNonNull(given.inputs().history()).stream()
                    .map(move -> move.toSolver(model))
                    .toList();
            Optimiser.Advice advice = Optimiser.advise(model, method, maxMoves, history);
            return ProcessAnswer.advising(model, advice, (System.nanoTime() - start) / 1e9);
        }
        TruePlant plant = caseFile.get("inputs")
                .get("simulatedPlant")
                .build(() -> new TruePlant(simulation.simulatedPlant(), model));
        Random random = new Random(simulation.seed());
        Optimiser.Outcome outcome = Optimiser.run(
                model,
                method,
                maxMoves,
                setPoints -> plant.observe(setPoints, simulation.noise(), simulation.samples(), random));
        return ProcessAnswer.finished(model, outcome, plant, simulation.noise(), (System.nanoTime() - start) / 1e9);
    }
}
