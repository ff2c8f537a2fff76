package io.headgate.app.tariff;

import io.headgate.app.input.Node;
import io.headgate.solvers.Wording;
import java.time.DateTimeException;
import java.time.YearMonth;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * What is known of a meter from elsewhere, such as its bills, for times that its account has not seen.
 *
 * @param peaks in kW, by month and demand charge
 * @param kwh by month: what it had used when its account began, which counts towards the tiers
 */
public record StatedUse(Map<YearMonth, Map<String, Double>> peaks, Map<YearMonth, Double> kwh) {
    public static final StatedUse NONE = new StatedUse(Map.of(), Map.of());

    /** From a meter's keys {@code peaks} and {@code usedKwh}. */
    public static StatedUse read(Node meter, Tariff tariff) {
        List<String> charges = tariff.rates().demand().stream()
                .filter(charge -> !charge.daily())
                .map(DemandCharge::name)
                .toList();
        Map<YearMonth, Map<String, Double>> peaks = new TreeMap<>();
        meter.section("peaks").entries().forEach((month, given) -> {
            if (charges.isEmpty()) {
                throw given.fault("the tariff has no charge on a month's peak.", "Leave peaks out.");
            }
            if (given.isScalar() && charges.size() > 1) {
                throw given.fault(
                        "the tariff has several demand charges, each with its own peak.",
                        "Give them by name, like {" + charges.get(0) + ": " + given.text() + "}.");
            }
            peaks.put(
                    month(month, given),
                    given.isScalar()
                            ? Map.of(charges.get(0), given.number(0, 1e7))
                            : given.allow(charges).values(peak -> peak.number(0, 1e7)));
        });
        Map<YearMonth, Double> kwh = new TreeMap<>();
        meter.section("usedKwh")
                .entries()
                .forEach((month, given) -> kwh.put(month(month, given), given.number(0, 1e12)));
        return new StatedUse(peaks, kwh);
    }

    private static YearMonth month(String text, Node place) {
        try {
            return YearMonth.parse(text);
        } catch (DateTimeException e) {
            throw place.fault(Wording.quote(text) + " is not a month.", "Write it like 2026-07.");
        }
    }

    double peak(YearMonth month, String charge) {
        return peaks.getOrDefault(month, Map.of()).getOrDefault(charge, 0.0);
    }
}
