package io.headgate.benchmarks;

import java.util.Locale;
import java.util.SplittableRandom;

/** Writes the EPANET file of a city of any size: a grid of streets with gaps, and a well, a pump and a tank in each district. */
final class GeneratedCity {
    private static final int DISTRICT_SIDE = 25;

    /** The share of the side streets that have a pipe. It gives five pipes to four nodes, a little more than real networks have. */
    private static final double SIDE_STREETS = 0.22;

    private static final String OPERATION = """
            [CURVES]
            pump 50 62
            [PATTERNS]
            1 0.5 0.4 0.4 0.4 0.5 0.8 1.3 1.6 1.5 1.3 1.2 1.1 1.1 1.1 1.0 1.0 1.1 1.3 1.5 1.4 1.2 1.0 0.7 0.6
            [TIMES]
            Duration 24
            [OPTIONS]
            Units LPS
            """;

    private GeneratedCity() {}

    static String text(int districtsAcross, int districtsDown) {
        SplittableRandom random = new SplittableRandom(1);
        int width = DISTRICT_SIDE * districtsAcross;
        StringBuilder junctions = new StringBuilder("[JUNCTIONS]\n");
        StringBuilder pipes = new StringBuilder("[PIPES]\n");
        StringBuilder districts = new StringBuilder();
        for (int node = 0; node < width * DISTRICT_SIDE * districtsDown; node++) {
            boolean mainAcross = node / width % DISTRICT_SIDE == DISTRICT_SIDE / 2;
            boolean mainDown = node % width % DISTRICT_SIDE == DISTRICT_SIDE / 2;
            junctions.append(
                    String.format(Locale.ROOT, "J%d %.1f %.3f%n", node, random.nextDouble(20), random.nextDouble(0.1)));
            if (node % width > 0) {
                pipes.append(pipe("A" + node, node - 1, node, mainAcross, random));
            }
            if (node >= width && (mainDown || random.nextDouble() < SIDE_STREETS)) {
                pipes.append(pipe("D" + node, node - width, node, mainDown, random));
            }
            if (mainAcross && mainDown) {
                districts.append(district(node, random.nextDouble(2, 5)));
            }
        }
        return OPERATION + junctions + pipes + districts;
    }

    private static String pipe(String id, int from, int to, boolean main, SplittableRandom random) {
        return id + " J" + from + " J" + to + " " + random.nextInt(50, 150) + (main ? " 250 " : " 100 ")
                + random.nextInt(90, 140) + "\n";
    }

    /** The tanks are wide, so that none reaches a limit and every size of city takes the same number of steps. */
    private static String district(int node, double level) {
        return String.format(
                Locale.ROOT,
                "[RESERVOIRS]%nW%1$d 0%n[TANKS]%nT%1$d 55 %2$.2f 0 8 40 0%n[PUMPS]%nU%1$d W%1$d J%1$d HEAD pump%n[PIPES]%nR%1$d J%1$d T%1$d 200 300 120%n"
                        + "[CONTROLS]%nLINK U%1$d CLOSED AT TIME 12%nLINK U%1$d OPEN AT TIME 20%n",
                node,
                level);
    }
}
