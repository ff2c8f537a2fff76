package io.headgate.app.epanet;

import io.headgate.solvers.internal.hydraulics.HydraulicModel;
import java.util.Map;

/** Reads the sections [OPTIONS] and [TIMES]. */
final class InpSettings {

    /** A looser accuracy saves a trial, and can leave the flow between two tanks far out. */
    private static final double LOOSEST_ACCURACY = 1e-3;

    private static final double TIGHTEST_ACCURACY = 1e-5;
    /** A viscosity up to this is in the file's units. A larger one is a multiple of water's. */
    private static final double LARGEST_ABSOLUTE_VISCOSITY = 1e-3;

    private static final int LONGEST_DAYS = 3_660;

    final InpUnits units;
    final HydraulicModel.Options options;
    final HydraulicModel.Timing timing;
    final int durationSeconds;

    private final InpFile file;

    InpSettings(InpFile file) {
        this.file = file;
        double gravity = positive(1, "SPEC");
        units = InpUnits.of(file, gravity);
        double viscosity = positive(1, "VISC");
        options = new HydraulicModel.Options(
                file.setting("OPTI", "HEADL")
                        .filter(line -> line.last() > 0)
                        .map(line -> line.choice(
                                1,
                                "a head-loss formula",
                                Map.of(
                                        "H-W", HydraulicModel.HeadLoss.HAZEN_WILLIAMS,
                                        "D-W", HydraulicModel.HeadLoss.DARCY_WEISBACH,
                                        "C-M", HydraulicModel.HeadLoss.CHEZY_MANNING)))
                        .orElse(HydraulicModel.HeadLoss.HAZEN_WILLIAMS),
                viscosity
                        * (viscosity > LARGEST_ABSOLUTE_VISCOSITY
                                ? HydraulicModel.Options.VISCOSITY
                                : units.length() * units.length()),
                gravity,
                positive(0.5, "EMIT", "EXP"),
                file.setting("OPTI", "BACK")
                        .or(() -> file.setting("OPTI", "EMIT", "BACK"))
                        .filter(line -> line.starts(line.last(), "NO"))
                        .isEmpty(),
                file.setting("OPTI", "DEMA", "MODEL")
                        .filter(line -> line.choice(2, "a demand model", Map.of("PDA", true, "DDA", false)))
                        .map(this::pressureDriven),
                Math.max(TIGHTEST_ACCURACY, Math.min(LOOSEST_ACCURACY, positive(1e-3, "ACCU"))),
                (int) Math.max(1, number(2, "CHECK")),
                (int) number(10, "MAXCHECK"));
        timing = timing();
        durationSeconds = seconds("DURA");
    }

    private HydraulicModel.PressureDriven pressureDriven(InpFile.Line choice) {
        double least = number(0, "MINI");
        double required = number(least + 0.1, "REQ");
        if (required <= least) {
            throw file.setting("OPTI", "REQ")
                    .orElse(choice)
                    .fault("the required pressure is not above the minimum pressure.", "Raise it.");
        }
        return new HydraulicModel.PressureDriven(
                least * units.pressure(), required * units.pressure(), positive(0.5, "PRES", "EXP"));
    }

    private double number(double usual, String... keywords) {
        return file.setting("OPTI", keywords)
                .map(line -> line.number(line.last()))
                .orElse(usual);
    }

    private double positive(double usual, String... keywords) {
        return file.setting("OPTI", keywords)
                .map(line -> line.positive(line.last()))
                .orElse(usual);
    }

    /** A step of zero stands for the usual one. */
    private HydraulicModel.Timing timing() {
        int pattern = stepOr(HydraulicModel.HOUR, seconds("PATT", "TIME"));
        int report = file.setting("TIME", "REPO", "TIME").isEmpty()
                ? HydraulicModel.HOUR
                : stepOr(pattern, seconds("REPO", "TIME"));
        int hydraulic = Math.min(stepOr(HydraulicModel.HOUR, seconds("HYDR")), Math.min(pattern, report));
        int rule = Math.min(hydraulic, stepOr(Math.max(1, hydraulic / 10), seconds("RULE")));
        return new HydraulicModel.Timing(
                hydraulic, pattern, seconds("PATT", "STAR"), report, rule, seconds("STAR") % HydraulicModel.DAY);
    }

    private static int stepOr(int usual, int given) {
        return given > 0 ? given : usual;
    }

    private int seconds(String... keywords) {
        return file.setting("TIME", keywords).map(InpSettings::seconds).orElse(0);
    }

    /** The time that ends a line of [TIMES], to the nearest second. */
    private static int seconds(InpFile.Line line) {
        return (int) Math.round(exactSeconds(line));
    }

    /** The time that ends a control or a premise. EPANET rounds it down, so that 1:40 is a second early, and a full tank can magnify that. */
    static int triggerSeconds(InpFile.Line line) {
        return (int) exactSeconds(line);
    }

    private static double exactSeconds(InpFile.Line line) {
        if (line.hours() > 24 * LONGEST_DAYS) {
            throw line.fault("the time is over " + LONGEST_DAYS + " days.", "Check its unit: a bare number is hours.");
        }
        return HydraulicModel.HOUR * line.hours();
    }
}
