package io.headgate.app.cli;

import io.headgate.app.Kinds;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Runs the short commands once, so that the launcher learns which classes belong in its class-data archive. */
final class ClassDataTraining {
    /** Enough for the solver to choose the kernels that it uses for a large network. */
    private static final int TANKS = 12;

    private static final String CASE = """
            {"site": {"id": "training", "kind": "network", "sources": ["well"],
                      "tanks": [{"id": "works", "maxVolume": 9000}, %s],
                      "links": [{"id": "intake", "from": "well", "to": "works", "maxFlow": 900}, %s],
                      "demands": [%s]},
             "inputs": {"volumes": {"works": 4000, %s}, "previousFlows": {"intake": 0, %s},
                        "forecast": {%s}, "errorSamples": {%s},
                        "branching": [2], "pricePerKwh": {"grid": [0.1, 0.25, 0.2]}}}
            """;

    private ClassDataTraining() {}

    public static void main(String[] arguments) throws IOException {
        try (TemporaryFolder folder = new TemporaryFolder()) {
            for (String kind : Kinds.withExamples()) {
                run("init", kind);
                run("check", write(folder.path().resolve(kind + ".yaml"), SiteFile.packaged(kind + ".yaml")));
            }
            run("solve", write(folder.path().resolve("case.json"), networkCase()));
            run("--help");
        }
    }

    static String networkCase() {
        return CASE.formatted(
                forEachTank("{'id': 'tank#', 'maxVolume': 1000, 'safetyVolume': 200}"),
                forEachTank("{'id': 'pump#', 'from': 'works', 'to': 'tank#', 'maxFlow': 200, 'kwhPerM3': 0.5}"),
                forEachTank("{'id': 'homes#', 'node': 'tank#'}"),
                forEachTank("'tank#': 250"),
                forEachTank("'pump#': 0"),
                forEachTank("'homes#': [50, 60.123456789, 40]"),
                forEachTank("'homes#': [[0, 5, 5], [0, -5, -5], [0, 1, -2]]"));
    }

    private static String forEachTank(String entry) {
        return IntStream.range(0, TANKS)
                .mapToObj(tank -> entry.replace('\'', '"').replace("#", Integer.toString(tank)))
                .collect(Collectors.joining(", "));
    }

    private static String write(Path file, String text) throws IOException {
        return Files.writeString(file, text).toString();
    }

    private static void run(String... arguments) {
        Writer errors = new StringWriter();
        if (Headgate.run(new PrintWriter(Writer.nullWriter()), new PrintWriter(errors), arguments) != 0) {
            throw new IllegalStateException(arguments[0] + " failed: " + errors);
        }
    }
}
