package io.headgate.app.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.headgate.app.Http;
import io.headgate.app.Outside;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The guide's own commands against the launcher, in a heap of 256 MB, and then what a careless client might send. */
@Tag("slow")
@Timeout(240)
class FeedsGuideIT {
    @TempDir
    private Path folder;

    @Test
    void curlAndADroppedFileGetASiteToDecideWhichHugeBodiesDoNotStop() throws Exception {
        List<String> blocks = Pattern.compile("(?s)```sh\n(.*?)```")
                .matcher(Files.readString(Outside.ROOT.resolve("docs/feeds.md")))
                .results()
                .map(block -> block.group(1))
                .toList();
        assertThat(blocks.get(0)).contains("init network > hillside.yaml", "run hillside.yaml --watch drop");
        Files.writeString(
                folder.resolve("hillside.yaml"), Cli.run("init", "network").out());
        Map<String, String> small = Map.of("JAVA_OPTS", "-Xmx256m -XX:+ExitOnOutOfMemoryError -XX:TieredStopAtLevel=1");
        try (Launched run = Launched.run(List.of(), folder, small, "hillside.yaml", "--watch", "drop")) {
            String console = run.awaitErr("Console: (\\S+)/");
            String site = console + "/api/sites/hillside";
            assertThat(shell((blocks.get(1) + blocks.get(2)).replace("http://localhost:8080", console)))
                    .contains("\"stored\":3", "\"stored\":2");
            await().atMost(Duration.ofSeconds(90))
                    .until(() ->
                            Http.get(site).json().at("/schedule/decisionId").asLong() > 0);

            Files.writeString(folder.resolve("drop/notes.txt"), "To do:\nRing the supplier.\n");
            refuseHugeBodies(site);
            commandAmidBatches(site);
            await().atMost(Duration.ofSeconds(30))
                    .until(() -> Http.get(site)
                            .json()
                            .at("/status/alerts")
                            .toString()
                            .contains("file-refused"));
            assertThat(run.isAlive()).as(run.err()).isTrue();
        }
    }

    /** On a busy machine some wait too long for their turn, and are told to come again. */
    private void refuseHugeBodies(String site) throws Exception {
        Files.writeString(folder.resolve("deep"), "{\"tag\":" + "[".repeat(1_000_000));
        Files.writeString(folder.resolve("text"), "{\"tag\":\"" + "x".repeat(20_000_000) + "\"}");
        Files.writeString(folder.resolve("wide"), "{\"tag\":[" + "{},".repeat(5_000_000) + "{}]}");
        Files.writeString(folder.resolve("many"), readings(10_001));
        try (OutputStream bomb = new GZIPOutputStream(Files.newOutputStream(folder.resolve("bomb")))) {
            for (int megabyte = 0; megabyte < 300; megabyte++) {
                bomb.write(" ".repeat(1 << 20).getBytes(UTF_8));
            }
        }
        assertThat(shell("for n in 1 2 3 4; do for body in deep text wide many bomb; do "
                                + post(site, "$body --retry 20") + " & done; done; wait")
                        .lines())
                .hasSize(20)
                .containsOnly("413");
    }

    private void commandAmidBatches(String site) throws Exception {
        Files.writeString(folder.resolve("batch"), readings(10_000));
        assertThat(shell("gzip batch; for n in 1 2 3 4 5 6; do " + post(site, "batch.gz") + " & done; wait")
                        .lines())
                .contains("202")
                .isSubsetOf("202", "429");
        Http command = Http.call(site + "/commands", "{\"action\": \"set_mode\", \"mode\": \"advisory\"}");
        assertThat(command.status()).as(command.body()).isIn(200, 202);
    }

    private static String post(String site, String file) {
        return "curl -sS -o answer-$n-$body -w '%{http_code}\\n' --data-binary @" + file + " " + site + "/readings";
    }

    private static String readings(int count) {
        long now = Instant.now().toEpochMilli();
        return IntStream.range(0, count)
                .mapToObj(at -> "{\"tag\":\"low-tank\",\"time\":" + (now + at) + ",\"value\":3.4,\"unit\":\"m\"}")
                .collect(Collectors.joining(",", "[", "]"));
    }

    private String shell(String script) throws IOException, InterruptedException {
        ProcessBuilder builder = new ProcessBuilder("sh", "-ec", script)
                .directory(folder.toFile())
                .redirectErrorStream(true);
        builder.environment().put("no_proxy", "127.0.0.1");
        Process process = builder.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }
}
