package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Outside;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** When the launcher makes and uses a class-data archive, seen by a script that stands in for the JVM. */
class LauncherArchiveTest {
    private static final String ARCHIVE = "-XX:SharedArchiveFile=";
    private static final String JAVA = """
            #!/bin/sh
            case $* in
              *-Xshare:dump*)
                echo dump >>"$DUMPS"
                echo "A warning"; echo "Another" >&2
                for word; do case $word in -XX:SharedArchiveFile=*) echo classes >"${word#*=}" ;; esac; done
                exit "${DUMP_STATUS:-0}" ;;
              *cli.Headgate*) printf '%s\\n' "$@" ;;
            esac
            """;

    @TempDir
    private Path folder;

    private Path install;
    private final Map<String, String> environment = new HashMap<>();

    @BeforeEach
    void install() throws IOException {
        install = folder.resolve("water works");
        Files.createDirectories(install.resolve("lib"));
        allow(install, "rwxr-xr-x");
        Files.writeString(install.resolve("headgate.jar"), "first");
        Files.writeString(install.resolve("lib/headgate-solvers.jar"), "first");
        allow(Files.copy(Outside.ROOT.resolve("headgate"), install.resolve("headgate")), "rwxr-xr-x");
        environment.put("DUMPS", Files.createFile(folder.resolve("dumps")).toString());
        environment.put("XDG_CACHE_HOME", folder.resolve("my cache").toString());
        useJdk("a jdk");
    }

    @Test
    void firstRunsAtTheSameTimeMakeOneArchiveAndSayNothing() throws Exception {
        List<Process> first = List.of(start("init"), start("check"), start("solve"), start("init"));
        for (Process process : first) {
            argumentsOf(process);
        }

        assertThat(archiveOf("tail").orElseThrow()).hasParent(install.resolve("class-data"));
        assertThat(dumps()).isOne();
    }

    @Test
    void anUrgentCommandDoesNotWaitForAnArchive() throws Exception {
        assertThat(archiveOf("site")).isEmpty();
        assertThat(dumps()).isZero();
    }

    @Test
    void anotherJdkOrJarGetsItsOwnArchiveAndFewAreKept() throws Exception {
        List<Path> archives = new ArrayList<>(List.of(archiveOf("init").orElseThrow()));
        for (String jar : List.of("headgate.jar", "lib/headgate-solvers.jar")) {
            Files.writeString(install.resolve(jar), "rebuilt");
            archives.add(archiveOf("init").orElseThrow());
            useJdk("jdk " + archives.size());
            archives.add(archiveOf("init").orElseThrow());
        }

        assertThat(archives).doesNotHaveDuplicates();
        try (Stream<Path> kept = Files.list(install.resolve("class-data"))) {
            assertThat(kept).hasSize(4);
        }
    }

    @Test
    void anArchiveThatOthersCouldReplaceIsNeverLoaded() throws Exception {
        Path beside = archiveOf("init").orElseThrow();

        allow(beside.getParent(), "rwxrwx---");
        Path cached = archiveOf("init").orElseThrow();
        assertThat(cached).hasParent(folder.resolve("my cache/headgate"));

        allow(folder.resolve("my cache"), "rwx---rwx");
        assertThat(archiveOf("init")).isEmpty();
    }

    @Test
    void aFailedDumpIsNeitherUsedNorTriedAgainAtOnce() throws Exception {
        environment.put("DUMP_STATUS", "1");

        assertThat(archiveOf("init")).isEmpty();
        assertThat(archiveOf("init")).isEmpty();
        assertThat(dumps()).isOne();
    }

    @Test
    void theUsersOwnChoiceOfArchiveStands() throws Exception {
        environment.put("JAVA_OPTS", "-XX:AOTCache=mine");

        assertThat(archiveOf("solve")).isEmpty();
    }

    private void useJdk(String name) throws IOException {
        Path bin = Files.createDirectories(folder.resolve(name).resolve("bin"));
        allow(Files.writeString(bin.resolve("java"), JAVA), "rwx------");
        environment.put("JAVA_HOME", folder.resolve(name).toString());
    }

    private static void allow(Path path, String permissions) throws IOException {
        Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(permissions));
    }

    private int dumps() throws IOException {
        return Files.readAllLines(folder.resolve("dumps")).size();
    }

    private Process start(String command) throws IOException {
        ProcessBuilder builder = new ProcessBuilder(install.resolve("headgate").toString(), command, "my site.yaml");
        builder.environment().keySet().retainAll(List.of("PATH"));
        builder.environment().putAll(environment);
        return builder.start();
    }

    private static List<String> argumentsOf(Process process) throws InterruptedException {
        List<String> arguments = process.inputReader().lines().toList();
        assertThat(process.errorReader().lines()).isEmpty();
        assertThat(process.waitFor()).isZero();
        assertThat(arguments).endsWith("my site.yaml").noneMatch(word -> word.matches("A warning|--add-modules.*"));
        return arguments;
    }

    private Optional<Path> archiveOf(String command) throws Exception {
        return argumentsOf(start(command)).stream()
                .filter(word -> word.startsWith(ARCHIVE))
                .map(word -> Path.of(word.substring(ARCHIVE.length())))
                .findFirst();
    }
}
