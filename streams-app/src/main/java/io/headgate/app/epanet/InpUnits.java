package io.headgate.app.epanet;

import static io.headgate.solvers.Wording.quote;

import io.headgate.solvers.internal.hydraulics.Feet;
import io.headgate.solvers.internal.hydraulics.HydraulicLink;
import io.headgate.solvers.internal.hydraulics.HydraulicModel;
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
    private static final Map<String, Double> US_FLOWS_M3_PER_HOUR =
            Map.of("CFS", 101.9406477, "GPM", 0.227124707, "MGD", 157.725491, "IMGD", 189.4204167, "AFD", 51.39507656);
    private static final Map<String, Double> SI_FLOWS_M3_PER_HOUR =
            Map.of("LPS", 3.6, "SI", 3.6, "LPM", 0.06, "MLD", 1000 / 24.0, "CMH", 1.0, "CMD", 1 / 24.0, "CMS", 3600.0);
    private static final double PSI = Feet.FOOT / 0.4333;
    private static final double HORSEPOWER = 0.7457;

    static InpUnits of(InpFile file, double specificGravity) {
        Optional<InpFile.Line> stated = file.setting("OPTI", "UNIT").filter(line -> line.last() > 0);
        String unit = stated.map(line -> line.word(1).toUpperCase(Locale.ROOT)).orElse("GPM");
        boolean metric = SI_FLOWS_M3_PER_HOUR.containsKey(unit);
        double flow = Optional.ofNullable((metric ? SI_FLOWS_M3_PER_HOUR : US_FLOWS_M3_PER_HOUR).get(unit))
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
                flow / HydraulicModel.HOUR,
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
