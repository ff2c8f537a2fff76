package io.headgate.app.recording;

import static io.headgate.solvers.Wording.quote;

import io.headgate.app.site.Site;
import io.headgate.schemas.Quality;
import io.headgate.schemas.SensorReading;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.function.Consumer;

/**
 * Readings on their way to a site. A site balances its water as its readings' times move on, so those of several files,
 * or of a file that lists one tag after another, must reach it in order of time.
 */
public final class ReadingSpool {
    private final Scratch scratch;
    private final String place;
    private final Map<Key, Series.Writer> writers = new LinkedHashMap<>();
    private final Map<List<String>, Channel> channels = new LinkedHashMap<>();
    private final Map<String, String> tags = new HashMap<>();

    private record Key(String name, String unit, Quality quality) {}

    /** The next reading of one series. Series that come earlier in the files go first among those of one time. */
    private record Cursor(Key key, Series series, int order, int at) {
        long millis() {
            return series.point(at).millis();
        }
    }

    /** {@code place} names the files in messages. */
    public ReadingSpool(Scratch scratch, String place) {
        this.scratch = scratch;
        this.place = place;
    }

    public void add(SensorReading reading) {
        writers.computeIfAbsent(
                        new Key(reading.getTag(), reading.getUnit(), reading.getQuality()), key -> scratch.series())
                .add(reading.getTime(), reading.getValue());
        Channel.note(channels, reading.getTag(), reading.getUnit(), place, reading.getValue());
    }

    /** Gives each series that belongs to one of the site's assets that asset's tag. One that is in doubt keeps its name. */
    public void retagFor(Site site, Consumer<String> progress) {
        AssetMatcher.Matching matching =
                new AssetMatcher(site).match(channels.values(), doubt -> progress.accept(doubt.oneLine()));
        matching.used().stream().filter(match -> !match.isByTag()).forEach(match -> {
            tags.put(match.channel().name(), match.sensor().tag());
            progress.accept(match.inWords() + ", and is sent with the tag "
                    + quote(match.sensor().tag()) + ".");
        });
    }

    /** Sends all readings, once. */
    public void sendInOrder(String site, Consumer<SensorReading> sink) {
        PriorityQueue<Cursor> next =
                new PriorityQueue<>(Comparator.comparingLong(Cursor::millis).thenComparingInt(Cursor::order));
        writers.forEach((key, writer) -> next.add(new Cursor(key, writer.finish(), next.size(), 0)));
        while (!next.isEmpty()) {
            Cursor cursor = next.remove();
            Key key = cursor.key;
            sink.accept(new SensorReading(
                    site,
                    tags.getOrDefault(key.name, key.name),
                    cursor.series.time(cursor.at),
                    cursor.series.value(cursor.at),
                    key.unit,
                    key.quality));
            if (cursor.at + 1 < cursor.series.size()) {
                next.add(new Cursor(key, cursor.series, cursor.order, cursor.at + 1));
            }
        }
    }
}
