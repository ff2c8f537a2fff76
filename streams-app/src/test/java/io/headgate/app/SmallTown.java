package io.headgate.app;

/** An EPANET model in which a well pump and a booster feed two streets and a tank. The booster has both ends in one zone. */
public final class SmallTown {
    public static final String CONTROLS = """
            [CONTROLS]
            LINK lift OPEN IF NODE hill BELOW 2
            LINK lift CLOSED IF NODE hill ABOVE 5
            LINK boost OPEN IF NODE hill BELOW 1
            LINK boost CLOSED IF NODE hill ABOVE 2
            """;

    public static final String MODEL = """
            [JUNCTIONS]
            out 0 0
            low 5 10 day
            high 15 10 day
            in 0 0
            lifted 0 0
            [RESERVOIRS]
            well 0
            [TANKS]
            hill 50 3 0.5 6 16 0
            [PIPES]
            main out in 300 250 120
            street lifted low 1200 250 120
            rise low high 1000 200 120
            riser high hill 500 200 120
            bypass in lifted 10 250 120 0 CV
            [PUMPS]
            lift well out HEAD large
            boost in lifted HEAD small
            [CURVES]
            large 45 62
            small 55 10
            [PATTERNS]
            day 0.6 0.6 1.3 1.2 1.3 1
            [TIMES]
            DURATION 24
            PATTERN TIMESTEP 4
            [OPTIONS]
            UNITS LPS
            """ + CONTROLS + "[END]\n";

    private SmallTown() {}

    /** The model with more sections. */
    public static String with(String sections) {
        return MODEL.replace("[END]", sections + "\n[END]");
    }
}
