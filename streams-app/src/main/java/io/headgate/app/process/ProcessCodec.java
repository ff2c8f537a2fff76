package io.headgate.app.process;

import io.headgate.app.input.Node;
import io.headgate.app.site.solve.ById;
import io.headgate.app.site.solve.CaseFile;
import io.headgate.app.site.solve.SolveOptions;
import io.headgate.solvers.process.ProcessModel;
import java.util.List;
import java.util.Map;

/** Reads a process's case file into its record, and places each fault at its line. {@link WireFormat} writes the record. */
final class ProcessCodec {
    /** How many samples of a simulated plant are averaged for a move. That cuts their noise sevenfold. */
    private static final int USUAL_SAMPLES = 50;

    private ProcessCodec() {}

    static ProcessCase read(Node caseFile, SolveOptions options) {
        Node site = caseFile.get("site");
        Node inputs =
                caseFile.get("inputs").allow("simulatedPlant", "noise", "samples", "seed", "history", "start", "fixed");
        ProcessCase.Start start = new ProcessCase.Start(
                inputs.section("start").values(Node::number),
                inputs.section("fixed").values(Node::number));
        ProcessCase.Model read = model(site, options.solver(site), start);
        ProcessModel model = ProcessCase.model(read.units(), start);
        inputs.section("start").allow(ProcessCase.setPointNames(model));
        inputs.section("fixed").allow(ProcessCase.setPointNames(model));
        if (inputs.find("simulatedPlant").isPresent() == inputs.find("history").isPresent()) {
            throw inputs.fault(
                    "the case needs a simulatedPlant to experiment on, or the history of a real one.",
                    "Give one of the two.");
        }
        return new ProcessCase(
                read,
                new ProcessCase.Inputs(
                        start,
                        inputs.find("simulatedPlant")
                                .map(formulas -> simulation(formulas, inputs))
                                .orElse(null),
                        inputs.find("history")
                                .map(history -> history.items().stream()
                                        .map(move -> move(move, model))
                                        .toList())
                                .orElse(null)));
    }

    /** The part of a site file that a case holds. It is checked as it would run from this start. */
    static ProcessCase.Model model(Node site, Node solver, ProcessCase.Start start) {
        List<ProcessCase.ProcessUnit> units = ModelFile.units(site, start);
        ProcessModel model = site.build(() -> ProcessCase.model(units, start));
        if (model.measuredOutputs().isEmpty()) {
            throw site.get("units").fault("no output is measured, so nothing could correct the model.", "Add one.");
        }
        return new ProcessCase.Model(CaseFile.idOf(site), ProcessKind.NAME, units, MethodFile.read(solver, model));
    }

    private static ProcessCase.Simulation simulation(Node formulas, Node inputs) {
        return new ProcessCase.Simulation(
                ModelFile.outputs(formulas),
                inputs.number("noise", 0, 0, 1e12),
                inputs.integer("samples", USUAL_SAMPLES, 2, 100_000),
                inputs.integer("seed", 1, 0, Integer.MAX_VALUE));
    }

    private static ProcessCase.Move move(Node move, ProcessModel model) {
        move.allow("setPoints", "outputs", "errors");
        List<String> outputs = model.measuredOutputs();
        Node errors = move.section("errors").allow(outputs);
        return new ProcessCase.Move(
                numbers(move.get("setPoints"), ProcessCase.setPointNames(model)),
                numbers(move.get("outputs"), outputs),
                ById.of(outputs, index -> errors.number(outputs.get(index), 0, 0, 1e300)));
    }

    private static Map<String, Double> numbers(Node section, List<String> names) {
        section.allow(names);
        return ById.of(names, index -> section.get(names.get(index)).number());
    }
}
