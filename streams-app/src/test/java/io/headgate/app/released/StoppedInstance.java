package io.headgate.app.released;

import io.headgate.schemas.SiteStatus;
import io.headgate.schemas.Topic;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificRecord;
import org.apache.commons.compress.archivers.examples.Expander;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorOutputStream;

/** A data folder as a release left it, with when it stopped, what its topics held, and what its plants send next. */
record StoppedInstance(Path folder) {
    static final String FOLDER = "data-folders";

    private static final String DATA = "headgate-data";
    private static final String ARCHIVE = DATA + ".tar.gz";
    private static final String STOPPED_AT = "stopped-at.txt";
    private static final String COUNTS = "record-counts.txt";
    private static final String NEXT_INPUTS = "next-inputs.avro";
    private static final Schema INPUT = Schema.createUnion(
            Topic.SENSOR_READINGS.schema(), Topic.DEMAND_FORECASTS.schema(), Topic.PRICE_FORECASTS.schema());

    /** Packs the data folder that is in {@code workingFolder}. */
    void save(Path workingFolder, List<RunningInstance.Arrival> held, List<SpecificRecord> nextInputs)
            throws IOException {
        Files.createDirectories(folder);
        Files.writeString(folder.resolve(STOPPED_AT), Instant.now() + "\n");
        Files.write(folder.resolve(COUNTS), count(held.stream()));
        AvroFiles.write(folder.resolve(NEXT_INPUTS), INPUT, nextInputs);
        Path data = workingFolder.resolve(DATA);
        try (TarArchiveOutputStream archive = new TarArchiveOutputStream(
                        new GzipCompressorOutputStream(Files.newOutputStream(folder.resolve(ARCHIVE))));
                Stream<Path> files = Files.walk(data)) {
            archive.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
            for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
                // An entry made from a name alone says nothing of the file's owner.
                TarArchiveEntry entry =
                        new TarArchiveEntry(workingFolder.relativize(file).toString());
                entry.setSize(Files.size(file));
                archive.putArchiveEntry(entry);
                Files.copy(file, archive);
                archive.closeArchiveEntry();
            }
        }
    }

    void unpackInto(Path workingFolder) throws IOException {
        try (InputStream packed = Files.newInputStream(folder.resolve(ARCHIVE));
                TarArchiveInputStream archive = new TarArchiveInputStream(new GzipCompressorInputStream(packed))) {
            new Expander().expand(archive, workingFolder);
        }
    }

    Instant stoppedAt() throws IOException {
        return Instant.parse(Files.readString(folder.resolve(STOPPED_AT)).strip());
    }

    List<String> counts() throws IOException {
        return Files.readAllLines(folder.resolve(COUNTS));
    }

    List<SpecificRecord> nextInputs() throws IOException {
        return AvroFiles.read(folder.resolve(NEXT_INPUTS), INPUT);
    }

    /** A line for each topic that has records, with their number. Statuses go out until the moment of the stop, so are left out. */
    static List<String> count(Stream<RunningInstance.Arrival> arrivals) {
        Map<String, Long> counts = arrivals.filter(arrival -> !(arrival.record() instanceof SiteStatus))
                .collect(Collectors.groupingBy(
                        arrival -> Topic.of(arrival.record()).suffix(), TreeMap::new, Collectors.counting()));
        return counts.entrySet().stream()
                .map(topic -> topic.getKey() + " " + topic.getValue())
                .toList();
    }

    @Override
    public String toString() {
        return folder.getParent().getParent().getFileName() + " " + folder.getFileName();
    }
}
