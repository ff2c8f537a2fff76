package io.headgate.app;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Things from outside the project. A test that lacks one skips, except under {@code .ci/run}, where it fails. */
public final class Outside {
    public static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

    private static final String PYTHON = System.getenv().getOrDefault("HEADGATE_PYTHON", "python3");

    private Outside() {}

    public static Path shared(String path) {
        Path file = ROOT.resolveSibling("shared").resolve(path);
        need(Files.exists(file), "../shared/" + path + " is absent");
        return file;
    }

    /** Runs the shared checker, and returns its verdict. */
    public static String check(Path caseFile, Path result) throws Exception {
        Path checker = shared("tools/check_case.py");
        need(succeeds(PYTHON, "-c", "import numpy, scipy"), "python3 with numpy and scipy is absent");
        return output(PYTHON, "-B", checker.toString(), caseFile.toString(), result.toString());
    }

    /** Runs one of the tests' Node scripts, and returns what it prints. */
    public static String node(String script, Object... arguments) throws Exception {
        return output(nodeCommand(script, arguments).toArray(String[]::new));
    }

    public static List<String> nodeCommand(String script, Object... arguments) throws InterruptedException {
        Path folder = Path.of("src/test/node");
        need(
                Files.exists(folder.resolve("node_modules")) && succeeds("node", "--version"),
                "node is absent, or npm ci has not been run in " + folder);
        return Stream.concat(Stream.of("node", folder.resolve(script).toAbsolutePath()), Stream.of(arguments))
                .map(Object::toString)
                .toList();
    }

    public static void need(boolean present, String reason) {
        if (System.getenv("HEADGATE_NO_SKIPS") != null) {
            assertThat(present).as(reason).isTrue();
        }
        assumeTrue(present, reason);
    }

    public static boolean succeeds(String... command) throws InterruptedException {
        try {
            return new ProcessBuilder(command)
                            .redirectErrorStream(true)
                            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                            .start()
                            .waitFor()
                    == 0;
        } catch (IOException e) {
            return false;
        }
    }

    /** Standard output and error together. */
    public static String output(String... command) throws Exception {
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        process.waitFor();
        return output.strip();
    }
}
