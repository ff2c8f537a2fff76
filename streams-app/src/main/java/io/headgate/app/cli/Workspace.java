package io.headgate.app.cli;

import io.headgate.app.recording.Announcements;
import io.headgate.app.recording.Scratch;

/** The temporary files of a history, which are deleted when it is closed. */
final class Workspace implements AutoCloseable {
    private final TemporaryFolder folder = new TemporaryFolder();
    private final Scratch scratch = new Scratch(folder.path());
    private final Announcements announcements = new Announcements(scratch);

    Scratch scratch() {
        return scratch;
    }

    Announcements announcements() {
        return announcements;
    }

    @Override
    public void close() {
        try (folder) {
            announcements.close();
        }
    }
}
