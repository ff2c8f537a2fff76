package io.headgate.app.process;

import io.headgate.app.input.Node;
import io.headgate.app.site.Answer;
import io.headgate.app.site.Site;
import io.headgate.app.site.SiteKind;
import io.headgate.app.site.SolveOptions;
import io.headgate.solvers.process.Observation;
import io.headgate.solvers.process.Optimiser;
import io.headgate.solvers.process.ProcessModel;
import io.headgate.solvers.process.Unit;
import java.util.List;
import java.util.Random;

/** Treatment processes, and any other plant with a steady state. */
public final class ProcessKind implements SiteKind {
    @Override
    public String name() {
        return "process";
    }

    @Override
    public Site read(Node site) {
        return new ProcessSite(ProcessFile.read(site));
    }

    @Override
    public Answer solve(Node caseFile, SolveOptions options) {
        Node site = caseFile.get("site");
        Node inputs =
                caseFile.get("inputs").allow("simulatedPlant", "noise", "samples", "seed", "history", "start", "fixed");
        ProcessModel model = ModelFile.model(site, inputs.section("start"), inputs.section("fixed"));
        MethodFile solver = MethodFile.read(options.solver(site), model);
        if (inputs.find("simulatedPlant").isPresent() == inputs.find("history").isPresent()) {
            throw inputs.fault(
                    "the case needs a simulatedPlant to experiment on, or the history of a real one.",
                    "Give one of the two.");
        }
        long start = System.nanoTime();
        if (inputs.find("history").isPresent()) {
            List<Observation> history = inputs.get("history").items().stream()
                    .map(move -> observation(move, model))
                    .toList();
            return ProcessAnswer.advising(
                    model,
                    Optimiser.advise(model, solver.method(), solver.maxMoves(), history),
                    (System.nanoTime() - start) / 1e9);
        }
        TruePlant plant = new TruePlant(inputs.get("simulatedPlant"), model);
        double noise = inputs.number("noise", 0, 0, 1e12);
        int samples = inputs.integer("samples", 50, 2, 100_000);
        Random random = new Random(inputs.integer("seed", 1, 0, Integer.MAX_VALUE));
        Optimiser.Outcome outcome = Optimiser.run(
                model,
                solver.method(),
                solver.maxMoves(),
                setPoints -> plant.observe(setPoints, noise, samples, random));
        return ProcessAnswer.finished(model, outcome, plant, noise, (System.nanoTime() - start) / 1e9);
    }

    private static Observation observation(Node move, ProcessModel model) {
        move.allow("setPoints", "outputs", "errors");
        List<String> setPoints =
                model.setPoints().stream().map(Unit.SetPoint::name).toList();
        List<String> outputs = model.measuredOutputs();
        return new Observation(
                setPoints.stream()
                        .mapToDouble(name ->
                                move.get("setPoints").allow(setPoints).get(name).number())
                        .toArray(),
                outputs.stream()
                        .mapToDouble(name ->
                                move.get("outputs").allow(outputs).get(name).number())
                        .toArray(),
                outputs.stream()
                        .mapToDouble(
                                name -> move.section("errors").allow(outputs).number(name, 0, 0, 1e300))
                        .toArray());
    }
}
