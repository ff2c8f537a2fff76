package io.headgate.app.released;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Outside;
import io.headgate.app.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Holds today's code to what each release offered. {@link ReleasedServerIT} has the parts that need a broker. */
class ReleasedSurfaceTest {
    private static final String NEW_SOLVER_TYPES = "config/new-solver-types.txt";

    @Test
    void everyPublicSignatureStays() throws IOException {
        Release.requireKeptForAll(JavaApi.FILE, JavaApi.today());
    }

    @Test
    void everyCommandAndFlagStays() throws IOException {
        Release.requireKeptForAll(Commands.FILE, Commands.today());
    }

    @Test
    void everyConnectorAndItsKeysStay() throws IOException {
        Release.requireKeptForAll(Connectors.FILE, Connectors.today());
    }

    @Test
    void everyTopicKeepsItsNameAndEveryField() throws IOException {
        Release.requireKeptForAll(TopicSchemas.FILE, TopicSchemas.today());
    }

    @Test
    void everySiteFileKeyIsStillRead() throws IOException {
        for (Release release : Release.all()) {
            for (Path sample : release.files(SiteKeys.SAMPLES)) {
                Cli check = Cli.run("check", sample);
                assertThat(check.status())
                        .withFailMessage(
                                "A site file of release %s is refused. Make the reader take it as it is.%n%s",
                                release, check.err())
                        .isZero();
            }
        }
        Release.requireKeptForAll(SiteKeys.FILE, new SiteKeys().listing());
    }

    @Test
    void aSolverTypeBecomesPublicOnlyOnPurpose() throws IOException {
        Set<String> intended = new HashSet<>(Files.readAllLines(Outside.ROOT.resolve(NEW_SOLVER_TYPES)));
        for (Release release : Release.all()) {
            intended.addAll(release.listing(JavaApi.FILE).subjects());
        }

        assertThat(JavaApi.publicTypesIn(JavaApi.SOLVERS).stream()
                        .map(Class::getName)
                        .filter(name -> !intended.contains(name)))
                .as(
                        "A public type must stay for good once it is released. Make these package-private, move them"
                                + " to a package named internal, or list them in %s",
                        NEW_SOLVER_TYPES)
                .isEmpty();
    }
}
