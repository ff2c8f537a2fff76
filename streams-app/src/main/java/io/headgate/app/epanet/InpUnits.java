package io.headgate.app.epanet;

import static io.headgate.solvers.Wording.quote;

import io.headgate.solvers.internal.hydraulics.Feet;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * The size in metres, m³/s and kW of each unit that a file uses. Its unit of flow decides most of the others.
 *
 * @param pressure that of valve settings and controls, in metres of the file's fluid
 * @param emitterPressure the pressure at which an emitter's coefficient is its flow
 */
record InpUnits(double flow, double length, double diameter, double power, double pressure, double emitterPressure) {
    /** How many of each unit make a cubic foot a second, rounded as EPANET has it. That decides the second in which a tank fills. */
    private static final Map<String, Double> US_FLOWS =
            Map.of("CFS", 1.0, "GPM", 448.83117, "MGD", 0.64632, "IMGD", 0.5382, "AFD", 1.9837);

    private static final Map<String, Double> SI_FLOWS = Map.of(
            "LPS", 28.317, "SI", 28.317, "LPM", 1699.0, "MLD", 2.4466, "CMH", 101.94, "CMD", 2446.6, "CMS", 0.028317);
    private static final double PSI = Feet.FOOT / 0.4333;
    private static final double HORSEPOWER = 0.7457;

    static InpUnits of(InpFile file, double specificGravity) {
        Optional<InpFile.Line> stated = file.setting("OPTI", "UNIT").filter(line -> line.last() > 0);
        String unit = stated.map(line -> line.word(1).toUpperCase(Locale.ROOT)).orElse("GPM");
        boolean metric = SI_FLOWS.containsKey(unit);
        double perCubicFoot = Optional.ofNullable((metric ? SI_FLOWS : US_FLOWS).get(unit))
                .orElseThrow(() -> stated.orElseThrow()
                        .fault(quote(unit) + " is not a unit of flow.", "Use one such as LPS, CMH or GPM."));
        double psi = PSI / specificGravity;
        double usual = metric ? 1 : psi;
        double pressure = file.section("OPTI").stream()
                .filter(line -> line.starts(0, "PRES") && line.last() > 0 && !line.starts(1, "EXP"))
                .reduce((earlier, later) -> later)
                .map(line -> line.choice(
                        1,
                        "a unit of pressure",
                        Map.of(
                                "PSI",
                                psi,
                                "KPA",
                                psi / 6.895,
                                "BAR",
                                psi / 0.068948,
                                "METERS",
                                1.0,
                                "FEET",
                                Feet.FOOT)))
                .orElse(usual);
        return new InpUnits(
                Feet.FOOT * Feet.FOOT * Feet.FOOT / perCubicFoot,
                metric ? 1 : Feet.FOOT,
                metric ? 0.001 : 0.0254,
                metric ? 1 : HORSEPOWER,
                pressure,
                usual);
    }

    double volume() {
        return length * length * length;
    }

    /** The unit of a link's setting. */
    double settingOf(HydraulicLink link) {
        return link instanceof HydraulicLink.Valve valve ? settingOf(valve.type()) : 1;
    }

    double settingOf(HydraulicLink.ValveType type) {
        return switch (type) {
            case PRESSURE_REDUCING, PRESSURE_SUSTAINING, PRESSURE_BREAKING -> pressure;
            case FLOW_CONTROL -> flow;
            default -> 1;
        };
    }
}
