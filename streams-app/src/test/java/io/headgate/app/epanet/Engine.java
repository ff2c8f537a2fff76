package io.headgate.app.epanet;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.app.Outside;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The real EPANET engine, in a process of its own. */
final class Engine implements AutoCloseable {
    /** What it read of the file, and then what it measured in the last hour. */
    final JsonNode opening;

    JsonNode latest;

    private final ObjectMapper json = new ObjectMapper();
    private final Process process;
    private final BufferedReader answers;

    Engine(Path file, List<String> driven) throws Exception {
        process = new ProcessBuilder(Outside.nodeCommand(
                        "epanet.mjs",
                        Stream.concat(Stream.of(file), driven.stream()).toArray()))
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        answers = process.inputReader();
        opening = json.readTree(answers.readLine());
        latest = opening;
    }

    void runAnHour(List<Map<String, Object>> moves) throws IOException {
        process.outputWriter().write(json.writeValueAsString(moves) + "\n");
        process.outputWriter().flush();
        latest = json.readTree(answers.readLine());
    }

    @Override
    public void close() {
        process.destroyForcibly();
    }
}
