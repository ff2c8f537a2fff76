package io.headgate.app.released;

import static org.assertj.core.api.Assertions.assertThat;

import io.headgate.app.Kinds;
import io.headgate.schemas.SolveStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Writes the folder of the release that {@code -Dheadgate.golden} names. Only {@code config/record-release} runs it. It
 * adds what is missing, and never changes what is there.
 */
class RecordRelease {
    private static final Release RELEASE = new Release(System.getProperty("headgate.golden"));

    @TempDir
    private Path scratch;

    @BeforeAll
    static void makeTheFolder() throws IOException {
        Files.createDirectories(RELEASE.file(SiteKeys.SAMPLES));
    }

    private static boolean lacks(String name) {
        return Files.notExists(RELEASE.file(name));
    }

    private static void save(String name, Listing listing) throws IOException {
        assertThat(listing.subjects()).as(name).isNotEmpty();
        if (lacks(name)) {
            Files.writeString(RELEASE.file(name), listing.text());
        }
    }

    @Test
    void theSignaturesCommandsConnectorsAndSchemasAreListed() throws IOException {
        save(JavaApi.FILE, JavaApi.today());
        save(Commands.FILE, Commands.today());
        save(Connectors.FILE, Connectors.today());
        save(TopicSchemas.FILE, TopicSchemas.today());
    }

    @Test
    void theSiteFileKeysAreListed() throws IOException {
        for (String kind : Kinds.withExamples()) {
            String name = SiteKeys.SAMPLES + "/" + kind + "-example.yaml";
            if (lacks(name)) {
                Files.copy(Path.of("../examples", kind + ".yaml"), RELEASE.file(name));
            }
        }
        SiteKeys keys = new SiteKeys();
        assertThat(keys.withoutASample())
                .as("Put a valid site file with these keys in %s, and record again", RELEASE.file(SiteKeys.SAMPLES))
                .isEmpty();
        save(SiteKeys.FILE, keys.listing());
    }

    @Test
    void theRoutesMetricsAndTopicsAreListed() throws Exception {
        Listing listing = lacks(Server.FILE) ? Server.watch(scratch, seen -> false) : RELEASE.listing(Server.FILE);
        assertThat(Server.unanswered(listing)).isEmpty();
        save(Server.FILE, listing);
    }

    @Test
    void eachKindHasARequestInFlight() throws IOException {
        for (String kind : Kinds.withExamples()) {
            String name = InFlight.FOLDER + "/" + kind;
            if (lacks(name)) {
                InFlight.record(new SampleSite(kind), RELEASE.file(name));
            }
            assertThat(new InFlight(RELEASE.file(name)).result().getStatus())
                    .isIn(SolveStatus.OPTIMAL, SolveStatus.FEASIBLE);
        }
    }

    @Test
    void theDataFoldersAreKept() throws Exception {
        if (lacks(StoppedInstance.FOLDER)) {
            new DataFolderRecorder(scratch).record(RELEASE.file(StoppedInstance.FOLDER));
        }
        assertThat(RELEASE.files(StoppedInstance.FOLDER)).hasSize(2);
    }
}
