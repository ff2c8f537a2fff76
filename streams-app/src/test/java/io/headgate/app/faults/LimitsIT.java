package io.headgate.app.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Samples;
import io.headgate.app.cli.Launched;
import io.headgate.app.embedded.DataFolder;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What lies past a limit is refused by a process with a small heap, and so is a place where it cannot run. */
@Tag("slow")
@Timeout(200)
class LimitsIT {
    @TempDir
    private Path folder;

    private void requireRefusal(String words, Object... arguments) throws Exception {
        try (Launched run = new Launched(folder, Map.of("JAVA_OPTS", "-Xmx256m -XX:TieredStopAtLevel=1"), arguments)) {
            assertThat(run.waitFor()).as(run.err()).isEqualTo(2);
            assertThat(run.err()).contains(words).doesNotContain("\tat ");
        }
    }

    private Path file(String text) throws IOException {
        return Files.writeString(folder.resolve("file"), text);
    }

    private static void writeMoreThanTheHeap(OutputStream out) throws IOException {
        byte[] block = "1".repeat(1 << 20).getBytes(UTF_8);
        for (int i = 0; i < 300; i++) {
            out.write(block);
        }
    }

    @Test
    void filesPastTheLimits() throws Exception {
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("bomb.gz")));
                ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(folder.resolve("bomb.xlsx")))) {
            writeMoreThanTheHeap(out);
            zip.putNextEntry(new ZipEntry("xl/sharedStrings.xml"));
            writeMoreThanTheHeap(zip);
        }
        requireRefusal("longer than the limit", "solve", "bomb.gz");
        requireRefusal("longer than the limit", "init", "--epanet", "bomb.gz");
        requireRefusal("the row is longer", "import", "--site=a", "--dry-run", "bomb.gz");
        requireRefusal("unpacks to over", "import", "--site=a", "--dry-run", "bomb.xlsx");
        requireRefusal("longer than the limit", "check", file("#".repeat(300_000)));
        requireRefusal("deep", "check", file("a: " + "[".repeat(50_000)));
        requireRefusal(
                "alias",
                "check",
                file("a0: &a0 [x, x]\n"
                        + IntStream.range(1, 30)
                                .mapToObj(i -> "a%d: &a%d [*a%d, *a%d]\n".formatted(i, i, i - 1, i - 1))
                                .collect(Collectors.joining())));
        requireRefusal(
                "file:",
                "check",
                file(Scale.smallSite("process").replace("45/rate", "(".repeat(900) + "rate" + ")".repeat(900))));
        requireRefusal(
                "file:",
                "check",
                file(
                        Samples.SITE
                                + "planning: {horizonSteps: 1000, branching: [2000, 2000, 2000]}\njunctions: [a, b, c, d, e, f, g, h]"));
        requireRefusal(
                "series",
                "import",
                "--site=a",
                "--unit=m",
                "--dry-run",
                file("time,tag,value\n"
                        + IntStream.range(0, 21_000)
                                .mapToObj(i -> "2026-01-01T00:00Z,t" + i + ",1\n")
                                .collect(Collectors.joining())));
    }

    @Test
    void aPortInUseAndAFullDiskAreNamedAndLeaveTheFolderAsItWas() throws Exception {
        List<String> flags = List.of("--kafka-port", "--registry-port", "--metrics-port", "--console-port");
        new DataFolder(folder.resolve("headgate-data")).close();
        String identity = Files.readString(folder.resolve("headgate-data/headgate.properties"));
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            for (String flag : flags) {
                requireRefusal(
                        flag,
                        Stream.concat(
                                        Stream.of("run"),
                                        flags.stream()
                                                .map(one -> one + "=" + (one.equals(flag) ? taken.getLocalPort() : 0)))
                                .toArray());
            }
        }
        requireRefusal("MB free", "run", "--min-free-mb=999999999");

        assertThat(folder.resolve("headgate-data/headgate.properties")).hasContent(identity);
    }
}
