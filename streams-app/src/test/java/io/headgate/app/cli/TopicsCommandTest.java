package io.headgate.app.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TopicsCommandTest {
    @Test
    void theScriptCallsKafkasToolsAndAPrincipalStaysText(@TempDir Path folder) throws Exception {
        String principal = "User:CN=o'brien $(touch injected), O=Water";
        for (String tool : List.of("kafka-topics.sh", "kafka-acls.sh")) {
            Path stub = Files.writeString(folder.resolve(tool), "#!/bin/sh\nprintf '%s|' \"$@\"\necho\n");
            assertThat(stub.toFile().setExecutable(true)).isTrue();
        }
        Files.writeString(
                folder.resolve("setup.sh"),
                Cli.run("topics", "--prefix=north.", "-Xtopics.replication=3", "--principal", principal)
                        .out());
        ProcessBuilder shell = new ProcessBuilder("sh", "setup.sh", "--bootstrap-server", "kafka.example:9092")
                .directory(folder.toFile());
        shell.environment().merge("PATH", folder.toString(), (usual, own) -> own + ":" + usual);

        String calls = new String(shell.start().getInputStream().readAllBytes(), UTF_8);

        assertThat(calls.lines())
                .allMatch(call -> call.startsWith("--bootstrap-server|kafka.example:9092|"))
                .anyMatch(call -> call.contains(
                        "--topic|north.sites|--partitions|4|--replication-factor|3|--config|cleanup.policy=compact|"))
                .anyMatch(call -> call.endsWith("--allow-principal|" + principal
                        + "|--transactional-id|north.processor-|--resource-pattern-type|prefixed|--operation|write|"));
        assertThat(folder.resolve("injected")).doesNotExist();
    }
}
