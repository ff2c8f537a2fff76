package io.headgate.app;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Instant;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.headgate");
    private static final String[] KINDS =
            Kinds.ALL.names().stream().map(kind -> "io.headgate.app." + kind).toArray(String[]::new);
    private static final String[] CORE =
            Stream.concat(Stream.of("io.headgate.app.site"), Stream.of(KINDS)).toArray(String[]::new);

    @Test
    void theSolversKnowNothingOfKafkaAvroOrFiles() {
        noClasses()
                .that()
                .resideInAPackage("io.headgate.solvers..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "org.apache..",
                        "com.fasterxml..",
                        "java.nio.file..",
                        "java.net..",
                        "io.headgate.app..",
                        "io.headgate.schemas..")
                .check(CLASSES);
    }

    @Test
    void theControllersReadNoClockAndDoNoIo() {
        noClasses()
                .that()
                .resideInAnyPackage(CORE)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.kafka..", "java.nio.file..", "java.net..", "org.slf4j..")
                .orShould()
                .callMethod(Instant.class, "now")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .check(CLASSES);
    }

    @Test
    void onlyTheRegistryOfKindsKnowsAKind() {
        for (String kind : KINDS) {
            noClasses()
                    .that()
                    .resideOutsideOfPackage(kind)
                    .and()
                    .doNotBelongToAnyOf(Kinds.class)
                    .should()
                    .dependOnClassesThat()
                    .resideInAPackage(kind)
                    .check(CLASSES);
        }
    }

    @Test
    void packagesFormNoCycle() {
        slices().matching("io.headgate.(*).(*)..").should().beFreeOfCycles().check(CLASSES);
    }
}
