package io.headgate.app.watch;

import io.headgate.app.input.BadInputException;
import io.headgate.app.input.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** Finds the files whose writers have finished. It looks and does not listen, since a network share sends no events. */
final class FolderScan {
    /** A file that ends in mid-line, in mid-archive or after its header must be quiet for this many times as long. */
    static final int LONGER_IF_CUT_SHORT = 12;

    private static final int MOST_LEVELS = 8;
    private static final int LONGEST_HEADER = 65_536;

    /** Hidden and temporary names, the marks and checksums that come with an export, and what Windows leaves behind. */
    private static final Pattern PASSED_OVER = Pattern.compile(
            "(?is)[._~].*|.*~|thumbs\\.db|desktop\\.ini|.*\\.(options|te?mp|part|partial|filepart|crdownload|download"
                    + "|swp|lock|done|ok|md5|sha\\d*)");

    /** {@code name} is its path within the folder. {@code version} changes whenever the file is written or replaced. */
    record Found(Path path, String name, String version, Instant modified) {}

    /** {@code whole} is null until the file has been quiet for long enough to look. */
    private record Sighting(
            String version, Instant since, @Nullable Boolean whole) {}

    private final Path root;
    private final Duration quiet;
    private Map<String, Sighting> sightings = Map.of();

    FolderScan(Path root, Duration quiet) {
        this.root = root;
        this.quiet = quiet;
    }

    /** Oldest first. Quiet is measured between calls, since a file's own times may come from another clock. */
    List<Found> settled(Instant now) throws IOException {
        Map<String, Sighting> next = new HashMap<>();
        List<Found> settled = new ArrayList<>();
        for (Found file : list()) {
            Sighting seen = sightings.get(file.name());
            if (seen == null || !seen.version().equals(file.version())) {
                seen = new Sighting(file.version(), now, null);
            }
            Duration age = Duration.between(seen.since(), now);
            if (seen.whole() == null && age.compareTo(quiet) >= 0) {
                seen = new Sighting(seen.version(), seen.since(), looksWhole(file.path()));
            }
            if (Boolean.TRUE.equals(seen.whole()) || age.compareTo(quiet.multipliedBy(LONGER_IF_CUT_SHORT)) >= 0) {
                settled.add(file);
            }
            next.put(file.name(), seen);
        }
        sightings = next;
        settled.sort(Comparator.comparing(Found::modified).thenComparing(Found::name));
        return settled;
    }

    /** Whether the last look found it, settled or not. */
    boolean saw(String name) {
        return sightings.containsKey(name);
    }

    private List<Found> list() throws IOException {
        List<Found> found = new ArrayList<>();
        Files.walkFileTree(root, Set.of(FileVisitOption.FOLLOW_LINKS), MOST_LEVELS, new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
                return folder.equals(root) || !isPassedOver(folder)
                        ? FileVisitResult.CONTINUE
                        : FileVisitResult.SKIP_SUBTREE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
                if (attributes.isRegularFile() && !isPassedOver(file)) {
                    found.add(new Found(
                            file,
                            root.relativize(file).toString(),
                            versionOf(file),
                            attributes.lastModifiedTime().toInstant()));
                }
                return FileVisitResult.CONTINUE;
            }

            /** A file may be renamed between the listing and the look at it. */
            @Override
            public FileVisitResult visitFileFailed(Path file, IOException failure) throws IOException {
                if (file.equals(root)) {
                    throw failure;
                }
                return FileVisitResult.CONTINUE;
            }
        });
        return found;
    }

    private static boolean isPassedOver(Path path) {
        return PASSED_OVER.matcher(String.valueOf(path.getFileName())).matches();
    }

    /** Empty if it is gone. A copy can keep a file's size and its time of writing, but not its time of change. */
    static String versionOf(Path file) {
        boolean unix = file.getFileSystem().supportedFileAttributeViews().contains("unix");
        try {
            return new TreeMap<>(Files.readAttributes(
                            file, unix ? "unix:size,lastModifiedTime,ctime" : "size,lastModifiedTime"))
                    .toString();
        } catch (IOException e) {
            return "";
        }
    }

    private static boolean looksWhole(Path path) {
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "r")) {
            byte[] four = new byte[4];
            file.readFully(four);
            String start = HexFormat.of().formatHex(four);
            if (start.equals("504b0304")) {
                new ZipFile(path.toFile()).close();
                return true;
            }
            if (start.startsWith("1f8b")) {
                try (InputStream packed = Files.newInputStream(path);
                        InputStream text = new GZIPInputStream(packed)) {
                    text.transferTo(OutputStream.nullOutputStream());
                }
                return true;
            }
            if (file.length() < LONGEST_HEADER
                    && Text.read(path, LONGEST_HEADER).strip().lines().count() < 2) {
                return false;
            }
            file.seek(file.length() - four.length);
            file.readFully(four);
            // A line's end, or the end-of-file mark of DOS, in any of the encodings of Unicode.
            return HexFormat.of().formatHex(four).matches("(..)*(0a|0d|1a)(00)*");
        } catch (IOException | BadInputException e) {
            return false;
        }
    }
}
