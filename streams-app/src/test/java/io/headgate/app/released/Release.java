package io.headgate.app.released;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The folder of what one release offered and stored. {@link RecordRelease} writes it, and it is never changed. */
record Release(String version) {
    private static final Path FOLDER = Path.of("src/test/resources/released");

    static List<Release> all() {
        return filesIn(FOLDER).stream()
                .filter(Files::isDirectory)
                .map(folder -> new Release(folder.getFileName().toString()))
                .toList();
    }

    Path file(String name) {
        return FOLDER.resolve(version).resolve(name).toAbsolutePath();
    }

    List<Path> files(String folder) {
        return filesIn(file(folder));
    }

    Listing listing(String name) throws IOException {
        return Listing.parse(Files.readString(file(name)));
    }

    static void requireKeptForAll(String name, Listing today) throws IOException {
        assertThat(all()).as("the releases in " + FOLDER).isNotEmpty();
        for (Release release : all()) {
            release.requireKept(name, today);
        }
    }

    private void requireKept(String name, Listing today) throws IOException {
        List<String> breaks = today.breaksOf(listing(name));
        assertThat(breaks)
                .withFailMessage("""
                        Programs written against release %s would break:
                          %s
                        Put back what went, beside any new form, and give whatever is newly required a default.
                        Do not edit released/%s/%s. See docs/compatibility.md.""", version, String.join("\n  ", breaks), version, name)
                .isEmpty();
    }

    private static List<Path> filesIn(Path folder) {
        try (Stream<Path> files = Files.list(folder)) {
            return files.sorted().toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public String toString() {
        return version;
    }
}
