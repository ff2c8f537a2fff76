package io.headgate.app.recording;

import java.util.List;
import java.util.Map;

/**
 * One series of an export or of the topics, before it is given to an asset.
 *
 * @param unit empty if nothing names one
 * @param place where its first value stands, for messages
 * @param binary whether all its values are 0 or 1
 */
public record Channel(String name, String unit, String place, boolean binary) {
    /** Notes a value among the channels, which are kept by name and unit. */
    static void note(Map<List<String>, Channel> channels, String name, String unit, String place, double value) {
        boolean binary = value == 0 || value == 1 || Double.isNaN(value);
        Channel known = channels.computeIfAbsent(List.of(name, unit), key -> new Channel(name, unit, place, true));
        if (known.binary && !binary) {
            channels.put(List.of(name, unit), new Channel(name, unit, known.place, false));
        }
    }
}
