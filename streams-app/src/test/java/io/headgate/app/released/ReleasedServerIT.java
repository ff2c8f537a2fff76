package io.headgate.app.released;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(400)
@Tag("slow")
class ReleasedServerIT {
    @Test
    void everyRouteMetricTopicAndGroupStays(@TempDir Path folder) throws Exception {
        List<Listing> released = new ArrayList<>();
        for (Release release : Release.all()) {
            released.add(release.listing(Server.FILE));
        }

        Listing today = Server.watch(
                folder,
                seen -> released.stream()
                        .allMatch(listing -> seen.breaksOf(listing).isEmpty()));

        Release.requireKeptForAll(Server.FILE, today);
    }
}
