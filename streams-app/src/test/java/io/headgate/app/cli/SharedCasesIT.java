package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.headgate.app.Kinds;
import io.headgate.app.Outside;
import io.headgate.app.faults.Scale;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each shared case through the launcher, with default settings in a 1 GB heap, judged by the shared checker. */
@Tag("slow")
@Timeout(300)
class SharedCasesIT {
    @TempDir
    private Path folder;

    static Stream<String> kinds() {
        return Kinds.withExamples().stream();
    }

    @ParameterizedTest
    @MethodSource("kinds")
    void everyCaseOfTheKindHolds(String kind) throws Exception {
        requireEveryCaseHolds(kind, Long.MAX_VALUE);
    }

    private void requireEveryCaseHolds(String kind, long largestBytes, String... options) throws Exception {
        try (Stream<Path> files = Files.list(Outside.shared("cases"))) {
            List<Path> cases = files.filter(
                            file -> file.getFileName().toString().startsWith(kind + "-"))
                    .filter(file -> file.toFile().length() <= largestBytes)
                    .sorted()
                    .toList();
            assertThat(cases).isNotEmpty();
            for (Path file : cases) {
                assertThat(Outside.check(file, solve(file, options)))
                        .as(file.toString())
                        .startsWith("holds");
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"admm", "apg"})
    void firstFlowsAreWithinEightTenThousandthsOfTheAuthorsOwn(String method) throws Exception {
        Path file = Outside.shared("cases/network-barcelona-three-tanks.json");
        JsonNode theirs = new ObjectMapper().readTree(file.toFile()).at("/reference/firstFlows");
        double largest =
                theirs.valueStream().mapToDouble(JsonNode::asDouble).max().orElseThrow();

        Path result = solve(file, "--method", method);

        JsonNode ours = new ObjectMapper().readTree(result.toFile()).get("flows");
        theirs.forEachEntry((link, flow) -> assertThat(ours.get(link).get(0).asDouble())
                .as(link)
                .isCloseTo(flow.asDouble(), within(0.0008 * largest)));
        assertThat(Outside.check(file, result)).startsWith("holds");
    }

    @Test
    void theTenPoolsGetTheBestKnownCostWithABoundAndItsGap() throws Exception {
        JsonNode json = new ObjectMapper()
                .readTree(solve(Outside.shared("cases/channel-ten-pools.json")).toFile());

        double objective = json.get("objective").asDouble();
        assertThat(objective).isLessThan(415.535);
        assertThat(json.get("bound").asDouble()).isBetween(objective / 3, objective);
        assertThat(json.get("gap").asDouble()).isCloseTo(1 - json.get("bound").asDouble() / objective, within(1e-12));
    }

    @Test
    void theTwoStagesReproduceThePapersGridOptimumAndImproveOnIt() throws Exception {
        Path file = Outside.shared("cases/channel-ten-pools.json");

        Path result = solve(file, "--method", "two-stage", "--grid-minutes", "60");

        JsonNode json = new ObjectMapper().readTree(result.toFile());
        assertThat(json.get("gridObjective").asDouble()).isBetween(864.0, 869.0);
        assertThat(json.get("objective").asDouble()).isLessThan(864);
        Matcher breach = Pattern.compile("worst breach (\\S+)").matcher(Outside.check(file, result));
        assertThat(breach.find()).isTrue();
        assertThat(Double.parseDouble(breach.group(1))).isNotPositive();
    }

    private Path solve(Path file, String... options) throws Exception {
        try (Launched solve = new Launched(
                folder,
                Stream.concat(Stream.of("solve", file), Stream.of(options)).toArray())) {
            assertThat(solve.waitFor()).as(solve.err()).isZero();
            return solve.outFile();
        }
    }

    /** A processor stands in for the device, and takes minutes over the largest tree. {@code -Dheadgate.long} includes it. */
    @Test
    void networkCasesHoldOnOpenCl() throws Exception {
        Outside.need(
                Files.exists(Path.of("/etc/OpenCL/vendors/pocl.icd"))
                        && Stream.of("x86_64", "aarch64")
                                .anyMatch(machine ->
                                        Files.exists(Path.of("/usr/lib", machine + "-linux-gnu", "libOpenCL.so.1"))),
                "PoCL or its loader is absent");

        requireEveryCaseHolds("network", Scale.of(1_000_000, Integer.MAX_VALUE), "--device", "opencl");
    }

    @Test
    void withoutAnOpenClDeviceItSaysSo() throws Exception {
        try (Launched run = new Launched(
                folder,
                Map.of(
                        "OCL_ICD_VENDORS",
                        Files.createDirectory(folder.resolve("none")).toString()),
                new Object[] {"solve", Outside.shared("cases/network-city-1.json"), "--device=opencl"})) {
            assertThat(run.waitFor()).isEqualTo(2);
            assertThat(run.err()).contains("--device", "OpenCL driver");
        }
    }
}
