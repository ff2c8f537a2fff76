package io.headgate.app.flows;

import java.util.List;

/**
 * The limits and the past of a link that is on or off.
 *
 * @param starts those of the last day, in order, in minutes from now; if it is {@code running}, the last began this run
 * @param suspect it gave no flow when it was last told to run
 */
public record OnOffPump(int minRunMinutes, int maxStartsPerDay, boolean running, List<Double> starts, boolean suspect) {
    /** How much longer the run that is under way must last. */
    public int owedMinutes() {
        return running && !starts.isEmpty()
                ? (int) Math.max(0, Math.ceil(minRunMinutes + starts.get(starts.size() - 1)))
                : 0;
    }
}
