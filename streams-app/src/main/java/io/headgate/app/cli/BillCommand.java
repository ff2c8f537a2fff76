package io.headgate.app.cli;

import io.headgate.app.billing.RecordedLoad;
import io.headgate.app.billing.Statement;
import io.headgate.app.billing.TariffDocument;
import io.headgate.app.input.BadInputException;
import io.headgate.app.signal.Sort;
import io.headgate.solvers.Wording;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "bill", description = "Print each month's electricity bill for a recorded load.")
final class BillCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Mixin
    private Reading reading;

    @Parameters(
            index = "0",
            paramLabel = "TARIFF",
            description = "An eeco CSV file, a URDB JSON file, a tariff in YAML, or a site file.")
    private Path tariffFile;

    @Parameters(
            index = "1..*",
            arity = "1..*",
            paramLabel = "LOAD",
            description = "As for import, in kW, MW, or kWh for each interval.")
    private List<Path> loadFiles = new ArrayList<>();

    @Option(names = "--tariff", paramLabel = "NAME", description = "Which of a site file's tariffs.")
    private @Nullable String name;

    @Option(
            names = "--signal",
            paramLabel = "SORT",
            description = "What a value stands for: mean-starting (the default), mean-ending, held or total.")
    private @Nullable String signal;

    @Option(names = "--new-meter", description = "A ratchet finds no peaks before the load starts.")
    private boolean newMeter;

    @Option(names = "--json", description = "Print JSON, with the totals energy, demand and fixed.")
    private boolean json;

    @Override
    public void run() {
        Map<String, Sort> sorts = Sort.byKeyword();
        if (signal != null && !sorts.containsKey(signal)) {
            throw new BadInputException(
                    "--signal", "it is " + Wording.quote(signal) + ".", Wording.suggest(signal, sorts.keySet()));
        }
        TariffDocument document = new TariffDocument(tariffFile, Optional.ofNullable(name));
        // A fault in the tariff is found before a long load is read.
        if (!document.in(ZoneOffset.UTC).hasRatchet() && newMeter) {
            throw new BadInputException(
                    "--new-meter", "it has no effect, since the tariff has no ratchet.", "Leave it out.");
        }
        Optional<ZoneId> stated = document.zone().or(reading::zone);
        RecordedLoad load = new RecordedLoad(
                loadFiles,
                reading.options().orInZone(stated.orElse(ZoneOffset.UTC)),
                Optional.ofNullable(signal).map(sorts::get),
                spec.commandLine().getErr()::println);
        ZoneId zone = stated.orElseGet(load::zone);
        Statement statement = new Statement(document.in(zone), load, zone, newMeter);
        if (json) {
            statement.printJson(spec.commandLine().getOut());
        } else {
            statement.printText(spec.commandLine().getOut());
        }
    }
}
