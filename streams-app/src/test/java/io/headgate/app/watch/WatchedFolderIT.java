package io.headgate.app.watch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.headgate.app.Samples;
import io.headgate.app.cli.DroppedFile;
import io.headgate.app.embedded.DataFolder;
import io.headgate.app.embedded.EmbeddedCluster;
import io.headgate.app.kafka.Cluster;
import io.headgate.app.kafka.ClusterSettings;
import io.headgate.app.kafka.Publisher;
import io.headgate.app.kafka.Scan;
import io.headgate.app.kafka.Topics;
import io.headgate.schemas.Alert;
import io.headgate.schemas.AlertState;
import io.headgate.schemas.DemandForecast;
import io.headgate.schemas.PriceForecast;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SiteClock;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.KafkaException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** On a real broker, under a fake clock. Each test has a site of its own, and a folder for it. */
@Tag("slow")
@Timeout(120)
class WatchedFolderIT {
    private static final Duration QUIET = Duration.ofSeconds(5);
    private static final String HEADER = "time,tank [m]\n";

    private static DataFolder data;
    private static EmbeddedCluster embedded;
    private static Cluster cluster;

    @TempDir
    private Path home;

    private String site;
    private Path drop;
    private WatchedFolder folder;
    private Instant now = Instant.now();

    @BeforeAll
    static void startBroker(@TempDir Path path) {
        data = new DataFolder(path);
        embedded = new EmbeddedCluster(data, 0, 0);
        cluster =
                new Cluster(embedded.addressIn(ClusterSettings.of(Map.of(ClusterSettings.PARTITIONS, "1"), Map.of())));
        Topics.create(cluster);
    }

    @AfterAll
    static void stopBroker() {
        embedded.close();
        data.close();
    }

    @BeforeEach
    void addSite(TestInfo test) throws IOException {
        site = test.getTestMethod().orElseThrow().getName();
        try (Publisher publisher = new Publisher(cluster)) {
            publisher.send(Samples.site(site, Samples.SITE + "timeZone: Asia/Tokyo\n", SiteClock.WALL));
        }
        drop = Files.createDirectories(home.resolve("drop").resolve(site));
        folder = open(DroppedFile::check);
    }

    @AfterEach
    void removeSite() {
        folder.close();
        try (Publisher publisher = new Publisher(cluster)) {
            publisher.removeSite(site);
        }
    }

    @Test
    void aHalfWrittenFileWaitsAndAppendedRowsComeOnce() throws IOException {
        Files.writeString(drop.resolve("next.csv.part"), HEADER + "2020-03-01 09:00,9\n");
        Path file = Files.writeString(drop.resolve("a.csv"), HEADER);
        look();
        Files.writeString(file, "2020-03-01 09:00,3.4", StandardOpenOption.APPEND);
        look();
        look();
        assertThat(all(Topic.ALERTS)).isEmpty();
        assertThat(all(Topic.SENSOR_READINGS)).isEmpty();
        Files.writeString(file, "7\n", StandardOpenOption.APPEND);
        look();
        Files.writeString(file, "2020-03-01 10:00,3.5\n2020-03-01 08:00,3.3\n", StandardOpenOption.APPEND);
        look();
        Files.writeString(drop.resolve("unended.csv"), HEADER + "2020-03-01 11:00,3.6");
        look();
        folder.look(now.plus(QUIET.multipliedBy(FolderScan.LONGER_IF_CUT_SHORT)));
        assertThat(all(Topic.SENSOR_READINGS))
                .extracting(reading -> reading.getTime().toString(), SensorReading::getValue)
                .containsExactly(
                        tuple("2020-03-01T00:00:00Z", 3.47),
                        tuple("2020-02-29T23:00:00Z", 3.3),
                        tuple("2020-03-01T01:00:00Z", 3.5),
                        tuple("2020-03-01T02:00:00Z", 3.6));
    }

    @Test
    void onlyNewContentIsImported() throws IOException {
        Path file = Files.writeString(drop.resolve("a.csv"), HEADER + "2020-03-01 09:00,2\n");
        FileTime written = Files.getLastModifiedTime(file);
        look();
        restart(DroppedFile::check);
        Files.copy(file, drop.resolve("copy.csv"));
        look();
        Files.setLastModifiedTime(Files.writeString(file, HEADER + "2020-03-01 09:00,3\n"), written);
        look();
        assertThat(all(Topic.SENSOR_READINGS))
                .extracting(SensorReading::getValue)
                .containsExactly(2.0, 3.0);
    }

