package io.headgate.app.watch;

import io.headgate.app.recording.Scratch;
import io.headgate.schemas.Topic;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.apache.avro.specific.SpecificRecord;

/** Turns a dropped file into records. */
@FunctionalInterface
public interface FileReader {
    /** {@code records} gives them to a sink, once, with those of each series in order of time. */
    record Checked(Topic<?> topic, Consumer<Consumer<SpecificRecord>> records) {}

    /** Checks all of a file, and throws a {@code BadInputException} to refuse it. */
    Checked check(Path file, Placement placement, Scratch scratch, Consumer<String> report);
}
