package io.headgate.app;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.headgate.app.site.actuate.Operators;
import io.headgate.app.site.actuate.SetPoints;
import io.headgate.app.site.measure.Telemetry;
import io.headgate.app.site.state.CycleProgress;
import io.headgate.app.site.state.StateTransaction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("io.headgate");
    private static final String[] KINDS =
            Kinds.ALL.names().stream().map(kind -> "io.headgate.app." + kind).toArray(String[]::new);
    private static final String[] CORE = Stream.concat(
                    Stream.of("io.headgate.app.site..", "io.headgate.app.signal"), Stream.of(KINDS))
            .toArray(String[]::new);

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
        slices().matching("io.headgate.app.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void aKindReachesTheStateAndThePlantOnlyThroughItsContext() {
        noClasses()
                .that()
                .resideInAnyPackage(KINDS)
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(
                        StateTransaction.class, SetPoints.class, Operators.class, Telemetry.class, CycleProgress.class)
                .check(CLASSES);
    }

    /** The words are the kinds' names, and the quantities of their schedules. */
    @Test
    void theSharedCodeNamesNoKindAndNoQuantity() throws IOException {
        Pattern named = Pattern.compile("[\"'`](" + String.join("|", Kinds.ALL.names())
                + "|flow|volume|level|set-point|power|price|supply|quality:)[\"'`]");
        for (String folder : List.of(
                "java/io/headgate/app/site", "java/io/headgate/app/backtest", "resources/io/headgate/app/console")) {
            try (Stream<Path> files = Files.walk(Path.of("src/main", folder))) {
                for (Path file : files.filter(Files::isRegularFile).toList()) {
                    // An order's flow is a field of the order's topic, whatever the kind.
                    assertThat(Files.readString(file).replace("amountField(\"Flow\", \"flow\")", ""))
                            .as(file.toString())
                            .doesNotContainPattern(named);
                }
            }
        }
    }
}
