package io.headgate.app.cli;

import io.headgate.app.epanet.EpanetModel;
import io.headgate.app.hydraulics.SimulationRun;
import io.headgate.app.input.BadInputException;
import io.headgate.solvers.Wording;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "simulate",
        description = "Run an EPANET model under its own controls, and print its pressures, levels, energy and cost.")
final class SimulateCommand implements Runnable {
    private static final int MAX_HOURS = 3_660 * 24;

    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "MODEL", description = "An EPANET .inp file.")
    private Path file;

    @Option(names = "--hours", paramLabel = "N", description = "How long to run. The default is the file's duration.")
    private @Nullable Double hours;

    @Option(names = "--json", description = "Print JSON, with every node's head at each whole hour.")
    private boolean json;

    @Override
    public void run() {
        if (hours != null && !(hours >= 0 && hours <= MAX_HOURS)) {
            throw new BadInputException(
                    "--hours", "it is " + Wording.number(hours) + ".", "Use 0 to " + MAX_HOURS + ".");
        }
        EpanetModel model = EpanetModel.read(file);
        int seconds = hours == null ? model.durationSeconds() : (int) Math.round(hours * HydraulicModel.HOUR);
        SimulationRun run = new SimulationRun(model, seconds, json);
        if (json) {
            run.printJson(spec.commandLine().getOut());
        } else {
            run.printText(spec.commandLine().getOut());
        }
    }
}
