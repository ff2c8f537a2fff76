package io.headgate.app.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.headgate.app.Outside;
import io.headgate.app.Rig;
import io.headgate.app.Samples;
import io.headgate.app.cli.Launched;
import io.headgate.app.kafka.Publisher;
import io.headgate.schemas.Origin;
import io.headgate.schemas.SensorReading;
import io.headgate.schemas.SetPoint;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A disk that something else fills between two looks at its free space. It is a small file system of the test's own. */
@Tag("long")
@Timeout(400)
class FullDiskIT {
    @TempDir
    private Path folder;

    private Process holder;
    private Path disk;

    @BeforeEach
    void mount() throws Exception {
        disk = Files.createDirectory(folder.resolve("disk"));
        Outside.need(
                Outside.succeeds("unshare", "-Urm", "mount", "-t", "tmpfs", "none", disk.toString()),
                "unshare cannot mount a file system here");
        holder = new ProcessBuilder(
                        "unshare",
                        "-Urm",
                        "sh",
                        "-c",
                        "mount -t tmpfs -o size=300m none \"$0\" && echo mounted && exec cat",
                        disk.toString())
                .start();
        assertThat(holder.inputReader().readLine()).isEqualTo("mounted");
    }

    @AfterEach
    void unmount() {
        Optional.ofNullable(holder).ifPresent(Process::destroy);
    }

    /** With a limit of 0 the broker itself meets the full disk. */
    @ParameterizedTest
    @ValueSource(ints = {100, 0})
    void itStopsWithAMessageAndGoesOnWithAllThatItHadTaken(int minFreeMb) throws Exception {
        Path filler = Path.of("/proc/" + holder.pid() + "/root" + disk, "filler");
        AtomicInteger taken = new AtomicInteger();
        try (Launched first =
                        run(minFreeMb, Files.writeString(folder.resolve("town.yaml"), Samples.SITE), "--clock=data");
                Publisher publisher = new Publisher(first.cluster(), Duration.ofSeconds(5))) {
            Stream.of(
                            Samples.demand("town", Rig.START, 48),
                            Samples.prices("town", Rig.START, 48),
                            Samples.volume("town", Rig.START, 400))
                    .forEach(publisher::sendAndWait);
            first.read(Topic.SET_POINTS, 1);
            fill(filler);
            assertThatThrownBy(() -> {
                        while (taken.get() < 100_000) {
                            publisher.sendAndWait(Samples.volume("town", Rig.START.plusMillis(1 + taken.get()), 400));
                            taken.incrementAndGet();
                        }
                    })
                    .isInstanceOf(KafkaException.class);
            requireClearStop(first);
        }
        try (Launched stillFull = run(minFreeMb)) {
            requireClearStop(stillFull);
        }
        Files.delete(filler);
        try (Launched again = run(minFreeMb);
                Publisher publisher = new Publisher(again.cluster())) {
            publisher.sendAndWait(Samples.volume("town", Rig.hour(1), 410));
            assertThat(again.read(Topic.SET_POINTS, 2))
                    .extracting(SetPoint::getDecisionId, SetPoint::getOrigin)
                    .containsExactly(tuple(1L, Origin.SOLVER), tuple(2L, Origin.SOLVER));
            assertThat(again.read(Topic.SENSOR_READINGS, 0))
                    .extracting(SensorReading::getTime)
                    .containsAll(IntStream.rangeClosed(0, taken.get())
                            .mapToObj(Rig.START::plusMillis)
                            .toList());
        }
    }

    private static void requireClearStop(Launched run) throws Exception {
        assertThat(run.waitFor()).as(run.err()).isEqualTo(2);
        assertThat(run.err().strip().lines()).last().asString().startsWith("Make room and start again");
    }

    private static void fill(Path file) throws IOException {
        try (OutputStream out = Files.newOutputStream(file)) {
            assertThatThrownBy(() -> {
                        for (int pages = 0; pages < 100_000; pages++) {
                            out.write(new byte[4096]);
                        }
                    })
                    .isInstanceOf(IOException.class);
        }
    }

    private Launched run(int minFreeMb, Object... more) throws IOException {
        Stream<Object> arguments = Stream.of("--data=" + disk.resolve("data"), "--min-free-mb=" + minFreeMb);
        return Launched.run(
                List.of("nsenter", "--target=" + holder.pid(), "--user", "--mount", "--preserve-credentials"),
                folder,
                Map.of(),
                Stream.concat(arguments, Stream.of(more)).toArray());
    }
}