    @Test
    void anImportThatIsCutOffAnywhereSendsEachReadingOnceAndRaisesNothing() throws IOException {
        int rows = 6_000;
        Files.writeString(
                drop.resolve("a.csv"),
                HEADER
                        + IntStream.range(0, rows)
                                .mapToObj(row -> Instant.ofEpochSecond(1_600_000_000L + row) + ",2.5\n")
                                .collect(Collectors.joining()));
        Random random = new Random(19);
        for (int cut = 1; cut <= 3; cut++) {
            int[] left = {cut * 1_500 + random.nextInt(1_400)};
            restart((file, placement, scratch, report) -> {
                FileReader.Checked checked = DroppedFile.check(file, placement, scratch, report);
                return new FileReader.Checked(
                        checked.topic(),
                        sink -> checked.records().accept(record -> {
                            if (left[0]-- == 0) {
                                throw new KafkaException("Cut off.");
                            }
                            sink.accept(record);
                        }));
            });
            assertThatThrownBy(this::look).hasMessage("Cut off.");
        }
        assertThat(all(Topic.SENSOR_READINGS).size()).isBetween(1, rows - 1);
        restart(DroppedFile::check);
        look();
        assertThat(all(Topic.SENSOR_READINGS).stream()
                        .map(SensorReading::getTime)
                        .toList())
                .hasSize(rows)
                .doesNotHaveDuplicates()
                .isSorted();
        assertThat(all(Topic.ALERTS)).isEmpty();
    }

    @Test
    void aRefusedFileIsKeptAndRaisesOneAlertUntilItIsMendedOrRemoved() throws IOException {
        Path file = Files.writeString(drop.resolve("a.csv"), "time,Level 7\n2020-03-01 09:00,2.5\n");
        look();
        restart(DroppedFile::check);
        look();
        assertThat(all(Topic.ALERTS))
                .singleElement()
                .extracting(Alert::getMessage)
                .asString()
                .contains(file.toString(), "--unit");
        Files.writeString(drop.resolve("import.options"), "# The gauge\r\n--unit m\r\n--column Level 7=tank\r\n");
        Path stray = Files.move(Files.createDirectory(home.resolve("stray")), drop.resolveSibling("elsewhere"));
        Files.copy(file, stray.resolve("b.csv"));
        look();
        Files.delete(stray.resolve("b.csv"));
        look();
        assertThat(all(Topic.ALERTS))
                .extracting(Alert::getSubject, Alert::getState)
                .containsExactly(
                        tuple(site + "/a.csv", AlertState.RAISED),
                        tuple(site + "/a.csv", AlertState.CLEARED),
                        tuple("elsewhere/b.csv", AlertState.RAISED),
                        tuple("elsewhere/b.csv", AlertState.CLEARED));
        assertThat(all(Topic.SENSOR_READINGS)).extracting(SensorReading::getTag).containsExactly("tank");
    }

    @Test
    void withOneSiteAFileNeedsNoFolderAndNoOptions() throws IOException {
        Instant soon = now.plus(2, ChronoUnit.HOURS).truncatedTo(ChronoUnit.HOURS);
        String ahead = soon + ",40\n" + soon.plusSeconds(3_600) + ",50\n";
        Files.writeString(drop.resolveSibling("a.csv"), "time,Spot [EUR/MWh]\n" + ahead);
        Files.writeString(drop.resolveSibling("b.csv"), "time,homes [m3/h]\n" + ahead);
        Files.writeString(drop.resolveSibling("c.csv"), "time,homes [m3/h]\n2020-03-01 09:00,40\n");
        Files.writeString(drop.resolveSibling("d.csv"), "time,rain [mm]\n2020-03-01 09:00,40\n");
        look();
        assertThat(all(Topic.PRICE_FORECASTS))
                .extracting(PriceForecast::getTariff, PriceForecast::getValues)
                .containsExactly(tuple("grid", List.of(40.0, 50.0)));
        assertThat(all(Topic.DEMAND_FORECASTS))
                .extracting(DemandForecast::getStart)
                .containsExactly(soon);
        assertThat(all(Topic.SENSOR_READINGS)).extracting(SensorReading::getTag).containsExactly("homes");
        assertThat(all(Topic.ALERTS)).extracting(Alert::getSubject).containsExactly("d.csv");
    }

    private WatchedFolder open(FileReader reader) {
        return new WatchedFolder(
                new WatchedFolder.Options(home.resolve("drop"), home.resolve("notes"), QUIET),
                cluster,
                reader,
                line -> {});
    }

    private void restart(FileReader reader) {
        folder.close();
        folder = open(reader);
    }

    /** Twice, with the quiet time between. */
    private void look() throws IOException {
        folder.look(now);
        now = now.plus(QUIET);
        folder.look(now);
    }

    private <T extends SpecificRecord> List<T> all(Topic<T> topic) {
        List<T> records = new ArrayList<>();
        Scan.records(cluster, topic, site, (arrival, record) -> records.add(record));
        return records;
    }
}
