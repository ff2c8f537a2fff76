package io.headgate.app.cli;

import static io.headgate.solvers.Wording.quote;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import io.headgate.app.epanet.EpanetModel;
import io.headgate.app.hydraulics.DaySchedule;
import io.headgate.app.hydraulics.ScheduleRequest;
import io.headgate.app.input.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "schedule",
        description =
                "Find the cheapest day of pump runs for an EPANET model, with no tank ending lower than it began.")
final class ScheduleCommand implements Runnable {
    private static final int DAY_MINUTES = 24 * 60;

    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "MODEL", description = "An EPANET .inp file.")
    private Path file;

    @Option(
            names = "--max-starts",
            paramLabel = "N",
            description = "For each pump, counted round the clock. The default is ${DEFAULT-VALUE}.")
    private int maxStarts = 4;

    @Option(names = "--min-run-minutes", paramLabel = "N", description = "The shortest run.")
    private int minRunMinutes;

    @Option(names = "--min-rest-minutes", paramLabel = "N", description = "The shortest stop between two runs.")
    private int minRestMinutes;

    @Option(
            names = "--min-pressure",
            paramLabel = "[NODE=]METRES",
            description =
                    "For one node, or for every other customer. The default is 20, or what the file's own controls give if that is less.")
    private List<String> minPressures = new ArrayList<>();

    @Option(
            names = "--step-minutes",
            paramLabel = "N",
            description = "Switch only at multiples of this. The default is ${DEFAULT-VALUE}.")
    private int stepMinutes = 1;

    @Option(names = "--allow-full", description = "Let a tank stand full or empty, shut off as EPANET shuts it.")
    private boolean allowFull;

    @Option(
            names = "--may-fill",
            paramLabel = "TANK",
            description = "Let this one tank stand full, as behind an altitude valve.")
    private Set<String> mayFill = new TreeSet<>();

    @Option(names = "--switch", paramLabel = "LINK", description = "Schedule this valve or pipe too.")
    private Set<String> switched = new TreeSet<>();

    @Option(
            names = "--simulations",
            paramLabel = "N",
            description = "The budget. The default depends on the model's size.")
    private @Nullable Integer simulations;

    @Option(names = "--seed", paramLabel = "N", description = "Another seed gives another search.")
    private long seed = 1;

    @Option(
            names = "--threads",
            paramLabel = "N",
            description = "The most threads to use. It does not change the answer.")
    private int threads = Runtime.getRuntime().availableProcessors();

    @Option(names = "--json", description = "Print JSON, with each link's runs in minutes.")
    private boolean json;

    @Option(names = "--out", paramLabel = "FILE", description = "Write the model with the schedule as timed controls.")
    private @Nullable Path target;

    @Override
    public void run() {
        ScheduleRequest request = request();
        EpanetModel model = EpanetModel.read(file);
        if (target != null
                && target.toAbsolutePath()
                        .normalize()
                        .equals(file.toAbsolutePath().normalize())) {
            throw new BadInputException(
                    "--out", "it names the model itself.", "Name another file, so that the model is kept.");
        }
        try (OutputFile copy = new OutputFile(target, ISO_8859_1)) {
            DaySchedule day = new DaySchedule(model, request);
            if (json) {
                day.printJson(spec.commandLine().getOut());
            } else {
                day.printText(spec.commandLine().getOut());
            }
            if (target != null && day.isFeasible()) {
                // Latin-1 passes every byte as it is.
                copy.out().print(new String(day.modelWithControls(), ISO_8859_1));
                copy.keep();
            } else if (target != null) {
                spec.commandLine().getErr().println(target + " was not written, because the schedule breaks a limit.");
            }
        }
    }

    private ScheduleRequest request() {
        require("--max-starts", maxStarts, 0, DAY_MINUTES / 2);
        require("--min-run-minutes", minRunMinutes, 0, DAY_MINUTES);
        require("--min-rest-minutes", minRestMinutes, 0, DAY_MINUTES);
        require("--threads", threads, 1, Integer.MAX_VALUE);
        require("--simulations", requireNonNullElse(simulations, 1), 1, Integer.MAX_VALUE);
        if (stepMinutes < 1 || !(60 % stepMinutes == 0 || (stepMinutes % 60 == 0 && DAY_MINUTES % stepMinutes == 0))) {
            throw new BadInputException(
                    "--step-minutes",
                    "it is " + stepMinutes + ".",
                    "Use a part of an hour, such as 5 or 30, or whole hours that divide a day.");
        }
        Map<String, Double> limits = new TreeMap<>();
        for (String given : minPressures) {
            int sign = given.lastIndexOf('=');
            String metres = given.substring(sign + 1).strip();
            if (!metres.matches("-?\\d{1,4}(\\.\\d{0,9})?")) {
                throw new BadInputException(
                        "--min-pressure",
                        quote(metres) + " is not a number of metres.",
                        "Write it like 25 or J12=27.5, once for each node.");
            }
            if (limits.put(given.substring(0, Math.max(0, sign)), Double.parseDouble(metres)) != null) {
                throw new BadInputException("--min-pressure", quote(given) + " repeats an earlier limit.", "Keep one.");
            }
        }
        Double general = limits.remove("");
        return new ScheduleRequest(
                maxStarts,
                minRunMinutes,
                minRestMinutes,
                general == null ? OptionalDouble.empty() : OptionalDouble.of(general),
                limits,
                stepMinutes,
                allowFull,
                mayFill,
                switched,
                simulations == null ? OptionalInt.empty() : OptionalInt.of(simulations),
                seed,
                threads);
    }

    private static void require(String option, int value, int least, int most) {
        if (value < least || value > most) {
            throw new BadInputException(
                    option,
                    "it is " + value + ".",
                    "Use " + least + (most == Integer.MAX_VALUE ? " or more." : " to " + most + "."));
        }
    }
}
