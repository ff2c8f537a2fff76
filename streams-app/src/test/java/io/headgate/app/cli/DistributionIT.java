package io.headgate.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Outside;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The archive, unpacked away from the checkout. */
@Tag("slow")
@Timeout(180)
class DistributionIT {
    @Test
    void itRunsTheDemoAndItsSolversServeAsALibrary(@TempDir Path folder) throws Exception {
        try (Stream<Path> built = Files.list(Path.of("target"));
                ZipFile archive =
                        new ZipFile(built.filter(file -> file.toString().endsWith(".zip"))
                                .findFirst()
                                .orElseThrow()
                                .toFile())) {
            for (ZipEntry entry :
                    archive.stream().filter(one -> !one.isDirectory()).toList()) {
                Path file = folder.resolve(entry.getName().split("/", 2)[1]);
                Files.copy(
                        archive.getInputStream(entry),
                        Files.createDirectories(file.getParent()).resolve(file.getFileName()));
            }
        }
        String home = System.getProperty("java.home");

        assertThat(Outside.output(
                        "env", "JAVA_HOME=" + home, "sh", folder + "/headgate", "demo", "--hours=1", "--json"))
                .contains("\"id\":\"hillside\",\"kind\":\"network\",\"decisions\":1,\"fallbacks\":0");
        assertThat(folder.resolve("LICENSE")).content().contains("Apache License");
        try (Stream<Path> jars = Files.list(folder.resolve("lib"))) {
            String classPath = jars.map(Path::toString)
                    .filter(jar -> jar.matches(".*/(headgate-solvers|ojalgo|jspecify)-.*"))
                    .collect(Collectors.joining(File.pathSeparator));
            assertThat(Outside.output(
                                    home + "/bin/java", "-cp", classPath, folder + "/examples/library/PlanPumping.java")
                            .lines())
                    .endsWith("0 m3/h", "150 m3/h", "0 m3/h", "0 m3/h");
        }
    }
}
