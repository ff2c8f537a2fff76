package io.headgate.app.faults;

import io.headgate.app.cli.Cli;
import java.util.stream.IntStream;

/** Whether this is the quick run of the tests, or the long one that {@code -Dheadgate.long} asks for. */
public final class Scale {
    private Scale() {}

    public static int of(int quick, int thorough) {
        return Boolean.getBoolean("headgate.long") ? thorough : quick;
    }

    /** From 0, or only the one that {@code -Dheadgate.seed} names. */
    static IntStream seeds(int quick, int thorough) {
        Integer one = Integer.getInteger("headgate.seed");
        return one == null ? IntStream.range(0, of(quick, thorough)) : IntStream.of(one);
    }

    /** A kind's example, made small enough to be solved thousands of times. */
    public static String smallSite(String kind) {
        String text = Cli.run("init", kind).out().replace("mode: advisory", "mode: automatic");
        return switch (kind) {
            case "blend" ->
                text.replace("horizonSteps: 6", "horizonSteps: 3")
                        .replace("maxNodes: 20", "maxNodes: 1")
                        .replace("driftPerDay: {nitrate: 6}", "");
            case "channel" ->
                text.replaceAll("(?s)  - \\{id: pool-3,.*", "")
                        .replace("cycleMinutes: 30", "cycleMinutes: 120")
                        .replace("noticeMinutes: 60", "noticeMinutes: 30");
            case "reservoirs" -> text.replace("horizonSteps: 72", "horizonSteps: 12");
            case "network" -> text.replace("[4, 3]", "[2]").replace("horizonSteps: 24", "horizonSteps: 12");
            default -> text;
        };
    }
}
