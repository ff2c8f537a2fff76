package io.headgate.app.hydraulics;

import com.fasterxml.jackson.core.JsonGenerator;
import io.headgate.app.epanet.EpanetModel;
import io.headgate.app.input.BadInputException;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import io.headgate.solvers.internal.hydraulics.RunSummary;
import io.headgate.solvers.internal.hydraulics.Simulation;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** A model run under its own controls, with the heads of each whole hour if they are wanted. */
public final class SimulationRun {
    /** Nodes times hours. So many heads make about 200 MB of JSON. */
    private static final long MAX_HEADS = 20_000_000;

    /** A year in steps of a minute is about a quarter of this. */
    private static final int MAX_STEPS = 2_000_000;

    /** In the units of {@link Simulation#work}: a few minutes. Events and trials can add work that the steps do not foretell. */
    private static final double MAX_WORK = 2e10;

    /** A run may spend this share of the work ahead of its progress, and so a hopeless one is stopped in seconds. */
    private static final double HEAD_START = 0.01;

    final EpanetModel source;
    final int seconds;
    final RunSummary summary;
    /** By hour and node. */
    final List<double[]> heads = new ArrayList<>();

    final double[] endLevels;

    public SimulationRun(EpanetModel source, int seconds, boolean keepHeads) {
        this.source = source;
        this.seconds = seconds;
        HydraulicModel model = source.hydraulics();
        long mostHours = MAX_HEADS / model.nodes().size();
        if (keepHeads && seconds / HydraulicModel.HOUR > mostHours) {
            throw new BadInputException(
                    "--hours",
                    "that would print over " + MAX_HEADS + " heads.",
                    "Ask for " + mostHours + " hours or fewer, or leave out --json.");
        }
        if (seconds / model.timing().hydraulicStep() > MAX_STEPS) {
            throw new BadInputException(
                    source.name(),
                    "steps of " + model.timing().hydraulicStep() + " s for " + TextTable.elapsed(seconds)
                            + " hours are over " + MAX_STEPS + " steps.",
                    "Lengthen the hydraulic, pattern and report steps under [TIMES], or ask for fewer --hours.");
        }
        Simulation simulation = new Simulation(source.prepare(model, Set.of()));
        summary = new RunSummary(model, simulation);
        for (int hour = 0; hour <= seconds; hour += HydraulicModel.HOUR) {
            runUntil(hour, simulation);
            double[] now = summary.solve();
            if (keepHeads) {
                heads.add(now.clone());
            }
        }
        runUntil(seconds, simulation);
        endLevels = IntStream.range(0, model.tanks().size())
                .mapToDouble(simulation::level)
                .toArray();
    }

    private void runUntil(int end, Simulation simulation) {
        while (simulation.time() < end) {
            summary.step(end);
            if (simulation.work() > MAX_WORK * (HEAD_START + (double) simulation.time() / seconds)) {
                throw new BadInputException(
                        source.name(),
                        "at the pace of its first " + TextTable.elapsed(simulation.time())
                                + " hours, the run would pass the limit on work.",
                        "Ask for fewer --hours, lengthen the steps under [TIMES], or look for controls that undo each other.");
            }
        }
    }

    public void printText(PrintWriter out) {
        new RunText(source.hydraulics(), summary).print(out, source, seconds, endLevels);
    }

    public void printJson(PrintWriter out) {
        HydraulicModel model = source.hydraulics();
        JsonOutput.print(out, json -> {
            json.writeNumberField("hours", (double) seconds / HydraulicModel.HOUR);
            json.writeNumberField("kwh", Arrays.stream(summary.kilowattHours).sum());
            json.writeNumberField("cost", summary.totalCost());
            writeFirstSeconds(json, "cutOff", summary.firstCutOff);
            writeFirstSeconds(json, "shutIn", summary.firstShutIn);
            json.writePOJOField("unbalanced", summary.unbalanced);
            json.writePOJOField("ignored", source.ignored());
            json.writeObjectFieldStart("heads");
            for (int node = 0; node < model.nodes().size(); node++) {
                json.writeArrayFieldStart(model.nodes().get(node).id());
                for (double[] hour : heads) {
                    JsonOutput.writeMetres(json, hour[node]);
                }
                json.writeEndArray();
            }
            json.writeEndObject();
        });
    }

    private void writeFirstSeconds(JsonGenerator json, String key, int[] byNode) throws IOException {
        json.writeObjectFieldStart(key);
        for (int node = 0; node < byNode.length; node++) {
            if (byNode[node] != RunSummary.NEVER) {
                json.writeNumberField(source.hydraulics().nodes().get(node).id(), byNode[node]);
            }
        }
        json.writeEndObject();
    }
}
